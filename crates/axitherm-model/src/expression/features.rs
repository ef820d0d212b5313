//! Finds the pulses of a load in time, however short they are beside the run.
//!
//! Where a load only rises or only falls, the ends of a step show the change, and the step's error sees it. So a
//! step can pass over nothing but a crest or a trough. The run is halved until the bounds show that samples miss
//! none, and they are then read from the samples.

use std::collections::BinaryHeap;

use axitherm_fem::Sweep;

use super::bounds::Interval;
use super::functions::Function;
use super::{Expression, TEMPERATURE, TIME};

/// A bump lower than this share of a load's span is no feature.
const LEAST_HEIGHT: f64 = 1e-6;
/// A search that runs out of samples has failed if it may have missed this share of the span.
const MOST_MISSED: f64 = 1e-3;
/// The samples for one signal, and for one whose features move through its box.
const MOST_SAMPLES: [usize; 2] = [2_000_000, 100_000];
const MOST_TURNS: usize = 200_000;
const FIRST_PARTS: f64 = 61.0;
/// As a share of the run, the distance that clears the round-off in a breakpoint.
const NUDGE: f64 = 4e-12;
/// Enough to place a time to nine digits of its feature's length.
const BISECTIONS: usize = 32;

/// The ranges of r, z and T over which a load is watched.
pub(crate) type Window = [Interval; 3];

/// A stretch over which a load only rises or only falls.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flank {
    /// Its start and end.
    pub(crate) span: Interval,
    /// When it is half done.
    pub(crate) middle: f64,
    /// Twice the time that the middle half of the change takes.
    pub(crate) duration: f64,
    /// As a share of the load's span.
    pub(crate) height: f64,
}

/// A crest or a trough.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Turn {
    pub(crate) time: f64,
    /// When the flank that leads to it starts.
    pub(crate) start: f64,
    /// That of its steeper flank.
    pub(crate) duration: f64,
    /// The time between the middles of its flanks.
    pub(crate) width: f64,
}

#[derive(Default)]
pub(crate) struct Features {
    pub(crate) turns: Vec<Turn>,
    /// Those that are short beside the time between their breakpoints.
    pub(crate) flanks: Vec<Flank>,
}

impl Expression {
    /// Whether time and another variable meet inside a function, so that a feature's time depends on the place.
    pub(crate) fn has_moving_features(&self) -> bool {
        match self {
            _ if !self.uses(TIME) || !(self.uses_position() || self.uses(TEMPERATURE)) => false,
            Self::Call(Function::Add | Function::Subtract | Function::Multiply | Function::If, arguments) => {
                arguments.iter().any(Self::has_moving_features)
            }
            Self::Call(Function::Divide, arguments) if !arguments[1].uses(TIME) => {
                arguments[0].has_moving_features()
            }
            _ => true,
        }
    }
}

impl Features {
    /// Adds those of a load's lowest and highest value in a window. `landmarks` are the start, the load's
    /// breakpoints and the end. None if there are too many to list.
    pub(crate) fn add(&mut self, load: &Expression, window: Window, landmarks: &[f64]) -> Option<()> {
        let end = *landmarks.last()?;
        let is_point = window.iter().all(|[low, high]| low == high);
        let signal =
            Signal { load, window, is_point, is_envelope: !is_point && load.has_moving_features(), end };
        let pieces = landmarks.array_windows().map(|[from, to]| [from + NUDGE * end, to - NUDGE * end]);
        let pieces: Vec<Interval> = pieces.filter(|[from, to]| from < to).collect();
        let (samples, missed) = signal.samples(&pieces);
        for side in 0..if is_point { 1 } else { 2 } {
            let values = samples.iter().map(|(time, range)| [*time, range[side]]);
            let values: Vec<[f64; 2]> = values.filter(|sample| sample[1].is_finite()).collect();
            let [low, high] = super::bounds::hull(&values.iter().map(|sample| sample[1]).collect::<Vec<_>>());
            let has_failed = high > low && missed > MOST_MISSED * (high - low);
            // The bounds over a window may be loose, but the same load is also watched at a point.
            if has_failed && (is_point || (missed.is_finite() && !signal.is_envelope)) {
                return None;
            }
            let least = (LEAST_HEIGHT * (high - low)).max(1e-13 * high.max(-low));
            let least = if has_failed { least } else { least.max(2.0 * missed) };
            for &[from, to] in &pieces {
                let first = values.partition_point(|sample| sample[0] < from);
                let samples = &values[first..values.partition_point(|sample| sample[0] <= to)];
                let trace = Trace { samples, value: &|time| signal.at(time)[side] };
                self.read(&trace, least, high - low)?;
            }
        }
        Some(())
    }

