//! Finds the worst point and the worst moment of each region.

use std::sync::Arc;

use axitherm_fem::elastic::{Measure, Singularity, Solution};
use axitherm_fem::{Coefficient, State, range_of};
use axitherm_mesh::{Mesh, Point};
use indexmap::IndexMap;

use super::{Criterion, Strengths, Stress, StressReader, StressValue, contacts};
use crate::{Estimate, Locus, View};

/// Round a singular point, this share of the narrower side of its region's box is left out of the region's peak.
const CLEARANCE: f64 = 0.05;

/// The radius that is left out round a singular point, in a region with these nodes.
pub(super) fn clearance(mesh: &Mesh, nodes: impl Iterator<Item = u32> + Clone) -> f64 {
    let [r, z] = [0, 1].map(|axis| range_of(nodes.clone().map(|node| mesh.nodes[node as usize][axis])));
    CLEARANCE * (r[1] - r[0]).min(z[1] - z[0])
}

pub(super) fn is_clear_of(mut tips: impl Iterator<Item = Point>, position: Point, clearance: f64) -> bool {
    tips.all(|tip| (tip[0] - position[0]).hypot(tip[1] - position[1]) >= clearance)
}

/// Takes each state of a run.
pub struct StressRecord {
    strengths: Vec<Strengths>,
    is_halved: bool,
    watches: Vec<Watch>,
}

/// One criterion of one region.
struct Watch {
    part: usize,
    criterion: Criterion,
    strength: Option<Coefficient>,
    /// Each node of the region, with an element that has it.
    nodes: Arc<[(u32, u32)]>,
    clearance: f64,
    /// At each time: the highest share of the strength, or with none the highest stress.
    series: Vec<[f64; 2]>,
    worst: Option<Worst>,
    /// The singular point with the highest stress so far.
    singularity: Option<(f64, Singularity)>,
}

struct Worst {
    step: usize,
    strength: f64,
    locus: Locus,
    solution: Arc<Solution>,
}

impl StressRecord {
    /// Takes the strengths of each region index.
    pub fn new(strengths: Vec<Strengths>, is_halved: bool) -> Self {
        Self { strengths, is_halved, watches: Vec::new() }
    }

    fn watch(&mut self, view: &View, solution: &Solution) {
        let mesh = &solution.body.mesh;
        let mut regions = IndexMap::<&str, (usize, Vec<(u32, u32)>)>::new();
        for (part, own) in view.parts.iter().enumerate() {
            regions.entry(&own.name).or_insert((part, Vec::new()));
        }
        for (element, index) in
            mesh.elements.iter().zip(0..).filter(|own| super::has_stress_at(solution, own.1))
        {
            let nodes = &mut regions[view.parts[element.region as usize].name.as_str()].1;
            nodes.extend(element.nodes().iter().map(|&node| (node, index)));
        }
        for (part, mut nodes) in regions.into_values().filter(|own| !own.1.is_empty()) {
            nodes.sort_unstable();
            nodes.dedup_by_key(|own| own.0);
            let clearance = clearance(mesh, nodes.iter().map(|own| own.0));
            let nodes: Arc<[_]> = nodes.into();
            let Strengths { yielding, tensile, compressive } = &self.strengths[part];
            let is_brittle = tensile.is_some() || compressive.is_some();
            let criteria = [
                (Criterion::VonMises, yielding, yielding.is_some() || !is_brittle),
                (Criterion::Tension, tensile, is_brittle),
                (Criterion::Compression, compressive, is_brittle),
            ];
            self.watches.extend(criteria.into_iter().filter(|own| own.2).map(|(criterion, strength, _)| {
                Watch {
                    part,
                    criterion,
                    strength: strength.clone(),
                    nodes: nodes.clone(),
                    clearance,
                    series: Vec::new(),
                    worst: None,
                    singularity: None,
                }
            }));
        }
    }

    /// Takes the stress of a field, if it has one.
    pub fn take(&mut self, view: &View) {
        let Some(solution) = &view.solution.stress else { return };
        if self.watches.is_empty() {
            self.watch(view, solution);
        }
        self.watches.iter_mut().for_each(|watch| watch.take(view, solution, self.is_halved));
    }

