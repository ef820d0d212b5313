//! Chooses the sides to halve.

use std::collections::{HashMap, HashSet};

use axitherm_fem::Sample;
use axitherm_fem::terms::{Enclosure, PressedContact};
use axitherm_mesh::{Face, Halvings, Subdivision};

use super::displacements::sides_to_halve;
use super::indicator::{Indicator, SMOOTH_CONTRACTION};
use super::monitors::Scales;
use super::pass::Pass;
use super::verdicts::{Verdict, Verdicts};
use crate::{Analysis, Nature, Physics};

/// The next pass aims at this share of the goal, so that it is likely to be the last.
const AIM: f64 = 0.4;
/// One pass is not trusted to foresee a larger reduction of the error.
const MOST_REDUCTION: f64 = 200.0;
/// A side whose error shrinks by less than this on halving is graded towards one end.
const ROUGH: f64 = 0.22;
/// The most halvings in one pass, for a smooth side and towards the end of a rough one.
const MOST_HALVINGS: [u8; 2] = [2, 6];

pub(super) enum Refined {
    Cells {
        cells: Subdivision,
        /// Whether radiation facets are a large part of the error.
        needs_facets: bool,
    },
    TooManyNodes,
    TooManyFacets,
    /// No value of this analysis is failing, or no side can be halved.
    Nothing,
}

/// One side's share of an error.
#[derive(Clone, Copy)]
struct Share {
    face: Face,
    error: f64,
    contraction: f64,
    /// The end to grade towards; none to halve evenly.
    towards: Option<usize>,
}

impl Share {
    fn new(indicator: &Indicator, error: f64, has_front: bool) -> Self {
        let towards = (indicator.contraction > ROUGH && !has_front).then_some(indicator.rougher_end);
        Self { face: indicator.face, error, contraction: indicator.contraction, towards }
    }
}

type Demands = HashMap<Face, Halvings>;

