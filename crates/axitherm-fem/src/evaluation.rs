//! The residual of a field, and the heat through each condition.

use axitherm_mesh::{Element, Face};
use rayon::prelude::*;

use crate::capacity::Capacity;
use crate::element::with_cell;
use crate::error::Range;
use crate::kernel::{self, Kernel};
use crate::simd::vectorised;
use crate::surface::Patch;
use crate::system::{Support, System};
use crate::{Coefficient, Error, Flow, Kind, Problem, State, Subject};

/// The state of balance of a field.
pub(crate) struct Evaluation {
    /// Heat leaving each node by conduction, less what the conditions give it.
    pub(crate) residual: Vec<f64>,
    /// Heat stored at each node since the start of the time step; empty in a steady solve.
    pub(crate) stored: Vec<f64>,
    /// Of each condition; those of fixed values are left at zero.
    pub(crate) flows: Vec<Flow>,
    /// What conditions give to the nodes of each face.
    pub(crate) face_loads: Vec<(Face, [f64; 3])>,
    /// The factor that scaled each condition to its total.
    pub(crate) scales: Vec<f64>,
    /// All heat in plus all heat out.
    pub(crate) turnover: f64,
    /// The size of the terms that cancel in the flows, which sets their round-off.
    pub(crate) gross: f64,
    /// Whether any source or flux is at work.
    loaded: bool,
}

impl Evaluation {
    fn give(&mut self, condition: usize, nodes: &[u32], load: &[f64]) {
        let mut sum = 0.0;
        for (&node, heat) in nodes.iter().zip(load) {
            self.residual[node as usize] -= heat;
            sum += heat;
        }
        self.flows[condition].heat += sum;
        self.turnover += sum.abs();
    }

    fn give_face(&mut self, condition: usize, patch: &Patch, flux: [f64; 3]) {
        let mut load = [0.0; 3];
        for (point, flux) in patch.points.iter().zip(flux) {
            load.iter_mut().zip(point.shape).for_each(|(load, shape)| *load += point.weight * flux * shape);
        }
        self.give(condition, &patch.nodes, &load);
        self.face_loads.push((patch.face, load));
    }

    /// The heat that may be out of balance for it to count as 100 %. A body at rest has none passing
    /// through it, so there the scale falls back on the terms that cancel.
    pub(crate) fn throughput(&self, reactions: f64) -> f64 {
        (0.5 * (self.turnover + reactions)).max(if self.loaded { 0.0 } else { 1e-5 * self.gross })
    }
}

fn fluxes(
    patch: &Patch,
    field: &[f64],
    time: f64,
    mut law: impl FnMut(&State, f64) -> Result<f64, Error>,
) -> Result<[f64; 3], Error> {
    let mut fluxes = [0.0; 3];
    for ((point, state), flux) in patch.states(field, time).zip(&mut fluxes) {
        *flux = law(&state, point.weight)?;
    }
    Ok(fluxes)
}

/// The factor that brings a load whose integral is `sum` to its total.
fn scale_to(total: &Option<Coefficient>, sum: f64, condition: usize, time: f64) -> Result<f64, Error> {
    let Some(total) = total else { return Ok(1.0) };
    let (who, state) = (Subject::Condition(condition), State { time, value: f64::NAN, ..State::default() });
    let total = Range::Finite.check(who, "total", total.at(&state), &state)?;
    Ok(if total == 0.0 {
        0.0
    } else {
        total / Range::Positive.check(who, "integral of the shape", sum, &state)?
    })
}

/// Integrates over elements in parallel, and keeps the first error in their order.
fn integrate<E: Sync, T: Send>(
    items: &[E],
    integral: impl Fn(&E) -> Result<T, Error> + Sync,
) -> Result<Vec<Vec<T>>, Error> {
    let chunk = |items: &[E]| {
        let mut results = Vec::with_capacity(items.len());
        for item in items {
            results.push(integral(item)?);
        }
        Ok(results)
    };
    items.par_chunks(256).map(chunk).collect::<Vec<_>>().into_iter().collect()
}