    /// Sums up the run. `last` is the field that is reported, and `others` the states in which outputs were read.
    /// `between_steps` may find a peak between the steps of a series, from the index of its highest.
    pub fn finish(
        mut self,
        last: &View,
        others: Vec<Arc<Solution>>,
        between_steps: impl Fn(&[[f64; 2]], usize) -> Option<f64>,
    ) -> Option<Stress> {
        let solution = last.solution.stress.clone()?;
        if self.watches.is_empty() {
            self.take(last);
        }
        let peaks = || self.watches.iter().filter_map(|watch| Some((watch, watch.worst.as_ref()?)));
        let mut values = Vec::new();
        for (watch, worst) in peaks() {
            let share = between_steps(&watch.series, worst.step).unwrap_or(watch.series[worst.step][1]);
            let singularity = watch.singularity.as_ref().map(|own| &own.1);
            values.push(StressValue {
                subject: last.parts[watch.part].name.clone(),
                material: last.parts[watch.part].material.clone(),
                criterion: watch.criterion,
                value: share.max(0.0) * worst.strength,
                strength: watch.strength.is_some().then_some(worst.strength),
                error: if singularity.is_some() { Estimate::Unbounded } else { Estimate::Unknown },
                locus: Locus {
                    time: (watch.series.len() > 1).then_some(worst.solution.time),
                    corner: singularity.map(|own| own.position),
                    singularity: singularity.map(|own| own.kind),
                    ..worst.locus
                },
            });
        }
        values.extend(contacts::values(last, &solution, self.is_halved));
        let rank =
            |(watch, worst): &(&Watch, &Worst)| (watch.strength.is_some(), watch.series[worst.step][1]);
        let worst = peaks().max_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal));
        Some(Stress {
            worst: worst.map_or(&solution, |own| &own.1.solution).clone(),
            moments: peaks()
                .map(|own| own.1.solution.clone())
                .chain(others)
                .chain([solution.clone()])
                .collect(),
            values,
            strengths: self.strengths,
            has_given_temperatures: false,
        })
    }
}

impl Watch {
    fn take(&mut self, view: &View, solution: &Arc<Solution>, is_halved: bool) {
        let mesh = &solution.body.mesh;
        let (measure, sign) = self.criterion.measure();
        let mut tips = Vec::new();
        for singularity in &solution.singularities {
            for &(element, corner) in &singularity.elements {
                let node = mesh.elements[element as usize].nodes()[corner];
                if self.nodes.binary_search_by_key(&node, |own| own.0).is_err() {
                    continue;
                }
                tips.push(singularity.position);
                let stress = solution.at_node(Measure::VonMises, node);
                if self.singularity.as_ref().is_none_or(|known| stress > known.0) {
                    self.singularity = Some((stress, singularity.clone()));
                }
            }
        }
        let mut best: Option<((bool, f64), f64, u32, u32)> = None;
        for &(node, element) in self.nodes.iter() {
            let position = mesh.nodes[node as usize];
            let state = State { position, time: solution.time, value: solution.temperatures[node as usize] };
            // A formula that falls below zero leaves no strength at all.
            let strength = self.strength.as_ref().map_or(1.0, |own| own.at(&state).max(1.0));
            let share = sign * solution.at_node(measure, node) / strength;
            if best.is_none_or(|best| (true, share) > best.0) {
                let is_clear = is_clear_of(tips.iter().copied(), position, self.clearance);
                best = best.filter(|best| best.0 >= (is_clear, share)).or(Some((
                    (is_clear, share),
                    strength,
                    node,
                    element,
                )));
            }
        }
        let Some(((_, share), strength, node, element)) = best else { return };
        if self.worst.as_ref().is_none_or(|worst| share > self.series[worst.step][1]) {
            let reader = StressReader { solution, measure, units: view.units, is_halved };
            let locus = reader.locus(element, mesh.nodes[node as usize]);
            self.worst = Some(Worst { step: self.series.len(), strength, locus, solution: solution.clone() });
        }
        self.series.push([solution.time, share]);
    }
}