/// Refines the cells of one analysis. Each of `stalls` earlier passes that did not help makes it bolder.
pub(super) fn refine(
    pass: &Pass,
    verdicts: &Verdicts,
    physics: Physics,
    stalls: u32,
    max_nodes: usize,
) -> Refined {
    let fine = pass.fine.as_ref().and_then(|fine| fine.analysis(physics));
    let (Some(cells), Some(fine)) = (pass.coarse_resolution.cells(physics), fine) else {
        return Refined::Nothing;
    };
    let indicators = &verdicts.indicators[physics as usize];
    let is_own = |verdict: &&Verdict| verdict.monitor.nature.physics().is_none_or(|own| own == physics);
    let failing: Vec<&Verdict> = verdicts.unsettled().filter(is_own).collect();
    let excess = |is_kind: fn(&Nature) -> bool| {
        let of_verdict = |verdict: &&Verdict| {
            let error = match is_kind(&verdict.monitor.nature) {
                _ if stalls > 0 => verdict.in_space,
                true => spread_error(verdict),
                false => 0.0,
            };
            error / (verdict.allowed - verdict.in_time).max(0.6 * verdict.allowed)
        };
        failing.iter().map(of_verdict).fold(0.0, f64::max)
    };
    let of_values =
        excess(|nature| !matches!(nature, Nature::Flow(_) | Nature::Integral(_)) && !nature.is_mechanical());
    let of_flows = excess(|nature| !matches!(nature, Nature::Value(_)) && !nature.is_mechanical());
    // Where a contact follows its pressure, the error of the stress is in every value.
    let is_coupled = fine.problem.conditions.iter().any(|own| own.downcast::<PressedContact>().is_some());
    let of_stresses = excess(if is_coupled {
        |_| true
    } else {
        |nature| nature.is_mechanical() || nature.physics().is_none()
    });
    let on_displacements = verdicts.of_displacements.iter().filter(|_| fine.stress.is_some());

    let scales = Scales::of(fine);
    // A front is rough wherever it happens to be, and needs small cells all along its way.
    let has_front = pass.surpluses[physics as usize].has_front;
    let on_facets = facet_shares(fine, scales.flow);
    let on_potentials: Vec<Share> = verdicts.of_potentials[physics as usize]
        .iter()
        .map(|own| Share::new(own, own.energy, false))
        .collect();
    let shares = |relative: &dyn Fn(&Indicator) -> f64| -> Vec<Share> {
        let of_field =
            indicators.iter().map(|indicator| Share::new(indicator, relative(indicator), has_front));
        let of_terms = on_facets.iter().chain(&on_potentials).copied();
        of_field.chain(of_terms).filter(|share| share.error.is_finite()).collect()
    };
    let measures = [
        (shares(&|indicator| indicator.plain / scales.span.powi(2)), of_values),
        (shares(&|indicator| indicator.energy / (scales.span * scales.flow)), of_flows),
        // A weak current has a resistance too, whose error the temperature's would hide.
        (on_potentials.clone(), excess(|nature| matches!(nature, Nature::Integral(_)))),
        (on_displacements.map(|own| Share::new(own, own.energy, false)).collect(), of_stresses),
    ];
    let total = |shares: &[Share]| shares.iter().map(|share| share.error).sum::<f64>();
    let needs_facets =
        !on_facets.is_empty() && (stalls > 0 || total(&on_facets) > 0.3 * total(&measures[1].0));
    let grouped = fine.solution.enclosures.iter().filter(|enclosure| enclosure.facets < enclosure.faces);
    let most_grouped = grouped.map(|enclosure| enclosure.facets).max();
    if needs_facets && most_grouped.is_some_and(|facets| 2 * facets > Enclosure::MOST_FACETS) {
        return Refined::TooManyFacets;
    }

    // If the mesh that would meet the goal is too large, a smaller gain may still fit.
    let mut result = Refined::Nothing;
    for most_reduction in [MOST_REDUCTION, 16.0, 4.0, 2.0, 1.3] {
        let mut demands = Demands::new();
        for (shares, excess) in measures.iter().filter(|(_, excess)| *excess > AIM) {
            reduce(shares, (excess / AIM * 2f64.powi(stalls as i32)).min(most_reduction), &mut demands);
        }
        for verdict in failing.iter().filter(|_| most_reduction > 2.0) {
            if let Nature::Mechanical(measure) | Nature::MechanicalPeak(measure) = verdict.monitor.nature {
                let is_peak = matches!(verdict.monitor.nature, Nature::MechanicalPeak(_));
                let allowed = AIM * verdict.allowed * verdict.monitor.strength;
                for (face, count) in sides_to_halve(fine, (measure, is_peak), &verdict.monitor.locus, allowed)
                {
                    demand(&mut demands, face, [count; 2]);
                }
                continue;
            }
            resolve_point(verdict, fine, indicators, &mut demands);
            if let (Nature::GradientPeak(_), Some(coarse)) =
                (&verdict.monitor.nature, pass.coarse.analysis(physics))
            {
                resolve_rival_peaks(verdict, coarse, fine, &mut demands);
            }
        }
        keep_triangles_whole(fine, &mut demands);
        let mut refined = Subdivision::clone(cells);
        if !(refined.refine(demands) || (needs_facets && most_grouped.is_some())) {
            return result;
        }
        if refined.nodes_when_halved() <= max_nodes {
            return Refined::Cells { cells: refined, needs_facets };
        }
        result = Refined::TooManyNodes;
    }
    result
}

/// The part of a value's error that does not arise in the element that it is read from, and needs the rest of the mesh.
fn spread_error(verdict: &Verdict) -> f64 {
    let Verdict { monitor, in_space, from_afar, .. } = verdict;
    let local = monitor.locus.interpolation_error;
    match *from_afar {
        // An error that neither part explains may come from anywhere.
        Some(from_afar) if local + from_afar > 0.5 * in_space => from_afar,
        _ if monitor.nature.is_mechanical() && local > 0.7 * in_space => 0.0,
        _ if matches!(monitor.nature, Nature::Value(_)) && local > 0.4 * in_space => 0.0,
        _ => *in_space,
    }
}

