//! Puts the solver's errors in the user's terms.

use axitherm_fem::{self as fem, Problem};
use axitherm_files::InputError;

use crate::{Error, Part, Physics, Units, short};

impl Error {
    /// Puts a solver's error in the user's terms. The caller may add a place to an input error.
    pub fn from_solver(
        error: &fem::Error,
        physics: Physics,
        problem: &Problem,
        parts: &[Part],
        units: &Units,
    ) -> Self {
        let condition = |index: usize| &problem.conditions[index].name;
        let (cause, mend) = match error {
            fem::Error::Unanchored { regions } => {
                let mut names: Vec<String> =
                    regions.iter().map(|&region| format!("`{}`", parts[region as usize].name)).collect();
                names.dedup();
                let (lack, mend) = physics.either(
                    (
                        "no way to lose heat",
                        "give it a temperature, convection or radiation, or join it to a part that has one",
                    ),
                    ("nothing to set its potential", "let it touch a conductor that has a potential"),
                );
                (format!("the part made of {} has {lack}", names.join(", ")), mend)
            }
            fem::Error::OpenEnclosure { position, .. } => (
                format!("{error}, at {}", units.describe(*position)),
                "give it an ambient temperature, or add the faces that close it",
            ),
            fem::Error::BadElement { position } => {
                (format!("{error}, at {}", units.describe(*position)), "mend the mesh there")
            }
            fem::Error::BadCondition { condition: index, .. } => {
                (format!("`{}`: {error}", condition(*index)), "check its faces and settings")
            }
            fem::Error::BadValue { subject, state, .. } => {
                let name = match *subject {
                    fem::Subject::Material(region) => &parts[region].material,
                    fem::Subject::Condition(index) => condition(index),
                };
                let mut place = format!("{}, t = {}", units.describe(state.position), short(state.time));
                if physics == Physics::Thermal && state.value.is_finite() {
                    place += &format!(", T = {}", short(state.value - units.offset));
                }
                (
                    format!("`{name}`: {error} (at {place})"),
                    "check its expression, or bound it with max() or clamp()",
                )
            }
            fem::Error::Incomplete => (error.to_string(), "give every region a material"),
            _ => {
                return Self::Failed(format!(
                    "{error}. The loads may have no steady state: check that the heat can leave, and the signs and units"
                ));
            }
        };
        Self::Input(InputError::new(cause).help(mend))
    }
}
