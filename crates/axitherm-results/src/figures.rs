//! Solved fields as VTK, pictures, plots and tables.

use axitherm_analysis::{Analysis, History, Physics, Profile, Quantity, Units, View};
use axitherm_fem::Symmetry;
use axitherm_report::{
    Cell, CellIds, Csv, Extras, FieldPicture, NetworkSketch, Plot, Series, Vtu, labelled, significant,
};
use indexmap::{IndexMap, IndexSet};

use crate::circuits::Currents;
use crate::drawing::Drawing;
use crate::stress_fields::{self, VtkFields, on_shown_mesh, shown_mesh};
use crate::{network, streams};

/// What sets the files of an analysis apart from those of the first.
pub fn ending(index: usize, physics: Physics) -> String {
    if index == 0 { String::new() } else { format!("-{}", physics.name()) }
}

/// A field as a .vtu file; if `linear`, with each quadratic cell cut into four linear ones. `errors` has the
/// error that arises in each element, or is empty.
pub fn vtu(view: &View, errors: &[f64], linear: bool) -> Vec<u8> {
    let mesh = shown_mesh(view);
    let [scalar, vector, ..] = view.physics.quantities();
    let values = on_shown_mesh(view, view.values());
    let vectors = on_shown_mesh(view, view.vectors());
    let members = &view.problem.network.members;
    let cell_regions = || {
        mesh.elements.iter().map(|element| element.region).chain(members.iter().map(|member| member.region))
    };
    let numbered = |name: fn(&axitherm_analysis::Part) -> &str| {
        let mut labels = IndexSet::new();
        let of_part: Vec<i32> =
            view.parts.iter().map(|part| labels.insert_full(name(part)).0 as i32).collect();
        (cell_regions().map(|region| of_part[region as usize]).collect::<Vec<i32>>(), Vec::from_iter(labels))
    };
    let (regions, region_names) = numbered(|part| &part.name);
    let (materials, material_names) = numbered(|part| &part.material);
    let currents = Currents::on_thermal_mesh(view)
        .map(|own| (on_shown_mesh(view, own.potential), on_shown_mesh(view, own.density)));
    let mut point_scalars = vec![(scalar.name(), &values[..])];
    // Only elements have a flux.
    let mut point_vectors =
        Vec::from_iter((!mesh.elements.is_empty()).then_some((vector.name(), &vectors[..])));
    point_scalars.extend(currents.iter().map(|(potential, _)| ("potential", &potential[..])));
    point_vectors.extend(currents.iter().map(|(_, density)| ("current_density", &density[..])));
    let mechanical = view.solution.stress.as_ref().map(|stress| VtkFields::of(view, stress));
    if let Some(own) = &mechanical {
        // With no conditions the temperature was given, and no heat flows.
        point_vectors.retain(|_| !view.problem.conditions.is_empty() || view.solution.energy.is_some());
        point_scalars.extend(own.scalars.iter().map(|(name, values)| (*name, &values[..])));
        point_vectors.insert(0, ("displacement", &own.displacements[..]));
    }
    let densities = view.power_densities();
    let cell_scalars = [
        ("error", Some(errors).filter(|errors| !errors.is_empty())),
        ("power_density", densities.as_deref()),
    ];
    Vtu {
        point_scalars,
        point_vectors,
        point_tensors: mechanical.iter().map(|own| ("stress", &own.tensors[..])).collect(),
        cell_ids: vec![
            CellIds { name: "region", ids: &regions, labels: region_names },
            CellIds { name: "material", ids: &materials, labels: material_names },
        ],
        cell_scalars: cell_scalars.into_iter().filter_map(|(name, values)| Some((name, values?))).collect(),
        members: &Vec::from_iter(members.iter().map(|member| member.nodes)),
        heights: &view.problem.network.heights,
        linear,
        ..Vtu::new(mesh, 1.0 / view.units.length)
    }
    .to_bytes()
}