    fn read(&mut self, trace: &Trace, least_height: f64, span: f64) -> Option<()> {
        let [first, .., last] = *trace.samples else { return Some(()) };
        let extremes = trace.extremes(least_height);
        if self.turns.len() + extremes.len() > MOST_TURNS {
            return None;
        }
        let mut flanks = Vec::new();
        for (index, &[from, to]) in extremes.array_windows().enumerate() {
            let when = |share: f64| trace.crossing([from, to], from[1] + share * (to[1] - from[1]));
            let duration = 2.0 * (when(0.75) - when(0.25)).abs();
            let height = (to[1] - from[1]).abs() / span;
            // A slow flank that a breakpoint or the end cuts short is judged by its slope.
            let is_cut = index == 0 || index + 2 == extremes.len();
            let duration = if is_cut { duration / height } else { duration };
            flanks.push(Flank { span: [from[0], to[0]], middle: when(0.5), duration, height });
        }
        for (index, &[before, top, after]) in extremes.array_windows().enumerate() {
            // The very top is ill defined on a plateau, but the middle of a level just under it is not.
            let drop = (top[1] - before[1]).abs().min((top[1] - after[1]).abs());
            let level = top[1] - 0.01 * drop.copysign(top[1] - before[1]);
            let time = 0.5 * (trace.crossing([before, top], level) + trace.crossing([top, after], level));
            flanks[index].span[1] = time;
            flanks[index + 1].span[0] = time;
            let [rise, fall] = [flanks[index], flanks[index + 1]];
            self.turns.push(Turn {
                time,
                start: rise.span[0],
                duration: rise.duration.min(fall.duration),
                width: fall.middle - rise.middle,
            });
        }
        self.flanks.extend(flanks.into_iter().filter(|flank| flank.duration < 0.7 * (last[0] - first[0])));
        Some(())
    }
}

/// The range of a load over a window, as a function of time.
struct Signal<'a> {
    load: &'a Expression,
    window: Window,
    is_point: bool,
    /// Whether features move through the window. The range then changes only as they enter and leave.
    is_envelope: bool,
    end: f64,
}

/// A time, and the range then.
type Sample = (f64, Interval);

impl Signal<'_> {
    fn sweep(&self, [from, to]: Interval) -> Sweep {
        let [r, z, temperature] = self.window;
        Sweep { ranges: [r, z, [from, to], temperature], travel: [0.0, 0.0, to - from, 0.0] }
    }

    fn at(&self, time: f64) -> Interval {
        let [r, z, temperature] = self.window;
        if self.is_point {
            [self.load.at(&[r[0], z[0], time, temperature[0]]); 2]
        } else {
            self.load.variation(&self.sweep([time; 2])).range
        }
    }

    /// The height of what may hide between two samples.
    fn hidden(&self, (from, before): Sample, (to, after): Sample) -> f64 {
        let is_unbounded = |range: Interval| !(range[0] + range[1]).is_finite();
        if to - from < NUDGE * self.end || (is_unbounded(before) && is_unbounded(after)) {
            return 0.0;
        }
        let variation = self.load.variation(&self.sweep([from, to]));
        let [low, high] = variation.range;
        if !self.is_envelope {
            return variation.roughness;
        }
        // Between a time when a feature is in the window and one when it is not, it may come and go again.
        let change = (before[0] - after[0]).abs().max((before[1] - after[1]).abs());
        let beyond = (high - before[1].max(after[1])).max(before[0].min(after[0]) - low);
        variation.roughness.min(if change > 0.2 * (high - low) { beyond.max(change) } else { beyond })
    }

    /// Samples in order of time, and the height of what they may still miss.
    fn samples(&self, pieces: &[Interval]) -> (Vec<Sample>, f64) {
        let mut samples: Vec<Sample> = Vec::new();
        // The bits of a positive number sort as the number does.
        let gap = |samples: &[Sample], from: usize, to: usize| {
            (self.hidden(samples[from], samples[to]).max(0.0).abs().to_bits(), from, to)
        };
        let mut gaps = BinaryHeap::new();
        for &[from, to] in pieces {
            let count = (FIRST_PARTS * (to - from) / self.end).ceil().max(2.0);
            for part in 0..=count as u32 {
                let time = (from + (to - from) * f64::from(part) / count).min(to);
                samples.push((time, self.at(time)));
                gaps.extend((part > 0).then(|| gap(&samples, samples.len() - 2, samples.len() - 1)));
            }
        }
        let most = samples.len() + MOST_SAMPLES[usize::from(self.is_envelope)];
        let mut seen = [f64::INFINITY, f64::NEG_INFINITY];
        let mut counted = 0;
        let mut missed = 0.0;
        let mut middles = Vec::new();
        while let Some((bits, from, to)) = gaps.pop() {
            for value in
                samples[counted..].iter().flat_map(|sample| sample.1).filter(|value| value.is_finite())
            {
                seen = [seen[0].min(value), seen[1].max(value)];
            }
            counted = samples.len();
            let hidden = f64::from_bits(bits);
            let time = 0.5 * (samples[from].0 + samples[to].0);
            // A window's own spread is no measure of what changes in time.
            let spread = Some(samples[from].1[1] - samples[from].1[0]).filter(|spread| spread.is_finite());
            let span = (seen[1] - seen[0] - spread.unwrap_or(0.0)).max(0.0);
            if hidden <= 0.1 * LEAST_HEIGHT * span {
                // A smooth stretch may still turn.
                middles.push((time, self.at(time)));
                continue;
            }
            if samples.len() >= most {
                missed = hidden;
                break;
            }
            samples.push((time, self.at(time)));
            gaps.extend([gap(&samples, from, counted), gap(&samples, counted, to)]);
        }
        samples.extend(middles);
        samples.sort_by(|a, b| a.0.total_cmp(&b.0));
        (samples, missed)
    }
}

