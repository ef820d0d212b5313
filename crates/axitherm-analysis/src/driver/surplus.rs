//! Where in a mesh the error comes from, judged by what halving it has added to the field.

use std::collections::HashMap;

use axitherm_fem::{Corner, State, Surplus};
use axitherm_mesh::{Face, Point};

use crate::{Analysis, Frame, Outcome, View};

/// The energy of the error shrinks by this factor when a well-resolved cell is halved…
pub(super) const SMOOTH_CONTRACTION: f64 = 1.0 / 16.0;
/// …and by no less than this at a corner or in a layer that the cell does not resolve.
const ROUGH_CONTRACTION: f64 = 0.6;
/// Corners between very different materials converge more slowly still.
const SLOWEST_CONTRACTION: f64 = 0.85;
/// Measured at the edge of a held spot, where the contraction is ½.
const HIDDEN_PER_CONTRACTION: f64 = 6.0;
/// ∫ u′² ds · L for a cubic whose surplus is 1, halved since each side has half of its cell.
const CUBIC_ENERGY: f64 = 20.0;

/// The surplus of each coarse cell. In a transient, the largest of all steps, each weighted by how much it matters.
#[derive(Default)]
pub(super) struct Surpluses {
    pub(super) cells: Vec<Surplus>,
    /// The times at which outputs and extremes are read, rising.
    moments: Vec<f64>,
}

impl Surpluses {
    /// Empty, for each physics. The fine solve will take the same steps as this coarse one.
    pub(super) fn for_moments_of(coarse: &Outcome) -> [Self; 2] {
        let outputs = coarse.outputs.values().filter_map(|output| output.locus.time);
        let peaks = coarse.analyses.iter().flat_map(|analysis| analysis.peak_times.iter().copied());
        let mut moments: Vec<f64> = outputs.chain(peaks).collect();
        moments.sort_by(f64::total_cmp);
        [(); 2].map(|()| Self { cells: Vec::new(), moments: moments.clone() })
    }

    pub(super) fn take_step(&mut self, frame: &Frame) {
        let &[.., (before, _), (now, _)] = &frame.history.rows[..] else { return };
        let step = now - before;
        let next = self.moments.partition_point(|&moment| moment < now - 0.25 * step);
        let is_moment = self.moments.get(next).is_some_and(|&moment| moment <= now + 0.25 * step);
        // The error of a passing state matters as far as it lasts.
        let weight = if is_moment && !frame.view.solution.is_settling() {
            1.0
        } else {
            (4.0 * step / frame.end).sqrt().min(1.0)
        };
        if weight > 0.05 {
            self.take(&frame.view, weight);
        }
    }

    pub(super) fn take(&mut self, view: &View, weight: f64) {
        let field = view.field();
        self.cells.resize(view.problem.mesh.elements.len() / 4, Surplus::default());
        for (kept, cell) in self.cells.iter_mut().zip(0..) {
            let surplus = field.surplus(cell);
            for (kept, side) in kept.sides.iter_mut().zip(surplus.sides) {
                if weight * amplitude(side) > amplitude(*kept) {
                    *kept = side.map(|part| weight * part);
                }
            }
            kept.interior = kept.interior.max(weight * surplus.interior.abs());
        }
    }

    /// The error of interpolation in each element of the coarse mesh, or else of the fine one.
    pub(super) fn cell_errors(&self, of_coarse: bool) -> Vec<f64> {
        let largest =
            self.cells.iter().map(|cell| cell.sides.into_iter().map(amplitude).fold(cell.interior, f64::max));
        if of_coarse { largest.collect() } else { largest.flat_map(|surplus| [surplus / 8.0; 4]).collect() }
    }

