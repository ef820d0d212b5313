//! A problem made ready to evaluate, and the symmetric part of its Jacobian.

use std::array::from_fn;
use std::sync::Arc;

use axitherm_mesh::{Element, Point};
use rayon::prelude::*;

use crate::capacity::Capacity;
use crate::contact::{self, Link};
use crate::element::{MAX_NODES, with_cell};
use crate::enclosure::Cavity;
use crate::kernel::{self, Kernel, add_outer, restoring_slope};
use crate::linear::{Cliques, Matrix, Structure};
use crate::simd::vectorised;
use crate::surface::Patch;
use crate::unknowns::Unknowns;
use crate::{Coefficient, Conductance, Error, Gap, Kind, Problem, State, Surface, Workspace};

/// The quadrature of one condition.
pub(crate) enum Support {
    Nodes,
    /// The elements' loads, kept with their time while they hold.
    Volume(Option<(f64, Vec<kernel::Vector>)>),
    /// One list for each surface of the condition.
    Faces(Vec<Vec<Patch>>),
    Links(Vec<Link>),
    Cavity(Box<Cavity>),
}

pub(crate) struct System<'p> {
    pub(crate) problem: &'p Problem,
    pub(crate) unknowns: Unknowns,
    pub(crate) structure: Arc<Structure>,
    pub(crate) supports: Vec<Support>,
    pub(crate) capacities: Vec<Capacity>,
}

impl<'p> System<'p> {
    pub(crate) fn new(problem: &'p Problem, workspace: &mut Workspace) -> Result<Self, Error> {
        check_mesh(problem)?;
        let mut unknowns = Unknowns::new(problem);
        let mut supports: Vec<Support> =
            problem.conditions.iter().map(|c| support(problem, &c.kind)).collect();
        let known = std::mem::take(&mut workspace.views);
        let mut timings = crate::Timings::default();
        let cavities = || {
            let enclosures = problem.conditions.iter().enumerate().filter_map(|(index, condition)| {
                match &condition.kind {
                    Kind::Enclosure(enclosure) => Some((index, enclosure)),
                    _ => None,
                }
            });
            let timed = |(index, enclosure)| {
                timings.time("view factors", || Ok((index, Cavity::new(problem, index, enclosure, &known)?)))
            };
            enclosures.map(timed).collect::<Result<Vec<_>, Error>>()
        };
        let (structure, cavities) = rayon::join(
            || workspace.structure_for(unknowns.count, cliques(problem, &unknowns, &supports)),
            cavities,
        );
        workspace.timings.absorb(timings);
        unknowns.reorder(&structure.order);
        for (index, cavity) in cavities? {
            workspace.views.push(cavity.view.clone());
            supports[index] = Support::Cavity(Box::new(cavity));
        }
        if let Some(condition) =
            supports.iter().position(|s| matches!(s, Support::Links(links) if links.is_empty()))
        {
            return Err(Error::BadCondition {
                condition,
                reason: "its two sides do not face each other".into(),
            });
        }
        Ok(Self {
            problem,
            unknowns,
            structure,
            supports,
            capacities: problem.materials.iter().map(Capacity::new).collect(),
        })
    }

