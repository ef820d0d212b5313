//! The set-up of an analysis: its materials, and each condition where it acts.
//!
//! All is found from the problem that the solver was given, so a picture shows what is solved and not what was meant.

mod mechanical;
mod places;
mod values;

use std::collections::HashSet;
use std::path::PathBuf;

use axitherm_analysis::{Analysis, Error, Meshing, Outcome, Physics};
use axitherm_fem::Symmetry;
use axitherm_mesh::{Face, Mesh};
use axitherm_report::{Look, Mark, SetupPicture, Swatch, svg_to_png};
use indexmap::IndexMap;

use crate::destination::Destination;
use crate::figures;

/// What a picture of the set-up shows.
pub struct Setup {
    /// The materials in the mesh.
    pub swatches: Vec<Swatch>,
    /// The conditions, the probes, and last the faces that have no condition.
    pub marks: Vec<Mark>,
    /// The index of the condition that each of the first marks stands for; none for a part of one.
    pub conditions: Vec<Option<usize>>,
}

impl Setup {
    /// That of a checked or solved analysis.
    pub fn of(outcome: &Outcome, analysis: &Analysis) -> Self {
        let mesh = &*analysis.problem.mesh;
        if let Some(of_stress) = Self::of_stress(outcome, analysis).filter(|_| !analysis.is_field_solved()) {
            return of_stress;
        }
        let edges = mesh.edges();
        let mut marks = Vec::new();
        let mut conditions = Vec::new();
        for (index, condition) in analysis.problem.conditions.iter().enumerate() {
            let stated = outcome.annotations.conditions.get(&(analysis.physics, condition.name.clone()));
            // A condition with no name of its own is called after its kind already.
            let kind = Some(values::kind(analysis, index)).filter(|kind| !condition.name.starts_with(kind));
            let groups = stated.map_or_else(
                || values::groups(analysis, condition),
                |values| vec![(values.clone(), vec![condition])],
            );
            for (values, group) in groups {
                let parts: Vec<&str> =
                    kind.into_iter().chain([values.as_str()]).filter(|part| !part.is_empty()).collect();
                marks.push(Mark {
                    value: parts.join(", "),
                    ..places::of_conditions(analysis, &edges, &group)
                });
            }
            conditions.push(Some(index));
            marks.extend(places::parts_of_circuit(condition));
            conditions.resize(marks.len(), None);
        }
        let is_revolved = analysis.problem.symmetry == Symmetry::Axisymmetric;
        let insulated = insulated(mesh, &marks, is_revolved, analysis.physics);
        marks
            .iter_mut()
            .filter(|mark| mark.look == Look::Joint)
            .for_each(|mark| places::keep_one_side(mesh, mark));
        for probe in outcome.annotations.probes.iter().filter(|probe| probe.physics == analysis.physics) {
            let mut mark = Mark { name: probe.name.clone(), look: Look::Probe, ..Mark::default() };
            match probe
                .points
                .iter()
                .map(|point| point.map(|x| x * analysis.units.length))
                .collect::<Vec<_>>()[..]
            {
                [from, to] => (mark.value, mark.lines) = ("profile".into(), vec![[from, to]]),
                ref points => (mark.value, mark.points) = ("probe".into(), points.to_vec()),
            }
            marks.push(mark);
        }
        marks.extend(insulated);
        let swatches = swatches(mesh, |region| &analysis.parts[region as usize].material);
        Self { swatches, marks, conditions }
    }

    /// That of the stress which goes with an analysis, if it has one.
    pub fn of_stress(outcome: &Outcome, analysis: &Analysis) -> Option<Self> {
        let body = &analysis.stress.as_ref()?.worst.body;
        let name_of = |region: u32| match body.problem.materials[region as usize] {
            Some(_) => analysis.parts[region as usize].material.as_str(),
            None => "bears no stress",
        };
        Some(Self {
            swatches: swatches(&body.mesh, name_of),
            marks: mechanical::marks(outcome, body),
            conditions: Vec::new(),
        })
    }

    /// The same, if that is not already the set-up of the analysis itself.
    pub fn beside_heat(outcome: &Outcome, analysis: &Analysis) -> Option<Self> {
        Self::of_stress(outcome, analysis).filter(|_| analysis.is_field_solved())
    }