/// The first node that these elements touch, and from there on what they conduct and what they store.
#[inline(always)]
fn sum_elements(
    problem: &Problem,
    elements: &[Element],
    field: &[f64],
    time: f64,
    storing: Option<(&[f64], &[Capacity])>,
) -> Result<(usize, [Vec<f64>; 2]), Error> {
    let (mut first, mut last) = (u32::MAX, 0);
    for &node in elements.iter().flat_map(|element| element.nodes()) {
        (first, last) = (first.min(node), last.max(node));
    }
    let length = (last - first) as usize + 1;
    let (mut conducted, mut stored) = (vec![0.0; length], vec![0.0; storing.map_or(0, |_| length)]);
    for element in elements {
        let region = element.region as usize;
        with_cell!(problem, element, |cell| {
            let kernel = Kernel::new(&cell, field, time);
            let scatter = |local: kernel::Vector, sums: &mut [f64]| {
                cell.nodes.iter().zip(local).for_each(|(node, value)| sums[(node - first) as usize] += value);
            };
            scatter(kernel.conduction(&problem.materials[region], region)?, &mut conducted);
            if let Some((before, capacities)) = storing {
                let local = if problem.is_lumped(element) {
                    problem.lumped_storage(element, &capacities[region], [before, field], time)
                } else {
                    kernel.storage(&capacities[region], before)
                };
                scatter(local, &mut stored);
            }
        });
    }
    Ok((first as usize, [conducted, stored]))
}

impl System<'_> {
    /// Evaluates `field`, and with `before` also the heat stored since then.
    pub(crate) fn evaluate(
        &mut self,
        field: &[f64],
        time: f64,
        before: Option<&[f64]>,
    ) -> Result<Evaluation, Error> {
        let problem = self.problem;
        let mut evaluation = Evaluation {
            residual: vec![0.0; field.len()],
            stored: Vec::new(),
            flows: vec![Flow::default(); problem.conditions.len()],
            face_loads: Vec::new(),
            scales: vec![1.0; problem.conditions.len()],
            turnover: 0.0,
            gross: 0.0,
            loaded: false,
        };
        let (capacities, supports) = (&self.capacities, &mut self.supports);
        let conditions = || {
            let mut all = supports.iter_mut().enumerate();
            all.try_for_each(|(index, support)| apply(problem, index, support, field, time, &mut evaluation))
        };
        // Each task sums its elements over the range of nodes that they touch, and the ranges are
        // added in order, so the result has the same bits at any thread count.
        let part = |elements: &[Element]| {
            vectorised(
                #[inline(always)]
                || {
                    sum_elements(
                        problem,
                        elements,
                        field,
                        time,
                        before.map(|before| (before, &capacities[..])),
                    )
                },
            )
        };
        let elements = &problem.mesh.elements;
        let parts = || {
            elements
                .par_chunks(elements.len().div_ceil(16).max(256))
                .map(part)
                .collect::<Vec<Result<_, Error>>>()
        };
        let (applied, parts) = rayon::join(conditions, parts);
        evaluation.stored = vec![0.0; if before.is_some() { field.len() } else { 0 }];
        for part in parts {
            let (first, sums) = part?;
            for (total, sum) in [&mut evaluation.residual, &mut evaluation.stored].into_iter().zip(sums) {
                total.iter_mut().skip(first).zip(sum).for_each(|(total, value)| *total += value);
            }
        }
        let mut loads = problem.conditions.iter().zip(&evaluation.flows);
        evaluation.loaded = loads.any(|(condition, flow)| {
            matches!(condition.kind, Kind::Source { .. } | Kind::Flux { .. })
                && !condition.is_nonlinear()
                && flow.heat != 0.0
        });
        applied.map(|()| evaluation)
    }
}

