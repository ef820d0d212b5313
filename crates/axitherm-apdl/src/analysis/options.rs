//! Settings of the analysis, its load steps and its radiation.

use std::collections::BTreeMap;

use axitherm_mesh::Point;

use super::loads::Amount;
use crate::database::Entity;
use crate::fault::{Done, bad, unsupported};
use crate::frames::Frame;
use crate::language::script::Call;
use crate::run::Run;

/// ANSYS's default, which is in Btu/(h in² °R⁴).
pub(crate) const DEFAULT_STEFAN_BOLTZMANN: f64 = 0.119e-10;

/// The first and the longest step.
#[derive(Clone, Copy)]
pub(crate) enum StepSizes {
    Times([Option<f64>; 2]),
    Counts([Option<f64>; 2]),
}

#[derive(Clone, Default)]
pub(crate) struct Stepping {
    pub time: Option<f64>,
    pub sizes: Option<StepSizes>,
    /// `AUTOTS,OFF`.
    pub fixed: bool,
    pub ramped: Option<bool>,
    /// `TIMINT,OFF`.
    pub without_capacity: bool,
    /// The shortest and the longest step are the same.
    pub pinned: bool,
    pub stored: Stored,
}

impl Stepping {
    /// Whether the deck, and not the error, chooses the steps.
    pub fn is_fixed(&self) -> bool {
        self.fixed || self.pinned
    }
}

/// Which substeps `OUTRES` keeps, besides the last.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Stored {
    #[default]
    Last,
    /// Every nth.
    Every(u32),
    /// This many, equally far apart in time.
    Spaced(u32),
}

#[derive(Clone)]
pub(crate) enum Space {
    Temperature(Amount),
    Node(u32),
}

#[derive(Clone, Default)]
pub(crate) struct Constants {
    pub transient: bool,
    pub restarts: bool,
    pub stefan_boltzmann: Option<f64>,
    pub vacuum_permittivity: Option<f64>,
    pub offset: f64,
    pub uniform: Option<f64>,
    pub reference: f64,
    /// By enclosure.
    pub spaces: BTreeMap<u32, Space>,
    pub axisymmetric_views: bool,
    pub mirrors: Vec<[Point; 2]>,
    pub si: bool,
}

impl Constants {
    pub fn uniform(&self) -> f64 {
        self.uniform.unwrap_or(self.reference)
    }
}

pub(crate) fn analysis_type(run: &mut Run, call: &Call) -> Done {
    if call.has(1) {
        run.db.constants.transient =
            matches!(run.choice(call, 1, &["STATIC", "0", "TRANS", "4"])?, "TRANS" | "4");
    }
    run.db.constants.restarts = run.choice(call, 2, &["NEW", "RESTART"])? == "RESTART";
    Ok(())
}

pub(crate) fn time(run: &mut Run, call: &Call) -> Done {
    run.db.stepping.time = run.size(call, 1)?;
    Ok(())
}

pub(crate) fn step_sizes(run: &mut Run, call: &Call) -> Done {
    let sizes = [run.size(call, 1)?, run.size(call, 3)?];
    run.db.stepping.pinned = sizes[1].is_some() && sizes[1] == run.size(call, 2)?;
    run.db.stepping.sizes =
        Some(if call.raw(0).starts_with('D') { StepSizes::Times(sizes) } else { StepSizes::Counts(sizes) });
    Ok(())
}

pub(crate) fn automatic_steps(run: &mut Run, call: &Call) -> Done {
    run.db.stepping.fixed = !run.switch(call, 1)?;
    Ok(())
}

pub(crate) fn ramping(run: &mut Run, call: &Call) -> Done {
    run.db.stepping.ramped = Some(run.integer(call, 1)? == 0);
    Ok(())
}

pub(crate) fn time_integration(run: &mut Run, call: &Call) -> Done {
    if !matches!(run.label(call, 2).get(..3), None | Some("ALL" | "THE")) {
        return run.skip("TIMINT");
    }
    run.db.stepping.without_capacity = !run.switch(call, 1)?;
    Ok(())
}

pub(crate) fn transient_method(run: &mut Run, call: &Call) -> Done {
    run.choice(call, 1, &["FULL"]).map(drop)
}