/// Hands the picture of a field to `draw`.
pub fn field<T>(view: &View, title: &str, draw: impl FnOnce(&FieldPicture) -> T) -> T {
    let moment =
        view.solution.energy.as_ref().map(|_| {
            format!("{title}, at t = {} {}", significant(view.solution.time, 4), view.units.label("s"))
        });
    let [bodies, links] = &network::bodies_and_links(view.problem);
    let axitherm_fem::Network { heights, numbers, .. } = &*view.problem.network;
    let note = if network::is_oblique(view.problem) {
        "An oblique view: z runs down to the left, at half its length."
    } else {
        ""
    };
    draw(&FieldPicture {
        mesh: &network::drawn_mesh(view.problem),
        length_scale: 1.0 / view.units.length,
        length_unit: view.units.length_name,
        axisymmetric: view.problem.symmetry == Symmetry::Axisymmetric,
        values: &view.values(),
        title: moment.as_deref().unwrap_or(title),
        quantity: view.physics.either("Temperature", "Potential"),
        unit: view.physics.quantities()[0].unit(view.units),
        wetted: &streams::wetted(view),
        extras: Extras {
            network: NetworkSketch { bodies, links, heights, numbers },
            note,
            ..Extras::default()
        },
    })
}

/// The same, with the true extremes and what the user has asked for. A zoom on something that this analysis lacks
/// shows all of it.
pub fn field_as<T>(
    drawing: &Drawing,
    analysis: &Analysis,
    title: &str,
    draw: impl FnOnce(&FieldPicture) -> T,
) -> T {
    let view = &analysis.view();
    let vectors = drawing.flow_lines.then(|| view.vectors());
    let window = drawing.window(view);
    let mut samples: Vec<_> =
        analysis.regions.values().flat_map(|region| [region.extremes.min, region.extremes.max]).collect();
    samples.retain(|sample| sample.element != axitherm_fem::OFF_MESH);
    if let Some([low, high]) = window {
        let corners = [low, [high[0], low[1]], high, [low[0], high[1]], low];
        samples.extend(
            corners
                .windows(2)
                .flat_map(|side| view.field().along_line(side[0], side[1]))
                .map(|point| point.sample),
        );
    }
    let quantity = view.physics.quantities()[0];
    let samples: Vec<_> =
        samples.iter().map(|sample| (sample.position, quantity.read(sample, view.units))).collect();
    field(view, title, |picture| {
        let extras = Extras {
            isolines: drawing.isolines,
            minimum: drawing.extremes,
            flow: vectors.as_deref().filter(|_| !picture.mesh.elements.is_empty()),
            window,
            samples: &samples,
            ..picture.extras
        };
        draw(&FieldPicture { extras, ..*picture })
    })
}

/// Every quantity at each point of a profile.
pub fn profile_csv(view: &View, profile: &Profile) -> String {
    let units = view.units;
    let mut quantities = view.physics.quantities().to_vec();
    if let Some(stress) = &view.solution.stress {
        quantities.truncate(if view.problem.conditions.is_empty() { 1 } else { 4 });
        quantities.extend(Quantity::OF_SOLIDS);
        quantities.extend(stress_fields::of_contacts(stress));
    }
    let places = ["distance", "r", "z"].map(|name| labelled(name, units.length_name));
    let fields = quantities.iter().map(|quantity| labelled(quantity.name(), quantity.unit(units)));
    let mut csv = Csv::new(places.into_iter().chain(["region".into()]).chain(fields));
    let length = |metres: f64| Cell::from(tidy_length(metres, units));
    for point in &profile.points {
        let [r, z] = point.sample.position;
        let region = Cell::from(&view.parts[point.sample.region as usize].name);
        let value = |&quantity: &Quantity| {
            Cell::from(
                Some(view.read(quantity, &point.sample))
                    .filter(|own| !own.is_nan() || quantity.measure().is_none()),
            )
        };
        csv.row(
            [length(point.distance), length(r), length(z), region]
                .into_iter()
                .chain(quantities.iter().map(value)),
        );
    }
    csv.to_string()
}

