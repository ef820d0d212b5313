//! Pictures of the stress and of the deformed shape, at the worst moment.

use axitherm_analysis::{Analysis, Criterion, Quantity, short};
use axitherm_fem::Symmetry;
use axitherm_fem::elastic::Solution;
use axitherm_mesh::Mesh;
use axitherm_report::{Extras, FieldPicture, significant};

use super::stress_unit;
use crate::drawing::Drawing;
use crate::stress_fields;

/// The largest displacement is drawn as about this share of the model's size.
const SHOWN_SHARE: f64 = 0.06;

/// Hands each picture to `draw`, with the ending of its file.
pub(crate) fn all<T>(
    analysis: &Analysis,
    title: &str,
    drawing: &Drawing,
    draw: impl Fn(&str, &FieldPicture) -> T,
) -> Vec<T> {
    names(analysis)
        .into_iter()
        .filter_map(|name| one(analysis, name, title, drawing, |picture| draw(name, picture)))
        .collect()
}

/// The pictures that an analysis has. A brittle material is judged by its tension.
pub(crate) fn names(analysis: &Analysis) -> Vec<&'static str> {
    let Some(stress) = &analysis.stress else { return Vec::new() };
    let is_brittle = stress.values.iter().any(|own| own.criterion == Criterion::Tension);
    ["stress"].into_iter().chain(is_brittle.then_some("tension")).chain(["deformed"]).collect()
}

pub(crate) fn one<T>(
    analysis: &Analysis,
    name: &str,
    title: &str,
    drawing: &Drawing,
    draw: impl FnOnce(&FieldPicture) -> T,
) -> Option<T> {
    let view = analysis.view();
    let stress = &*analysis.stress.as_ref()?.worst;
    let (unit, scale) = stress_unit(view.units);
    let (quantity, label, unit, scale) = match name {
        "stress" => (Quantity::VonMises, "Von Mises stress", unit, scale),
        "tension" => (Quantity::PrincipalMax, "Highest principal stress", unit, scale),
        _ => (Quantity::Displacement, "Displacement", view.units.length_name, 1.0),
    };
    let mut values = stress_fields::nodal(&view, stress, quantity)?;
    values.iter_mut().for_each(|value| *value *= scale);
    let peaks = analysis.stress.iter().flat_map(|own| &own.values).filter(|own| !own.material.is_empty());
    let peaks = peaks.filter(|own| name != "tension" || own.criterion == Criterion::Tension);
    // A metal beside a brittle part is often under far more tension, and would take up the colours.
    let is_shown: Vec<bool> =
        analysis.parts.iter().map(|part| peaks.clone().any(|own| own.subject == part.name)).collect();
    for element in
        stress.body.mesh.elements.iter().filter(|own| name == "tension" && !is_shown[own.region as usize])
    {
        element.nodes().iter().for_each(|&node| values[node as usize] = f64::NAN);
    }
    let mut title = title.to_string();
    if analysis.history.is_some() {
        title += &format!(", worst at t = {} {}", significant(stress.time, 4), view.units.label("s"));
    }
    let deformed = (quantity == Quantity::Displacement).then(|| deformed(stress));
    if let Some((_, magnification)) = &deformed {
        title += &format!(", deformed × {}", short(*magnification));
    }
    // The stress at a singular point is of the mesh's making, and would take up most of the colours.
    let singular_tip =
        |node: usize| stress.singularities.iter().any(|own| own.position == stress.body.mesh.nodes[node]);
    let peak = (0..values.len())
        .filter(|&node| values[node].is_finite())
        .max_by(|&a, &b| values[a].total_cmp(&values[b]));
    let is_singular = deformed.is_none() && peak.is_some_and(singular_tip);
    let regular = peaks.map(|own| {
        stress.at(
            quantity.measure().unwrap_or(own.criterion.measure().0),
            own.locus.element.unwrap_or(0),
            own.locus.position,
        )
    });
    let ceiling = is_singular.then(|| scale * regular.fold(0.0, f64::max)).filter(|&ceiling| ceiling > 0.0);
    Some(draw(&FieldPicture {
        mesh: deformed.as_ref().map_or(&stress.body.mesh, |own| &own.0),
        length_scale: 1.0 / view.units.length,
        length_unit: view.units.length_name,
        axisymmetric: view.problem.symmetry == Symmetry::Axisymmetric,
        values: &values,
        title: &title,
        quantity: label,
        unit,
        wetted: &[],
        extras: Extras {
            isolines: drawing.isolines,
            minimum: drawing.extremes,
            window: drawing.window(&view),
            outline: deformed.as_ref().map(|_| &*stress.body.mesh),
            ceiling,
            ..Extras::default()
        },
    }))
}

/// The solids with their displacements magnified by a round number, and that number.
fn deformed(stress: &Solution) -> (Mesh, f64) {
    let body = &stress.body;
    let largest = stress.displacements.iter().map(|own| own[0].hypot(own[1])).fold(0.0, f64::max);
    // A slender part is not drawn to swell by more than its own width.
    let [low, high] = body.mesh.bounds();
    let widening = stress.displacements.iter().map(|own| own[0].abs()).fold(0.0, f64::max);
    let wanted = (SHOWN_SHARE * body.problem.extent() / largest).min(0.25 * (high[0] - low[0]) / widening);
    let decade = 10f64.powf(wanted.log10().floor());
    let round = [5.0, 2.0, 1.0].into_iter().map(|digit| digit * decade).find(|&own| own <= wanted);
    let magnification = round.filter(|own| own.is_finite()).unwrap_or(1.0).clamp(1.0, 1e9);
    let moved = |(node, displacement): (&[f64; 2], &[f64; 2])| {
        [0, 1].map(|axis| {
            node[axis] + if displacement[axis].is_nan() { 0.0 } else { magnification * displacement[axis] }
        })
    };
    let solids = body.mesh.elements.iter().zip(0..).filter(|own| body.problem.material(own.1).is_some());
    let mesh = Mesh {
        nodes: body.mesh.nodes.iter().zip(&stress.displacements).map(moved).collect(),
        elements: solids.map(|own| *own.0).collect(),
    };
    (mesh, magnification)
}