    /// Conduction, `shift` times the heat capacity, and how each condition resists a local rise.
    /// Radiation enters by its emission alone, which keeps the matrix sparse.
    /// Loads that grow with temperature enter only with `feedback`, since they may make it indefinite.
    pub(crate) fn tangent(
        &self,
        field: &[f64],
        time: f64,
        shift: f64,
        feedback: bool,
    ) -> Result<Matrix<'_>, Error> {
        const BATCH: usize = 1024;
        let (problem, mut matrix) = (self.problem, Matrix::zero(&self.structure));
        let stiffness = |elements: &[Element]| {
            vectorised(
                #[inline(always)]
                || {
                    let mut locals = Vec::with_capacity(elements.len());
                    for element in elements {
                        let (region, lumps) =
                            (element.region as usize, shift > 0.0 && problem.is_lumped(element));
                        let mut local = with_cell!(problem, element, |cell| {
                            let shift = if lumps { 0.0 } else { shift };
                            Kernel::new(&cell, field, time).stiffness(
                                &problem.materials[region],
                                region,
                                shift,
                            )?
                        });
                        if lumps {
                            let capacities =
                                problem.lumped_capacity(element, field, time).into_iter().enumerate();
                            capacities.for_each(|(node, capacity)| local[node][node] += shift * capacity);
                        }
                        locals.push(local);
                    }
                    Ok(locals)
                },
            )
        };
        // One batch is scattered, in order, while the next is integrated.
        let mut ready: (&[Element], Vec<Vec<kernel::Matrix>>) = (&[], Vec::new());
        for batch in problem.mesh.elements.chunks(BATCH).chain([&[][..]]) {
            let scatter = || {
                for (element, local) in ready.0.iter().zip(ready.1.iter().flatten()) {
                    self.add(&mut matrix, element.nodes(), local);
                }
            };
            let ((), next) =
                rayon::join(scatter, || batch.par_chunks(128).map(stiffness).collect::<Vec<_>>());
            ready = (batch, next.into_iter().collect::<Result<_, Error>>()?);
        }
        for (condition, support) in problem.conditions.iter().zip(&self.supports) {
            self.add_condition(&mut matrix, &condition.kind, support, field, time, feedback);
        }
        Ok(matrix)
    }

    fn add_condition(
        &self,
        matrix: &mut Matrix,
        kind: &Kind,
        support: &Support,
        field: &[f64],
        time: f64,
        feedback: bool,
    ) {
        let (problem, floor) = (self.problem, if feedback { f64::MIN } else { 0.0 });
        let emission = |surface: &Surface, state: &State| {
            4.0 * surface.emissivity.at(state).clamp(0.0, 1.0)
                * problem.stefan_boltzmann
                * state.value.max(0.0).powi(3)
        };
        let slope = |load: &Coefficient, state: &State| {
            restoring_slope(state.value, |value| load.at(&State { value, ..*state })).max(floor)
        };
        let mut film = |patch: &Patch, conductance: &dyn Fn(&State) -> f64| {
            let mut local = [[0.0; MAX_NODES]; MAX_NODES];
            for (point, state) in patch.states(field, time) {
                add_outer(&mut local, point.weight * conductance(&state), &point.shape);
            }
            self.add(matrix, &patch.nodes, &local);
        };
        match (kind, support) {
            (Kind::Flux { density, total: None, .. }, Support::Faces(lists))
                if density.dependence().value =>
            {
                lists[0].iter().for_each(|patch| film(patch, &|state| slope(density, state)));
            }
            (Kind::Convection { film: coefficient, ambient, .. }, Support::Faces(lists)) => {
                let conductance = |state: &State| {
                    let gain = |value| {
                        let state = State { value, ..*state };
                        coefficient.at(&state) * (ambient.at(&state) - value)
                    };
                    let secant = coefficient.at(state).max(0.0);
                    match (coefficient.dependence().value, feedback) {
                        (false, _) => secant,
                        (true, false) => secant.max(restoring_slope(state.value, gain)),
                        (true, true) => restoring_slope(state.value, gain),
                    }
                };
                lists[0].iter().for_each(|patch| film(patch, &conductance));
            }
            (Kind::Radiation { surfaces, .. }, Support::Faces(lists)) => {
                for (surface, patches) in surfaces.iter().zip(lists) {
                    patches.iter().for_each(|patch| film(patch, &|state| emission(surface, state)));
                }
            }
            (Kind::Enclosure(enclosure), Support::Cavity(cavity)) => {
                for wall in &cavity.walls {
                    film(&wall.patch, &|state| emission(&enclosure.surfaces[wall.surface], state));
                }
            }
            (Kind::Contact { conductance, .. }, Support::Links(links)) => {
                for link in links {
                    let mut local = [[0.0; MAX_NODES]; MAX_NODES];
                    let jump: [f64; 6] =
                        from_fn(|i| if i < 3 { link.shapes[0][i] } else { -link.shapes[1][i - 3] });
                    add_outer(
                        &mut local,
                        link.weight * contact_slope(conductance, link.gap(field, time)),
                        &jump,
                    );
                    self.add(matrix, link.nodes.as_flattened(), &local);
                }
            }
            (Kind::Source { elements, density, total: None }, _) if density.dependence().value => {
                for element in elements.iter().map(|&index| &problem.mesh.elements[index as usize]) {
                    let local = with_cell!(problem, element, |cell| Kernel::new(&cell, field, time)
                        .sink(density, floor));
                    self.add(matrix, element.nodes(), &local);
                }
            }
            (Kind::NodeLoad { nodes, heat } | Kind::Floating { nodes, heat }, _)
                if heat.dependence().value =>
            {
                for &node in
                    nodes.iter().take(if matches!(kind, Kind::Floating { .. }) { 1 } else { usize::MAX })
                {
                    let mut local = [[0.0; MAX_NODES]; MAX_NODES];
                    let state = State {
                        position: problem.mesh.nodes[node as usize],
                        time,
                        value: field[node as usize],
                    };
                    local[0][0] = slope(heat, &state);
                    self.add(matrix, &[node], &local);
                }
            }
            _ => {}
        }
    }

    fn add(&self, matrix: &mut Matrix, nodes: &[u32], local: &kernel::Matrix) {
        let unknowns: [u32; MAX_NODES] =
            from_fn(|i| nodes.get(i).map_or(0, |&node| self.unknowns.of_node[node as usize]));
        matrix.add(&unknowns[..nodes.len()], local);
    }
}

