//! Reads outputs and profiles from a field.

use axitherm_fem::{ProfilePoint, Sample, Transport};
use axitherm_files::{InputError, unknown};
use axitherm_mesh::{Face, Point};

use super::{Measure, Path, PlannedOutput, PlannedProfile, Requests, Statistic};
use crate::build::{Built, Layout, Pick, faces, one_sided, touching};
use crate::document::At;
use crate::scope::Checked;
use crate::{Capacitance, Error, Profile, Quantity, Units, View};

/// Reads one output from a field and, in electrostatics, its capacitances.
pub(crate) type Gauge<'a> = Box<dyn Fn(&View, Option<&Capacitance>) -> Result<f64, Error> + 'a>;
/// Reads one profile from a field.
pub(crate) type Track<'a> = Box<dyn Fn(&View) -> Checked<Profile> + 'a>;

fn select(layout: &Layout, built: &Built, pick: &Pick, both_sides: bool) -> Checked<Vec<Face>> {
    let edges = pick.select(layout, &built.domain, &built.claimed)?;
    Ok(faces(&if both_sides { edges } else { one_sided(built.domain.mesh(), &edges) }))
}

impl PlannedProfile {
    pub(crate) fn track<'a>(&'a self, layout: &'a Layout, built: &Built) -> Checked<Track<'a>> {
        let profile = |points| Profile { name: self.name.clone(), quantity: self.quantity, points };
        Ok(match &self.path {
            Path::Line(line) => Box::new(move |view| {
                let [from, to] = line.map(|point| point.map(|x| x * view.units.length));
                match view.field().along_line(from, to) {
                    points if points.is_empty() => {
                        layout.scope.fail(&self.at.then("line"), "the line misses the mesh", "check its ends")
                    }
                    points => Ok(profile(points)),
                }
            }),
            Path::Faces(pick) => {
                let mut sides = vec![select(layout, built, pick, false)?];
                // Along a contact the other side follows, over the same distances.
                let mesh = &built.problem.mesh;
                let edges =
                    one_sided(built.domain.mesh(), &pick.select(layout, &built.domain, &built.claimed)?);
                let is_split =
                    |face: Face, other: Face| mesh.face_nodes(face).middle != mesh.face_nodes(other).middle;
                sides.push(
                    edges
                        .iter()
                        .filter_map(|edge| edge.neighbour.filter(|&other| is_split(edge.face, other)))
                        .collect(),
                );
                Box::new(move |view| {
                    let mut points = view.field().along_faces(&sides[0]);
                    for (index, mut point) in view.field().along_faces(&sides[1]).into_iter().enumerate() {
                        let apart = |other: &&ProfilePoint| {
                            (0..2)
                                .map(|a| (other.sample.position[a] - point.sample.position[a]).powi(2))
                                .sum::<f64>()
                        };
                        point.distance = points
                            .iter()
                            .min_by(|a, b| apart(a).total_cmp(&apart(b)))
                            .map_or(0.0, |twin| twin.distance);
                        points.push(ProfilePoint { after_gap: point.after_gap || index == 0, ..point });
                    }
                    Ok(profile(points))
                })
            }
        })
    }
}

impl Requests {
    /// Ties an output that is no formula to the mesh of its analysis.
    pub(crate) fn gauge<'a>(
        &'a self,
        output: &'a PlannedOutput,
        layout: &'a Layout,
        built: &Built,
    ) -> Checked<Gauge<'a>> {
        let (quantity, at, scope) = (output.quantity, &output.at, layout.scope);
        Ok(match &output.measure {
            &Measure::InRegions(statistic, ref regions) => {
                let elements = layout.elements(&built.problem, regions)?;
                Box::new(move |view, _| Ok(in_elements(view, quantity, statistic, &elements)))
            }
            &Measure::OnFaces(statistic, ref pick) => {
                let faces = select(layout, built, pick, true)?;
                Box::new(move |view, _| Ok(on_faces(view, quantity, statistic, &faces)))
            }
            &Measure::OnProfile(statistic, profile) => {
                let track = self.profiles[profile].track(layout, built)?;
                Box::new(move |view, _| Ok(on_profile(&track(view)?.points, quantity, statistic, view.units)))
            }
            Measure::At(point, regions) => Box::new(move |view, _| {
                Ok(at_point(view, quantity, *point, regions.as_deref())
                    .map_err(|error| scope.error(at, error))?)
            }),
            Measure::Heat(pick) => {
                let faces = select(layout, built, pick, false)?;
                Box::new(move |view, _| {
                    view.field().heat_out(&faces).map_err(|error| {
                        Error::from_solver(&error, view.physics, view.problem, view.parts, view.units)
                    })
                })
            }
            Measure::Condition(name) => {
                let index = condition(layout, built, name, at)?;
                let carries = built.problem.conditions[index].term.transport() == Transport::Carries;
                Box::new(move |view, _| {
                    Ok(if carries {
                        view.solution.flows[index].carried
                    } else {
                        view.solution.flows[index].heat
                    })
                })
            }
            Measure::Capacitance(names) => {
                check_capacitance(layout, built, names, at)?;
                Box::new(move |_, capacitance| {
                    let entry = capacitance.and_then(|Capacitance { conductors, matrix }| {
                        let [i, j] = names
                            .each_ref()
                            .map(|name| conductors.iter().position(|conductor| conductor == name));
                        Some(if i == j { matrix[i?][j?] } else { -matrix[i?][j?] })
                    });
                    Ok(entry.unwrap_or(f64::NAN))
                })
            }
            Measure::Energy(regions) => {
                let elements = layout.elements(&built.problem, regions)?;
                Box::new(move |view, _| Ok(view.field_energy(&elements)))
            }
            Measure::Formula(_) => Box::new(|_, _| Ok(f64::NAN)),
        })
    }
}