/// The errors that terms report on faces of the fine mesh, as shares of the coarse sides.
fn facet_shares(fine: &Analysis, flow: f64) -> Vec<Share> {
    let mut by_side = std::collections::BTreeMap::<Face, [f64; 2]>::new();
    for &(Face { element, side }, heat) in &fine.solution.face_errors {
        // The child that holds a side's first corner has its first half.
        let half = usize::from(element % 4 != u32::from(side));
        by_side.entry(Face { element: element / 4, side }).or_default()[half] += 4.0 * heat / flow;
    }
    let share = |(face, [first, second]): (Face, [f64; 2])| {
        let towards = (first.max(second) > 8.0 * first.min(second)).then_some(usize::from(second > first));
        Share {
            face,
            error: first + second,
            contraction: if towards.is_some() { 0.5 } else { 0.25 },
            towards,
        }
    };
    by_side.into_iter().map(share).collect()
}

/// Halves the sides with the largest errors, until their sum is expected to have fallen by a factor.
fn reduce(shares: &[Share], reduction: f64, demands: &mut Demands) {
    let halvings = |share: &Share, threshold: f64| {
        // An even halving leaves several sides, which divide what is left between them.
        let each = share.contraction * if share.towards.is_some() { 1.0 } else { 0.25 };
        let most = MOST_HALVINGS[usize::from(share.towards.is_some())];
        (0..most).take_while(|&done| share.error * each.powi(done.into()) > threshold).count() as u8
    };
    let left = |share: &Share, threshold: f64| {
        let contraction = if share.towards.is_some() {
            share.contraction
        } else {
            share.contraction.min(4.0 * SMOOTH_CONTRACTION)
        };
        share.error * contraction.powi(halvings(share, threshold).into())
    };
    let sum = |threshold: f64| shares.iter().map(|share| left(share, threshold)).sum::<f64>();
    // Nothing is gained by going far below what the limits on halving leave anyway.
    let target = (sum(f64::INFINITY) / reduction).max(1.5 * sum(0.0));
    let largest = shares.iter().map(|share| share.error).fold(0.0, f64::max);
    let mut thresholds = (1..80).map(|step| largest * 0.6f64.powi(step));
    let threshold = thresholds.find(|&threshold| sum(threshold) <= target).unwrap_or(0.5 * largest);
    for share in shares {
        let count = halvings(share, threshold);
        let mut wanted = [if share.towards.is_some() { count.min(1) } else { count }; 2];
        wanted[share.towards.unwrap_or(0)] = count;
        demand(demands, share.face, wanted);
    }
}

/// Halves the sides whose own error of interpolation spoils a value at a point.
fn resolve_point(verdict: &Verdict, fine: &Analysis, indicators: &[Indicator], demands: &mut Demands) {
    let Some(element) = verdict.monitor.locus.element else { return };
    let field = fine.view().field();
    let elements = &fine.problem.mesh.elements;
    let quarters = |cell: u32| &elements[4 * cell as usize..][..4];
    let nodes: HashSet<u32> =
        quarters(element / 4).iter().flat_map(|quarter| quarter.corners()).copied().collect();
    let is_near = |cell: u32| {
        quarters(cell).iter().flat_map(|quarter| quarter.corners()).any(|node| nodes.contains(node))
    };
    let steepness = |element: u32| {
        field.at_nodes(element).map(|sample| sample.gradient[0].hypot(sample.gradient[1])).fold(0.0, f64::max)
    };
    let peak = steepness(element);
    let is_peak = matches!(verdict.monitor.nature, Nature::GradientPeak(_));
    let region = elements[element as usize].region;
    for indicator in indicators {
        let (excess, order) = match verdict.monitor.nature {
            Nature::Value(_) => {
                let Face { element, side } = indicator.face;
                let shift =
                    fine.problem.mesh.arc_error(Face { element: 4 * element + u32::from(side), side });
                ((indicator.surplus / 8.0 + shift * peak) / verdict.allowed, 3.0)
            }
            _ => (
                8.0 / 3.0 * indicator.surplus
                    / indicator.length
                    / peak
                    / (verdict.allowed / verdict.monitor.scale),
                2.0,
            ),
        };
        let cell = indicator.face.element;
        // As the mesh changes, the peak may move to any place that is nearly as steep.
        let is_rival = || {
            let own = (0..4).map(|quarter| steepness(4 * cell + quarter)).fold(0.0, f64::max);
            is_peak && quarters(cell)[0].region == region && (0.8..1.001).contains(&(own / peak))
        };
        if excess > AIM && (is_near(cell) || is_rival()) {
            let count = ((excess / AIM).log2() / order).ceil() as u8;
            let mut wanted = [count.min(MOST_HALVINGS[0]); 2];
            if indicator.contraction > ROUGH && count > MOST_HALVINGS[0] {
                wanted = [1; 2];
                wanted[indicator.rougher_end] = (2 * count.min(8)).min(MOST_HALVINGS[1]);
            }
            demand(demands, indicator.face, wanted);
        }
    }
}