    /// The share of each side of each coarse cell in the error.
    pub(super) fn indicators(&self, coarse: &Analysis) -> Vec<Indicator> {
        let problem = &coarse.problem;
        let mesh = &*problem.mesh;
        let corners = coarse.view().field().singular_corners();
        let jumps: Vec<Point> = corners
            .iter()
            .filter(|corner| corner.exponent == 0.0)
            .map(|corner| mesh.nodes[corner.node as usize])
            .collect();
        let at_corner: HashMap<u32, &Corner> = corners
            .iter()
            .flat_map(|corner| corner.elements.iter().map(move |&element| (element, corner)))
            .collect();
        let reach = 0.25 * coarse.extent();
        let mut indicators = Vec::new();
        for ((element, surplus), index) in mesh.elements.iter().zip(&self.cells).zip(0..) {
            let count = element.kind.corner_count();
            let corner = |corner: usize| mesh.nodes[element.corners()[corner % count] as usize];
            let centre =
                [0, 1].map(|axis| (0..count).map(|place| corner(place)[axis]).sum::<f64>() / count as f64);
            let diagonals =
                [[0, 2], [1, 3]].map(|[from, to]| [0, 1].map(|axis| corner(to)[axis] - corner(from)[axis]));
            let area = 0.5 * (diagonals[0][0] * diagonals[1][1] - diagonals[0][1] * diagonals[1][0]).abs();
            let value = element.nodes().iter().map(|&node| coarse.solution.value(node)).sum::<f64>()
                / element.nodes().len() as f64;
            let state = State { position: centre, time: coarse.solution.time, value };
            let k = problem.materials[element.region as usize]
                .conductivity
                .each_ref()
                .map(|k| k.at(&state).abs());
            // Round a jump of held values the surplus never shrinks, but its effect elsewhere does.
            let damping =
                jumps.iter().map(|&jump| distance(jump, centre) / reach).fold(1.0, f64::min).powi(2);
            for (side, &along) in surplus.sides.iter().enumerate().take(count) {
                let length = distance(corner(side), corner(side + 1));
                let radial_share = ((corner(side + 1)[0] - corner(side)[0]) / length).powi(2);
                let size = amplitude(along).max(surplus.interior);
                let plain = CUBIC_ENERGY * damping * size * size * area / (length * length);
                let mut indicator = Indicator {
                    face: Face { element: index, side: side as u8 },
                    length,
                    surplus: size,
                    plain,
                    energy: plain * (k[1] + (k[0] - k[1]) * radial_share) * problem.symmetry.sweep(centre[0]),
                    contraction: if amplitude(along) >= surplus.interior {
                        contraction(along)
                    } else {
                        SMOOTH_CONTRACTION
                    },
                    rougher_end: usize::from(along[1].abs() > along[0].abs()),
                };
                if let Some(corner) = at_corner.get(&index) {
                    let place =
                        element.corners().iter().position(|&node| node == corner.node).unwrap_or_default();
                    indicator.contraction =
                        indicator.contraction.max(0.25f64.powf(corner.exponent).min(SLOWEST_CONTRACTION));
                    // The far sides of the cell shrink with those that meet at the corner.
                    let ends = [side, (side + 1) % count];
                    indicator.rougher_end =
                        usize::from(ends[1] == place || (ends[0] != place && (ends[1] + 1) % count == place));
                }
                // Most of a rough cell's error shifts the field as a whole, and never shows in its surplus.
                let hidden = 1.0 + HIDDEN_PER_CONTRACTION * (indicator.contraction - SMOOTH_CONTRACTION);
                indicators.push(Indicator {
                    plain: hidden * indicator.plain,
                    energy: hidden * indicator.energy,
                    ..indicator
                });
            }
        }
        indicators
    }
}

/// The part of the error that halving one side of a cell would reduce.
#[derive(Clone, Copy)]
pub(super) struct Indicator {
    pub(super) face: Face,
    pub(super) length: f64,
    pub(super) surplus: f64,
    /// ∫ |∇e|² over the plane. It weighs all materials and radii alike, as the error of a value does.
    pub(super) plain: f64,
    /// ∫ k |∇e|² over the volume. Divided by the span of the field, it is about the error of a flow.
    pub(super) energy: f64,
    /// The factor by which both shrink when the side is halved.
    pub(super) contraction: f64,
    /// The end at which the field is less smooth.
    pub(super) rougher_end: usize,
}

/// The factor by which the error is taken to shrink when all sides are halved. Each side has its own, and adds a
/// geometric series to what is left.
pub(super) fn mean_contraction(indicators: &[Indicator], measure: fn(&Indicator) -> f64) -> f64 {
    let removed: f64 = indicators.iter().map(measure).sum();
    let left: f64 =
        indicators.iter().map(|own| measure(own) * own.contraction / (1.0 - own.contraction)).sum();
    if removed > 0.0 { left / (left + removed) } else { SMOOTH_CONTRACTION }
}

fn amplitude([first, second]: [f64; 2]) -> f64 {
    first.abs().max(second.abs())
}

/// A resolved field leaves a cubic surplus, which is odd along the side. The even part tells how slowly the higher
/// orders decay. Interpolants of x^½, x^⅔ and steep exponentials give a slope of 2.7; a solved field, being the best
/// fit, looks smoother than it is.
fn contraction([first, second]: [f64; 2]) -> f64 {
    let even_share =
        (first + second).powi(2) / (2.0 * (first * first + second * second)).max(f64::MIN_POSITIVE);
    // A surplus that is mostly even belongs to a symmetric hump, which is smooth.
    let roughness = even_share.min(2.0 * (1.0 - even_share).powi(2));
    (SMOOTH_CONTRACTION + 4.0 * roughness).min(ROUGH_CONTRACTION)
}

pub(super) fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}