pub(crate) fn stored_results(run: &mut Run, call: &Call) -> Done {
    if matches!(run.label(call, 1).as_str(), "" | "ALL" | "BASIC" | "BASI" | "NSOL" | "ERASE") {
        run.db.stepping.stored = match run.label(call, 2).as_str() {
            "" | "LAST" | "NONE" => Stored::Last,
            "ALL" => Stored::Every(1),
            times if times.starts_with('%') && times.ends_with('%') => {
                run.warn("every substep is stored, not just those at the array's times; ask SET for a time");
                Stored::Every(1)
            }
            _ => match run.integer(call, 2)?.clamp(-1 << 30, 1 << 30) {
                0 => Stored::Last,
                count @ ..0 => Stored::Spaced(-count as u32),
                count => Stored::Every(count as u32),
            },
        };
    }
    Ok(())
}

pub(crate) fn uniform_temperature(run: &mut Run, call: &Call) -> Done {
    run.db.constants.uniform = Some(run.number(call, 1)?);
    Ok(())
}

pub(crate) fn reference_temperature(run: &mut Run, call: &Call) -> Done {
    run.db.constants.reference = run.number(call, 1)?;
    Ok(())
}

pub(crate) fn temperature_offset(run: &mut Run, call: &Call) -> Done {
    run.db.constants.offset = run.number(call, 1)?;
    Ok(())
}

pub(crate) fn stefan_boltzmann(run: &mut Run, call: &Call) -> Done {
    run.db.constants.stefan_boltzmann = run.size(call, 1)?;
    Ok(())
}

pub(crate) fn space_temperature(run: &mut Run, call: &Call) -> Done {
    let space = Space::Temperature(run.amount(call, 2)?);
    run.db.constants.spaces.insert(run.whole(call, 1, 1)?, space);
    Ok(())
}

pub(crate) fn space_node(run: &mut Run, call: &Call) -> Done {
    let space = Space::Node(run.entity(call, 2, Entity::Node)?);
    run.db.constants.spaces.insert(run.whole(call, 1, 1)?, space);
    Ok(())
}

pub(crate) fn view_geometry(run: &mut Run, call: &Call) -> Done {
    run.db.constants.axisymmetric_views = run.integer(call, 1)? == 1;
    Ok(())
}

pub(crate) fn radiation_symmetry(run: &mut Run, call: &Call) -> Done {
    if run.choice(call, 1, &["DEFINE", "CLEAR"])? == "CLEAR" {
        run.db.constants.mirrors.clear();
        return Ok(());
    }
    let frame = Frame { polar: false, ..run.db.frames.get(run.whole(call, 2, 0)?)? };
    // The axis is the one that is reflected, so the mirror lies along the other.
    let along = if run.choice(call, 3, &["X", "Y"])? == "X" { [0.0, 1.0] } else { [1.0, 0.0] };
    let mirror = [frame.origin, frame.to_global(along)?];
    run.db.constants.mirrors.retain(|known| *known != mirror);
    run.db.constants.mirrors.push(mirror);
    Ok(())
}

pub(crate) fn view_factor_option(run: &mut Run, call: &Call) -> Done {
    if run.label(call, 1) == "READ" {
        run.warn_once("view factors are computed from the model, and never read from a file");
    }
    run.skip("VFOPT")
}

pub(crate) fn electric_units(run: &mut Run, call: &Call) -> Done {
    match run.choice(call, 1, &["MKS", "EPZRO", "MUZRO"])? {
        "MKS" => run.db.constants.vacuum_permittivity = None,
        "EPZRO" if run.number(call, 2)? <= 0.0 => {
            return bad("the permittivity of vacuum must be above zero");
        }
        "EPZRO" => run.db.constants.vacuum_permittivity = run.size(call, 2)?,
        _ => {}
    }
    Ok(())
}

pub(crate) fn units(run: &mut Run, call: &Call) -> Done {
    run.db.constants.si = matches!(run.label(call, 1).as_str(), "SI" | "MKS");
    Ok(())
}

pub(crate) fn element_frame(run: &mut Run, call: &Call) -> Done {
    if run.integer(call, 1)? == 0 { Ok(()) } else { unsupported("an element coordinate system other than 0") }
}

pub(crate) fn result_frame(run: &mut Run, call: &Call) -> Done {
    // No node or element can be turned, so the solution's system is the global one.
    if run.label(call, 1) == "SOLU" || run.integer(call, 1)? == 0 {
        return Ok(());
    }
    unsupported("RSYS other than 0 or SOLU (fluxes and fields are given along global X and Y)")
}