fn condition(layout: &Layout, built: &Built, name: &str, at: &At) -> Checked<usize> {
    let names = || built.problem.conditions.iter().map(|condition| &condition.name);
    let kind = built.physics.either("condition", "conductor");
    names()
        .position(|known| known == name)
        .ok_or_else(|| layout.scope.error(at, unknown(kind, name, names())))
}

fn check_capacitance(layout: &Layout, built: &Built, names: &[String; 2], at: &At) -> Checked<()> {
    let conditions = &built.problem.conditions;
    for (index, name) in names.iter().enumerate() {
        let constraint = conditions[condition(layout, built, name, &at.then(index))?].term.constraint();
        if constraint.is_none_or(|constraint| constraint.value.is_none()) {
            return layout.scope.fail(
                &at.then(index),
                format!("`{name}` has no given potential"),
                "capacitances are between conductors that have one",
            );
        }
    }
    match touching(&built.problem, |_| true).map(|pair| pair.map(|index| &conditions[index].name)) {
        Some([a, b]) => layout.scope.fail(
            at,
            format!("`{a}` touches `{b}`, so their capacitance has no bound"),
            "part them, or make them one conductor",
        ),
        None => Ok(()),
    }
}

fn extreme(statistic: Statistic, values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::NAN, if statistic == Statistic::Max { f64::max } else { f64::min })
}

fn in_elements(view: &View, quantity: Quantity, statistic: Statistic, elements: &[u32]) -> f64 {
    let (field, read) = (view.field(), |sample: &Sample| quantity.read(sample, view.units));
    match (statistic, quantity.is_value()) {
        (Statistic::Mean, true) => field.mean(elements) - view.physics.either(view.units.offset, 0.0),
        (Statistic::Mean, false) => field.mean_of(elements, read),
        (_, true) => extreme(
            statistic,
            field.extremes(elements).iter().flat_map(|ends| [read(&ends.min), read(&ends.max)]),
        ),
        (_, false) => extreme(
            statistic,
            elements.iter().flat_map(|&element| field.at_nodes(element)).map(|sample| read(&sample)),
        ),
    }
}

fn on_faces(view: &View, quantity: Quantity, statistic: Statistic, faces: &[Face]) -> f64 {
    let (field, read) = (view.field(), |sample: &Sample| quantity.read(sample, view.units));
    match (statistic, quantity.is_value()) {
        (Statistic::Mean, _) => field.face_mean(faces, read),
        (_, true) => extreme(
            statistic,
            field.face_extremes(faces).iter().flat_map(|ends| [read(&ends.min), read(&ends.max)]),
        ),
        (_, false) => extreme(
            statistic,
            faces.iter().flat_map(|&face| [-1.0, 0.0, 1.0].map(|along| read(&field.on_face(face, along)))),
        ),
    }
}

/// Each element gives five evenly spaced points, so Boole's rule integrates them and a parabola finds their peak.
fn on_profile(points: &[ProfilePoint], quantity: Quantity, statistic: Statistic, units: &Units) -> f64 {
    let read = |point: &ProfilePoint| quantity.read(&point.sample, units);
    let pieces = points
        .as_chunks::<5>()
        .0
        .iter()
        .map(|piece| ((piece[4].distance - piece[0].distance).abs(), piece.each_ref().map(read)));
    if statistic == Statistic::Mean {
        let (length, sum) = pieces.fold((0.0, 0.0), |(length, sum), (own, v)| {
            (length + own, sum + own * (7.0 * (v[0] + v[4]) + 32.0 * (v[1] + v[3]) + 12.0 * v[2]) / 90.0)
        });
        return sum / length;
    }
    let vertex = |v: &[f64]| {
        let offset = 0.5 * (v[0] - v[2]) / (v[0] - 2.0 * v[1] + v[2]);
        if offset.abs() < 1.0 && quantity.is_value() { v[1] - 0.25 * (v[0] - v[2]) * offset } else { v[1] }
    };
    extreme(
        statistic,
        pieces.flat_map(|(_, v)| [vertex(&v[..3]), vertex(&v[1..4]), vertex(&v[2..])].into_iter().chain(v)),
    )
}

fn at_point(
    view: &View,
    quantity: Quantity,
    point: Point,
    regions: Option<&[u32]>,
) -> Result<f64, InputError> {
    let mut samples = view.field().all_at(point.map(|x| x * view.units.length));
    samples.retain(|sample| regions.is_none_or(|regions| regions.contains(&sample.region)));
    let Some(first) = samples.first() else {
        let place = if regions.is_some() { "that region" } else { "the mesh" };
        return Err(InputError::new(format!("the point is not in {place}")).help("check its coordinates"));
    };
    let differs = |other: &&Sample| match quantity.is_value() {
        true => (other.value - first.value).abs() > 1e-7 * first.value.abs().max(other.value.abs()).max(1.0),
        false => view.parts[other.region as usize].material != view.parts[first.region as usize].material,
    };
    if let Some(other) = samples.iter().find(differs) {
        let [a, b] = [first, other].map(|sample| &view.parts[sample.region as usize].name);
        return Err(InputError::new(format!(
            "the point lies between `{a}` and `{b}`, where the field jumps"
        ))
        .help("name the side with `region`"));
    }
    Ok(samples.iter().map(|sample| quantity.read(sample, view.units)).sum::<f64>() / samples.len() as f64)
}