fn apply(
    problem: &Problem,
    index: usize,
    support: &mut Support,
    field: &[f64],
    time: f64,
    out: &mut Evaluation,
) -> Result<(), Error> {
    let (who, mesh) = (Subject::Condition(index), &*problem.mesh);
    let at_node =
        |node: u32| State { position: mesh.nodes[node as usize], time, value: field[node as usize] };
    match (&problem.conditions[index].kind, support) {
        (Kind::Source { elements, density, total }, Support::Volume(kept)) => {
            let varies = density.dependence();
            kept.take_if(|(when, _)| varies.value || (varies.time && *when != time));
            let loads = match kept {
                Some((_, loads)) => loads,
                None => {
                    let loads = integrate(elements, |&element| {
                        let element = &mesh.elements[element as usize];
                        with_cell!(problem, element, |cell| Kernel::new(&cell, field, time)
                            .source(density, index))
                    })?;
                    &mut kept.insert((time, loads.concat())).1
                }
            };
            let scale = scale_to(total, loads.as_flattened().iter().sum(), index, time)?;
            out.scales[index] = scale;
            for (&element, load) in elements.iter().zip(loads) {
                out.give(index, mesh.elements[element as usize].nodes(), &load.map(|heat| scale * heat));
            }
        }
        (Kind::Flux { density, total, .. }, Support::Faces(lists)) => {
            let mut sum = 0.0;
            let mut law = |state: &State, area: f64| {
                Range::Finite.check(who, "flux", density.at(state), state).inspect(|flux| sum += area * flux)
            };
            let all: Vec<[f64; 3]> = lists[0]
                .iter()
                .map(|patch| fluxes(patch, field, time, &mut law))
                .collect::<Result<_, _>>()?;
            let scale = scale_to(total, sum, index, time)?;
            for (patch, flux) in lists[0].iter().zip(all) {
                out.give_face(index, patch, flux.map(|flux| scale * flux));
            }
        }
        (Kind::NodeLoad { nodes, heat }, _) => {
            for &node in nodes {
                out.give(
                    index,
                    &[node],
                    &[Range::Finite.check(who, "load", heat.at(&at_node(node)), &at_node(node))?],
                );
            }
        }
        (Kind::Floating { nodes, heat }, _) => {
            if let Some(&node) = nodes.first() {
                out.give(
                    index,
                    &[node],
                    &[Range::Finite.check(who, "load", heat.at(&at_node(node)), &at_node(node))?],
                );
            }
        }
        (Kind::Convection { film, ambient, .. }, Support::Faces(lists)) => {
            let range = if problem.absolute { Range::NonNegative } else { Range::Finite };
            for patch in &lists[0] {
                let flux = fluxes(patch, field, time, |state, area| {
                    let film = Range::NonNegative.check(who, "film coefficient", film.at(state), state)?;
                    let ambient =
                        range.check(who, "absolute ambient temperature", ambient.at(state), state)?;
                    out.gross += area * film * ambient.abs();
                    Ok(film * (ambient - state.value))
                })?;
                out.give_face(index, patch, flux);
            }
        }
        (Kind::Radiation { surfaces, ambient }, Support::Faces(lists)) => {
            for (surface, patch) in
                surfaces.iter().zip(&*lists).flat_map(|(s, list)| list.iter().map(move |p| (s, p)))
            {
                let flux = fluxes(patch, field, time, |state, area| {
                    let emissivity =
                        Range::Fraction.check(who, "emissivity", surface.emissivity.at(state), state)?;
                    let ambient = Range::NonNegative.check(
                        who,
                        "absolute ambient temperature",
                        ambient.at(state),
                        state,
                    )?;
                    let emitted = emissivity * problem.stefan_boltzmann * state.value.max(0.0).powi(4);
                    out.gross += area * emitted;
                    Ok(emissivity * problem.stefan_boltzmann * ambient.powi(4) - emitted)
                })?;
                out.give_face(index, patch, flux);
            }
        }
        (Kind::Contact { conductance, .. }, Support::Links(links)) => {
            for link in links {
                let gap = link.gap(field, time);
                let state =
                    State { position: gap.position, time, value: 0.5 * (gap.values[0] + gap.values[1]) };
                let conductance =
                    Range::NonNegative.check(who, "conductance", (conductance.law)(&gap), &state)?;
                let heat = link.weight * conductance * (gap.values[0] - gap.values[1]);
                out.flows[index].carried += heat;
                out.flows[index].round_off += link.weight * conductance * f64::EPSILON * state.value.abs();
                for (side, gain) in [-heat, heat].into_iter().enumerate() {
                    let load = link.shapes[side].map(|shape| gain * shape);
                    link.nodes[side]
                        .iter()
                        .zip(load)
                        .for_each(|(&node, heat)| out.residual[node as usize] -= heat);
                    out.face_loads.push((link.faces[side], load));
                }
            }
        }
        (Kind::Enclosure(enclosure), Support::Cavity(cavity)) => {
            let radiance = cavity.radiance(problem, enclosure, field, time)?;
            let turnover = out.turnover;
            for (wall, flux) in cavity.walls.iter().zip(radiance.absorbed) {
                out.give_face(index, &wall.patch, flux);
            }
            // Walls that gain and walls that lose differ by what the ambient takes; the rest passes between them.
            let carried = (0.5 * (out.turnover - turnover - radiance.from_ambient.abs())).max(0.0);
            out.flows[index] = Flow { heat: radiance.from_ambient, carried, ..Flow::default() };
            out.turnover = turnover + radiance.from_ambient.abs();
            out.gross += radiance.emitted;
        }
        _ => {}
    }
    Ok(())
}