/// A length in the user's unit. The way through metres leaves round-off in those that were written as round numbers.
pub(crate) fn tidy_length(metres: f64, units: &Units) -> f64 {
    format!("{:.12e}", metres / units.length).parse().unwrap_or(f64::NAN)
}

/// Plots against r or z where the path runs along one, and else against distance; one line for each region.
pub fn profile_plot(view: &View, profile: &Profile) -> Plot {
    let units = view.units;
    let quantity = profile.quantity;
    let points = &profile.points;
    let spread = |axis: usize| {
        points
            .iter()
            .map(|p| (p.sample.position[axis] - points[0].sample.position[axis]).abs())
            .fold(0.0, f64::max)
    };
    let along = (0..2).find(|&axis| spread(1 - axis) <= 1e-9 * spread(axis));
    let mut lines: IndexMap<&str, Vec<[f64; 2]>> = IndexMap::new();
    for (index, point) in points.iter().enumerate() {
        let line = lines.entry(&view.parts[point.sample.region as usize].name).or_default();
        if point.after_gap || (index > 0 && points[index - 1].sample.region != point.sample.region) {
            line.push([f64::NAN; 2]);
        }
        line.push([
            along.map_or(point.distance, |axis| point.sample.position[axis]) / units.length,
            view.read(quantity, &point.sample),
        ]);
    }
    let x_label = labelled(along.map_or("distance", |axis| ["r", "z"][axis]), units.length_name);
    let plot =
        Plot::new(&profile.name, x_label, labelled(&quantity.name().replace('_', " "), quantity.unit(units)));
    lines.into_iter().fold(plot, |plot, (region, line)| plot.series(Series::line(region, line)))
}

/// The outputs at each step.
pub fn history_csv(history: &History) -> String {
    let columns = history.columns.iter().map(|(name, unit)| labelled(name, unit));
    let mut csv = Csv::new(["time (s)".to_string()].into_iter().chain(columns));
    for (time, values) in &history.rows {
        csv.row([time].into_iter().chain(values).copied());
    }
    csv.to_string()
}

/// One plot for each unit, named after its first output.
pub fn history_plots(history: &History, title: &str) -> Vec<(String, Plot)> {
    let mut by_unit: IndexMap<&str, Vec<usize>> = IndexMap::new();
    history
        .columns
        .iter()
        .enumerate()
        .for_each(|(column, (_, unit))| by_unit.entry(unit).or_default().push(column));
    let plot = |(unit, columns): (&str, Vec<usize>)| {
        let first = &history.columns[columns[0]].0;
        let line = |(column, label): (usize, String)| {
            Series::line(&label, history.rows.iter().map(|(time, values)| [*time, values[column]]))
        };
        let y_label = labelled(if columns.len() == 1 { first } else { "output" }, unit);
        (
            first.clone(),
            distinct_lines(history, &columns)
                .into_iter()
                .map(line)
                .fold(Plot::new(title, "time (s)", y_label), Plot::series),
        )
    };
    by_unit.into_iter().map(plot).collect()
}

/// Columns with their labels. Outputs that read one value at different moments would hide each other, so they share a line.
fn distinct_lines(history: &History, columns: &[usize]) -> Vec<(usize, String)> {
    let mut lines: Vec<(usize, String)> = Vec::new();
    for &column in columns {
        let name = &history.columns[column].0;
        let agrees = |other: usize| {
            history.rows.iter().all(|(_, row)| (row[column] - row[other]).abs() <= 1e-9 * row[other].abs())
        };
        match lines.iter_mut().find(|(other, _)| agrees(*other)) {
            Some((_, label)) => *label += &format!(", {name}"),
            None => lines.push((column, name.clone())),
        }
    }
    lines
}