/// Halves the cells near a gradient's peak whose gradient changed too much, though no side's surplus says why. Their
/// shape or their curved side is then the cause.
fn resolve_rival_peaks(verdict: &Verdict, coarse: &Analysis, fine: &Analysis, demands: &mut Demands) {
    // The last field of a transient need not be the one that was read.
    let Some(element) = verdict.monitor.locus.element.filter(|_| verdict.monitor.locus.time.is_none()) else {
        return;
    };
    let [coarse_field, fine_field] = [coarse, fine].map(|analysis| analysis.view().field());
    let steepness = |sample: Sample| sample.gradient[0].hypot(sample.gradient[1]);
    let peak = fine_field.at_nodes(element).map(steepness).fold(0.0, f64::max);
    let allowed = peak * verdict.allowed / verdict.monitor.scale;
    let region = fine.problem.mesh.elements[element as usize].region;
    for (cell, index) in
        coarse.problem.mesh.elements.iter().zip(0..).filter(|(cell, _)| cell.region == region)
    {
        let corners = cell.kind.corner_count();
        let changes =
            coarse_field.at_nodes(index).take(corners).enumerate().filter_map(|(corner, before)| {
                let after = steepness(fine_field.at_nodes(4 * index + corner as u32).nth(corner)?);
                let before = steepness(before);
                // Only a corner that could be the peak of either solve matters.
                (before.max(after) > peak - allowed && after <= 1.001 * peak)
                    .then_some((after - before).abs())
            });
        let faces = || (0..corners as u8).map(|side| Face { element: index, side });
        if changes.fold(0.0, f64::max) > 2.0 * AIM * allowed
            && (corners == 3 || faces().all(|face| !demands.contains_key(&face)))
        {
            faces().for_each(|face| demand(demands, face, [1; 2]));
        }
    }
}

/// Cuts a triangle evenly unless it is graded towards a layer or a corner, since that keeps its angles.
fn keep_triangles_whole(fine: &Analysis, demands: &mut Demands) {
    let cells: HashSet<u32> = demands.keys().map(|face| face.element).collect();
    for element in cells
        .into_iter()
        .filter(|&cell| fine.problem.mesh.elements[4 * cell as usize].kind.corner_count() == 3)
    {
        let faces = [0, 1, 2].map(|side| Face { element, side });
        let wanted = faces.map(|face| demands.get(&face).copied().unwrap_or_default());
        let count = wanted.as_flattened().iter().copied().max().unwrap_or(0);
        if count <= MOST_HALVINGS[0] {
            faces.into_iter().for_each(|face| demand(demands, face, [count; 2]));
        }
    }
}

fn demand(demands: &mut Demands, face: Face, [start, end]: Halvings) {
    if start.max(end) > 0 {
        let known = demands.entry(face).or_default();
        *known = [known[0].max(start), known[1].max(end)];
    }
}