    /// Hands its picture to `draw`.
    pub fn picture<T>(&self, analysis: &Analysis, title: &str, draw: impl FnOnce(&SetupPicture) -> T) -> T {
        draw(&SetupPicture {
            mesh: &analysis.problem.mesh,
            length_scale: 1.0 / analysis.units.length,
            length_unit: analysis.units.length_name,
            axisymmetric: analysis.problem.symmetry == Symmetry::Axisymmetric,
            title,
            swatches: &self.swatches,
            marks: &self.marks,
        })
    }
}

/// One for each name that the regions of a mesh have.
fn swatches<'a>(mesh: &Mesh, name_of: impl Fn(u32) -> &'a str) -> Vec<Swatch> {
    let meshed: std::collections::BTreeSet<u32> =
        mesh.elements.iter().map(|element| element.region).collect();
    let mut by_name: IndexMap<&str, Vec<u32>> = IndexMap::new();
    meshed.into_iter().for_each(|region| by_name.entry(name_of(region)).or_default().push(region));
    by_name.into_iter().map(|(name, regions)| Swatch { name: name.into(), regions }).collect()
}

/// The free faces that no mark takes, but for those on the axis.
fn insulated(mesh: &Mesh, marks: &[Mark], is_revolved: bool, physics: Physics) -> Option<Mark> {
    let taken: HashSet<Face> = marks
        .iter()
        .filter(|mark| mark.look != Look::Electrode)
        .flat_map(|mark| &mark.faces)
        .copied()
        .collect();
    let held: HashSet<u32> = marks
        .iter()
        .filter(|mark| mark.look == Look::Held)
        .flat_map(|mark| &mark.elements)
        .copied()
        .collect();
    let [_, high] = mesh.bounds();
    let is_on_axis =
        |face: &Face| is_revolved && mesh.face_points(*face).iter().all(|point| point[0] <= 1e-12 * high[0]);
    let free = places::free_faces(mesh, &mesh.edges());
    let faces: Vec<Face> = free
        .into_iter()
        .filter(|face| !taken.contains(face) && !held.contains(&face.element) && !is_on_axis(face))
        .collect();
    let (name, value) =
        physics.either(("insulated", "no heat crosses"), ("no condition", "the field runs along the face"));
    (!faces.is_empty()).then(|| Mark {
        name: name.into(),
        value: value.into(),
        look: Look::Insulated,
        faces,
        ..Mark::default()
    })
}

/// Writes the picture of each analysis.
pub fn write(outcome: &Outcome, to: &Destination) -> Result<Vec<PathBuf>, Error> {
    let mut paths = Vec::new();
    for (index, analysis) in outcome.analyses.iter().enumerate() {
        let drawn = Setup::of(outcome, analysis).picture(analysis, &outcome.title, |picture| picture.svg());
        paths.extend(write_picture(to, &figures::ending(index, analysis.physics), drawn)?);
        if let Some(setup) = Setup::beside_heat(outcome, analysis) {
            let drawn = setup.picture(analysis, &outcome.title, |picture| picture.svg());
            paths.extend(write_picture(to, "-stress", drawn)?);
        }
    }
    Ok(paths)
}

/// Writes what can be shown of a model that meshes but cannot be solved: its regions, and the names on its faces.
pub fn write_unchecked(meshings: &[Meshing], to: &Destination) -> Result<Vec<PathBuf>, Error> {
    let mut paths = Vec::new();
    for (index, Meshing { physics, mesh, axisymmetric, length_unit, .. }) in meshings.iter().enumerate() {
        let mark = |(name, faces): &(String, Vec<Face>)| Mark {
            name: name.clone(),
            faces: faces.clone(),
            ..Mark::default()
        };
        let mut marks: Vec<Mark> = mesh.boundaries.iter().map(mark).collect();
        marks.extend(insulated(&mesh.mesh, &marks, *axisymmetric, *physics));
        let picture = SetupPicture {
            mesh: &mesh.mesh,
            length_scale: 1.0,
            length_unit,
            axisymmetric: *axisymmetric,
            title: &format!("{}: regions and faces only, since it does not pass `check`", to.stem),
            swatches: &swatches(&mesh.mesh, |region| &mesh.regions[region as usize]),
            marks: &marks,
        };
        paths.extend(write_picture(to, &figures::ending(index, *physics), picture.svg())?);
    }
    Ok(paths)
}

fn write_picture(to: &Destination, ending: &str, svg: String) -> Result<[PathBuf; 2], Error> {
    Ok([
        to.write(&format!("{ending}-setup.png"), svg_to_png(&svg))?,
        to.write(&format!("{ending}-setup.svg"), svg)?,
    ])
}
