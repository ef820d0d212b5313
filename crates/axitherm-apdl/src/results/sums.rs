//! Element tables, sums of heat, and sorts.

use std::collections::HashSet;

use axitherm_fem::{Kind, Sample, State};
use axitherm_mesh::Face;
use axitherm_model::Physics;

use super::{Column, Set, part_of};
use crate::fault::{Done, Res, unsupported};
use crate::language::script::Call;
use crate::mesh::elements::Family;
use crate::run::Run;

impl Set {
    /// The heat that these solid elements give to those of their nodes that pass a test.
    pub(super) fn heat_to_nodes(&self, elements: &[u32], chosen: &dyn Fn(u32) -> bool) -> Res<f64> {
        let layout = &self.stage.layout;
        if self.blended {
            return unsupported("a sum of heat at a time between two results");
        }
        let indices: Vec<u32> =
            elements.iter().filter_map(|element| layout.elements.get(element).copied()).collect();
        let mut wanted = vec![false; layout.mesh.nodes.len()];
        layout.nodes.iter().for_each(|(&node, &index)| wanted[index as usize] = chosen(node));
        layout.added.iter().for_each(|&(middle, ends)| {
            wanted[middle as usize] = ends.iter().all(|&end| wanted[end as usize])
        });
        // The solver books an overlay's heat to the solid beneath, so the two cannot be told apart.
        let given: HashSet<u32> = elements.iter().copied().collect();
        let solids: HashSet<u32> = indices.iter().copied().collect();
        let is_parted = |(number, face): (&u32, &Face)| {
            given.contains(number) != solids.contains(&face.element)
                && layout.mesh.face_nodes(*face).iter().any(|node| wanted[node as usize])
        };
        if layout.overlays.iter().any(is_parted) {
            return unsupported(
                "a sum of heat that takes a solid without the surface or contact element on it, or the reverse,",
            );
        }
        let heats = self.field().nodal_heat(&indices).map_err(|error| self.stage.fault(&error))?;
        let at_nodes = indices
            .iter()
            .zip(heats)
            .flat_map(|(&index, heats)| layout.mesh.elements[index as usize].nodes().iter().zip(heats));
        Ok(at_nodes.filter(|&(&node, _)| wanted[node as usize]).map(|(_, heat)| heat).sum())
    }

    /// The heat that leaves through a face by flux (1), convection (2) or radiation (3), as SURF151's SMISC.
    fn surface_heat(&self, face: Face, way: i64) -> f64 {
        let problem = &self.stage.problem;
        let integral = |flux: &dyn Fn(&State) -> f64| {
            let at = |sample: &Sample| {
                flux(&State { position: sample.position, time: self.solution.time, value: sample.value })
            };
            self.field().face_mean(&[face], at) * problem.area(&[face])
        };
        let heat = |kind: &Kind| match (kind, way) {
            (Kind::Flux { faces, density, .. }, 1) if faces.contains(&face) => {
                integral(&|state| density.at(state))
            }
            (Kind::Convection { faces, film, ambient }, 2) if faces.contains(&face) => {
                integral(&|state| film.at(state) * (state.value - ambient.at(state)))
            }
            (Kind::Radiation { surfaces, ambient }, 3) if surfaces[0].faces.contains(&face) => {
                integral(&|state| {
                    surfaces[0].emissivity.at(state)
                        * problem.stefan_boltzmann
                        * (state.value.powi(4) - ambient.at(state).powi(4))
                })
            }
            _ => 0.0,
        };
        problem.conditions.iter().map(|condition| heat(&condition.kind)).sum()
    }
}