/// A function between two breakpoints, with samples of time and value that miss none of its turns.
struct Trace<'a> {
    samples: &'a [[f64; 2]],
    value: &'a dyn Fn(f64) -> f64,
}

impl Trace<'_> {
    /// The points between which it rises and falls in turn, each time by more than `least_height`.
    fn extremes(&self, least_height: f64) -> Vec<[f64; 2]> {
        let value = |index: usize| self.samples[index][1];
        let mut places = vec![0];
        let mut direction = 0.0;
        for index in 1..self.samples.len() {
            let last = places.len() - 1;
            let change = value(index) - value(places[last]);
            if change * direction > 0.0 {
                places[last] = index;
            } else if change.abs() > least_height {
                places.push(index);
                direction = change.signum();
            }
        }
        if places.len() > MOST_TURNS {
            return places.into_iter().map(|index| self.samples[index]).collect();
        }
        let refined = |(count, &index): (usize, &usize)| match count {
            _ if count == 0 || count + 1 == places.len() => self.samples[index],
            _ => self.top(index, (value(index) - value(places[count - 1])).signum()),
        };
        places.iter().enumerate().map(refined).collect()
    }

    /// The highest point beside a sample; with a `sign` of -1, the lowest.
    fn top(&self, index: usize, sign: f64) -> [f64; 2] {
        let [mut from, mut to] = [index - 1, index + 1].map(|index| self.samples[index][0]);
        let mut best = self.samples[index];
        for _ in 0..BISECTIONS {
            let is_left = best[0] - from > to - best[0];
            let time = best[0] + 0.382 * (if is_left { from } else { to } - best[0]);
            let value = (self.value)(time);
            let is_better = sign * value > sign * best[1];
            let bound = if is_left == is_better { &mut to } else { &mut from };
            *bound = if is_better { std::mem::replace(&mut best, [time, value])[0] } else { time };
        }
        best
    }

    /// When it passes a level between two successive extremes.
    fn crossing(&self, [from, to]: [[f64; 2]; 2], level: f64) -> f64 {
        let is_before = |value: f64| (value < level) == (from[1] < to[1]);
        let first = self.samples.partition_point(|sample| sample[0] <= from[0]);
        let inside =
            &self.samples[first..self.samples.partition_point(|sample| sample[0] < to[0]).max(first)];
        let passed = inside.partition_point(|sample| is_before(sample[1]));
        let mut early = inside[..passed].last().unwrap_or(&from)[0];
        let mut late = inside.get(passed).unwrap_or(&to)[0];
        for _ in 0..BISECTIONS {
            let middle = 0.5 * (early + late);
            *(if is_before((self.value)(middle)) { &mut early } else { &mut late }) = middle;
        }
        0.5 * (early + late)
    }
}
