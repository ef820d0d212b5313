//! What the pictures of a field show beside its colours.

use axitherm_analysis::View;
use axitherm_fem::range_of;
use axitherm_files::{InputError, unknown};
use axitherm_mesh::Point;

/// The user's choices. By default there is only the whole model with its maximum.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Drawing {
    /// Lines of equal value.
    pub isolines: bool,
    /// Lines along the heat flux or the electric field.
    pub flow_lines: bool,
    /// The minimum too.
    pub extremes: bool,
    /// The part that is shown.
    pub zoom: Option<Zoom>,
}

impl Drawing {
    /// The corners of what is shown; none for all of it, as with a zoom on something that this field lacks.
    pub(crate) fn window(&self, view: &View) -> Option<[Point; 2]> {
        self.zoom.as_ref()?.window(view).ok()
    }

    /// What a report says under a picture that is drawn so.
    pub(crate) fn caption(&self) -> &'static str {
        if self.zoom.is_some() {
            "A detail. Its colours and extremes are those of this part alone."
        } else {
            ""
        }
    }
}

/// A part of the model.
#[derive(Clone, Debug, PartialEq)]
pub enum Zoom {
    /// The region of this name.
    Region(String),
    /// The lowest and the highest corner, in the user's unit.
    Window([Point; 2]),
}

impl Zoom {
    /// Reads a region's name, or a window as `R0:R1,Z0:Z1`.
    pub fn parse(text: &str) -> Result<Self, InputError> {
        let Some((r, z)) = text.split_once(',').filter(|_| text.contains(':')) else {
            return Ok(Self::Region(text.into()));
        };
        let range = |text: &str| {
            let (from, to) = text.split_once(':')?;
            let [from, to] =
                [from, to].map(|end| end.trim().parse::<f64>().ok().filter(|end| end.is_finite()));
            from.zip(to).filter(|(from, to)| from < to)
        };
        let mend = "give a region's name, or two rising ranges such as 10:25,0:40";
        let (r, z) = range(r)
            .zip(range(z))
            .ok_or_else(|| InputError::new(format!("`{text}` is no window")).help(mend))?;
        Ok(Self::Window([[r.0, z.0], [r.1, z.1]]))
    }

    /// The corners in the mesh's coordinates; an error if nothing of this mesh lies there.
    pub fn window(&self, view: &View) -> Result<[Point; 2], InputError> {
        let mesh = &view.problem.mesh;
        let [low, high] = mesh.bounds();
        match self {
            Self::Window(corners) => {
                let [from, to] = corners.map(|corner| corner.map(|x| x * view.units.length));
                let overlaps = (0..2).all(|axis| from[axis] < high[axis] && to[axis] > low[axis]);
                let [low, high] = [low, high].map(|corner| view.units.describe(corner));
                let outside = || {
                    InputError::new("the window to zoom on lies outside the model")
                        .help(format!("the model reaches from {low} to {high}"))
                };
                overlaps.then_some([from, to]).ok_or_else(outside)
            }
            Self::Region(name) => {
                let own = || {
                    mesh.elements.iter().filter(|element| view.parts[element.region as usize].name == *name)
                };
                if own().next().is_none() {
                    let meshed: std::collections::BTreeSet<&String> = mesh
                        .elements
                        .iter()
                        .map(|element| &view.parts[element.region as usize].name)
                        .collect();
                    let error = unknown("region", name, meshed);
                    let is_unmeshed = view.parts.iter().any(|part| part.name == *name);
                    let unmeshed = || {
                        InputError::new(format!("`{name}` has no field within it"))
                            .help("zoom on a window round it, such as 10:25,0:40")
                    };
                    return Err(if is_unmeshed { unmeshed() } else { error });
                }
                let along = |axis: usize| {
                    let [from, to] = range_of(
                        own()
                            .flat_map(|element| element.nodes())
                            .map(|&node| mesh.nodes[node as usize][axis]),
                    );
                    // Some of its neighbours show where it is.
                    let spare = 0.15 * (to - from);
                    [(from - spare).max(low[axis]), (to + spare).min(high[axis])]
                };
                let [r, z] = [0, 1].map(along);
                Ok([[r[0], z[0]], [r[1], z[1]]])
            }
        }
    }
}
