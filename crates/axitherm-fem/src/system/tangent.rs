//! The symmetric part of the Jacobian: conduction, storage and every term.

use axitherm_mesh::Element;
use rayon::prelude::*;

use super::System;
use crate::Error;
use crate::assembly::Tangent;
use crate::element::with_cell;
use crate::kernel::{self, Kernel};
use crate::linear::Matrix;
use crate::simd::vectorised;
use crate::space::Iterate;

impl System<'_> {
    /// Conduction, `shift` times the heat capacity, and how each condition resists a local rise.
    /// Loads that grow with temperature enter only with `feedback`, since they may make it indefinite.
    pub(crate) fn tangent(
        &self,
        field: &[f64],
        time: f64,
        shift: f64,
        feedback: bool,
    ) -> Result<Matrix<'_>, Error> {
        const BATCH: usize = 1024;
        let problem = self.problem;
        let space = problem.space();
        let mut tangent = Tangent {
            matrix: Matrix::zero(&self.structure),
            unknown_of_node: &self.unknowns.of_node,
            feedback,
        };
        let stiffness = |elements: &[Element]| {
            vectorised(
                #[inline(always)]
                || {
                    let mut locals = Vec::with_capacity(elements.len());
                    for element in elements {
                        let (region, lumps) =
                            (element.region as usize, shift > 0.0 && space.is_lumped(element));
                        let mut local = with_cell!(problem, element, |cell| {
                            let shift = if lumps { 0.0 } else { shift };
                            Kernel::new(&cell, field, time).stiffness(
                                &problem.materials[region],
                                region,
                                shift,
                            )?
                        });
                        if lumps {
                            let capacities = space
                                .lumped_capacity(element, &problem.materials[region], field, time)
                                .into_iter()
                                .enumerate();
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
                    tangent.add(element.nodes(), local);
                }
            };
            let ((), next) =
                rayon::join(scatter, || batch.par_chunks(128).map(stiffness).collect::<Vec<_>>());
            ready = (batch, next.into_iter().collect::<Result<_, Error>>()?);
        }
        for integrator in &self.integrators {
            integrator.tangent(&Iterate { space, values: field, time }, &mut tangent);
        }
        Ok(tangent.matrix)
    }
}