/// The steeper of the slopes that the two sides see, so that neither overshoots.
fn contact_slope(conductance: &Conductance, gap: Gap) -> f64 {
    let secant = (conductance.law)(&gap).max(0.0);
    if !conductance.dependence.value {
        return secant;
    }
    let side_slope = |side: usize| {
        restoring_slope(gap.values[side], |value| {
            let values = from_fn(|i| if i == side { value } else { gap.values[i] });
            (conductance.law)(&Gap { values, ..gap }) * (values[1 - side] - value)
        })
    };
    secant.max(side_slope(0)).max(side_slope(1))
}

fn check_mesh(problem: &Problem) -> Result<(), Error> {
    let elements = &problem.mesh.elements;
    if elements.is_empty()
        || elements.iter().any(|element| element.region as usize >= problem.materials.len())
    {
        return Err(Error::Incomplete);
    }
    let is_bad = |element: &&Element| with_cell!(problem, *element, |cell| !cell.is_valid(problem.symmetry));
    match elements.par_iter().with_min_len(1024).find_first(is_bad) {
        Some(element) => Err(Error::BadElement { position: problem.mesh.nodes[element.nodes()[0] as usize] }),
        None => Ok(()),
    }
}

fn support(problem: &Problem, kind: &Kind) -> Support {
    match kind {
        Kind::Source { .. } => Support::Volume(None),
        Kind::Flux { faces, .. } => Support::Faces(vec![Patch::all(problem, faces)]),
        Kind::Convection { faces, .. } => Support::Faces(vec![problem.film_patches(faces)]),
        Kind::Radiation { surfaces, .. } => {
            Support::Faces(surfaces.iter().map(|surface| Patch::all(problem, &surface.faces)).collect())
        }
        Kind::Contact { faces, .. } => Support::Links(contact::pair(problem, faces)),
        Kind::NodeLoad { .. } | Kind::Fixed { .. } | Kind::Floating { .. } | Kind::Enclosure(_) => {
            Support::Nodes
        }
    }
}

fn cliques(problem: &Problem, unknowns: &Unknowns, supports: &[Support]) -> Cliques {
    let (mesh, mut cliques) = (&*problem.mesh, Cliques::default());
    let centre = |element: u32| -> Point {
        let corners = mesh.elements[element as usize].corners();
        from_fn(|axis| {
            corners.iter().map(|&node| mesh.nodes[node as usize][axis]).sum::<f64>() / corners.len() as f64
        })
    };
    let unknown = |node: &u32| unknowns.of_node[*node as usize];
    for (index, element) in mesh.elements.iter().enumerate() {
        cliques.push(element.nodes().iter().map(unknown), centre(index as u32));
    }
    for support in supports {
        for link in if let Support::Links(links) = support { &links[..] } else { &[] } {
            cliques.push(link.nodes.as_flattened().iter().map(unknown), centre(link.faces[0].element));
        }
    }
    cliques
}