impl Run<'_> {
    /// An item of the element table for one element; none if the element has no such result.
    fn element_result(&self, set: &Set, number: u32, call: &Call) -> Res<Option<f64>> {
        let (layout, element) = (&set.stage.layout, &self.db.elements[number]);
        let (item, part, family) =
            (self.label(call, 2), self.label(call, 3), self.db.type_of(element).family);
        let index = layout.elements.get(&number).copied();
        Ok(match item.as_str() {
            "CENT" => Some(part_of(self.db.location(crate::database::Entity::Element, number), &part)?),
            "VOLU" => index.map(|index| set.stage.problem.volume(&[index])),
            "SMISC" | "SMIS" | "NMISC" | "NMIS" => {
                match (family, item.starts_with('S'), self.integer(call, 3)?) {
                    (Family::Surf151, true, way @ 1..=3) => {
                        layout.overlays.get(&number).map(|&face| set.surface_heat(face, way))
                    }
                    (Family::Surf151, false, 1) => {
                        layout.overlays.get(&number).map(|&face| set.stage.problem.area(&[face]))
                    }
                    _ => return unsupported(format!("{item},{part} of {}", family.name())),
                }
            }
            "SENE" if layout.physics == Physics::Electrostatic => index.map(|index| {
                let density = |s: &Sample| -0.5 * (s.gradient[0] * s.flux[0] + s.gradient[1] * s.flux[1]);
                set.field().mean_of(&[index], density) * set.stage.problem.volume(&[index])
            }),
            item if set.is_value(item) => {
                let corners = self.db.corners(element);
                corners
                    .iter()
                    .map(|&node| set.value_at(node))
                    .sum::<Option<f64>>()
                    .map(|sum| sum / corners.len() as f64)
            }
            item => {
                let (vector, Some(index)) = (set.vector(item)?, index) else { return Ok(None) };
                let count = layout.mesh.elements[index as usize].corners().len();
                let corners: Vec<_> =
                    set.field().at_nodes(index).take(count).map(|sample| vector(&sample)).collect();
                Some(part_of(
                    [0, 1].map(|axis| corners.iter().map(|vector| vector[axis]).sum::<f64>() / count as f64),
                    &part,
                )?)
            }
        })
    }

    fn sort(&mut self, values: impl Iterator<Item = (u32, f64)>, unsigned: bool) {
        let key = |entry: &(u32, f64)| if unsigned { entry.1.abs() } else { entry.1 };
        self.post.sorted = values.fold(None, |ends, entry| {
            let [low, high] = ends.unwrap_or([entry; 2]);
            Some([
                if key(&entry) < key(&low) { entry } else { low },
                if key(&entry) > key(&high) { entry } else { high },
            ])
        });
    }

    fn sort_nodes(&mut self, call: &Call, unsigned: bool) -> Done {
        self.post.sorted = None;
        let column = self.nodal_results(&self.label(call, 1), &self.label(call, 2))?;
        let values: Vec<_> =
            self.db.nodes.selected().filter_map(|(node, _)| Some((node, *column.get(&node)?))).collect();
        self.sort(values.into_iter(), unsigned);
        Ok(())
    }
}

pub(crate) fn element_table(run: &mut Run, call: &Call) -> Done {
    let label = if call.has(1) { run.label(call, 1) } else { run.label(call, 2) + &run.label(call, 3) };
    match (label.as_str(), run.label(call, 2).as_str()) {
        ("ERAS" | "ERASE", _) => run.post.table.clear(),
        (_, "ERAS" | "ERASE") => _ = run.post.table.remove(&label),
        ("REFL", _) => return unsupported("ETABLE,REFL"),
        _ => {
            let (set, mut column) = (run.shown()?, Column::new());
            for (number, _) in run.db.elements.selected() {
                column.insert(number, run.element_result(set, number, call)?.unwrap_or(0.0));
            }
            run.post.table.entry(label).or_default().extend(column);
        }
    }
    Ok(())
}

/// `SADD` and `SMULT`.
pub(crate) fn combine_columns(run: &mut Run, call: &Call) -> Done {
    let adds = call.raw(0) == "SADD";
    let column =
        |field: usize| call.has(field).then(|| run.table_column(&run.label(call, field))).transpose();
    let (columns, factors, constant) = (
        [column(2)?, column(3)?],
        [run.number_or(call, 4, 1.0)?, run.number_or(call, 5, 1.0)?],
        run.number(call, 6)?,
    );
    let combined = |number: u32| {
        let terms = columns
            .iter()
            .zip(factors)
            .filter_map(|(column, factor)| Some(factor * (*column)?.get(&number).unwrap_or(&0.0)));
        if adds { constant + terms.sum::<f64>() } else { terms.product() }
    };
    let column = run.db.elements.selected().map(|(number, _)| (number, combined(number))).collect();
    run.post.table.insert(run.label(call, 1), column);
    Ok(())
}

pub(crate) fn sum_table(run: &mut Run, _: &Call) -> Done {
    let sum = |column: &Column| {
        column.iter().filter(|entry| run.db.elements.is_selected(*entry.0)).map(|entry| entry.1).sum()
    };
    run.post.sums = run.post.table.iter().map(|(label, column)| (label.clone(), sum(column))).collect();
    Ok(())
}

pub(crate) fn sum_nodes(run: &mut Run, _: &Call) -> Done {
    let elements = Vec::from_iter(run.db.elements.marks.selected.iter().copied());
    run.post.nodal_sum = Some(run.shown()?.heat_to_nodes(&elements, &|node| run.db.nodes.is_selected(node))?);
    Ok(())
}

pub(crate) fn sort_nodes(run: &mut Run, call: &Call) -> Done {
    run.sort_nodes(call, run.integer(call, 4)? == 1)
}

pub(crate) fn sort_elements(run: &mut Run, call: &Call) -> Done {
    run.choice(call, 1, &["ETAB"])?;
    let column = run.table_column(&run.label(call, 2))?.iter().map(|(&element, &value)| (element, value));
    let values: Vec<_> = column.filter(|entry| run.db.elements.is_selected(entry.0)).collect();
    run.sort(values.into_iter(), run.integer(call, 4)? == 1);
    Ok(())
}

/// Draws nothing, but a deck may ask for the range of the plot. If there is none, that `*GET` says so.
pub(crate) fn plot(run: &mut Run, call: &Call) -> Done {
    let _ = run.sort_nodes(call, false);
    run.skip("PLNSOL")
}
