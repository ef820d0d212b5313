//! Geometric nested dissection.
//!
//! Each unknown spans the places of the cliques that hold it. A cut along r or z leaves the unknowns
//! whose span it crosses as a separator; no clique can then join one side to the other.

use super::{Cliques, places_of};

/// Sets this small are factored as one dense block.
const LEAF: usize = 16;
/// Subtrees with more unknowns than this are worth a task of their own.
pub(super) const PARALLEL: usize = 1500;
const BINS: usize = 64;

/// A node of the dissection tree. Its subtree holds the unknowns `start..end`, its own being `own..end`.
#[derive(Default)]
pub(super) struct Front {
    pub(super) start: usize,
    pub(super) own: usize,
    pub(super) end: usize,
    pub(super) children: Option<Box<[Front; 2]>>,
    /// The later unknowns that the subtree is coupled to, rising.
    pub(super) boundary: Vec<u32>,
    /// The row of each of those in the parent's front.
    pub(super) in_parent: Vec<u32>,
    /// Entries of the factor in the whole subtree.
    pub(super) entries: usize,
    /// Working space that a solve of the subtree needs.
    pub(super) scratch: usize,
}

impl Front {
    pub(super) fn width(&self) -> usize {
        self.end - self.own
    }

    pub(super) fn height(&self) -> usize {
        self.width() + self.boundary.len()
    }

    pub(super) fn is_large(&self) -> bool {
        self.end - self.start > PARALLEL
    }

    /// The row of an unknown in this front.
    pub(super) fn row_of(&self, unknown: u32) -> usize {
        if (unknown as usize) < self.end {
            unknown as usize - self.own
        } else {
            self.width() + self.boundary.partition_point(|&other| other < unknown)
        }
    }

    /// Finds the boundaries of the subtree from the matrix's pattern.
    pub(super) fn connect(&mut self, column_starts: &[u32], rows: &[u32]) {
        let mut children = self.children.take();
        if let Some([left, right]) = children.as_deref_mut() {
            both(
                self.is_large(),
                || left.connect(column_starts, rows),
                || right.connect(column_starts, rows),
            );
        }
        let own_rows = &rows[column_starts[self.own] as usize..column_starts[self.end] as usize];
        let inherited = children.iter().flat_map(|pair| pair.iter()).flat_map(|child| &child.boundary);
        let mut boundary: Vec<u32> =
            inherited.chain(own_rows).copied().filter(|&row| row as usize >= self.end).collect();
        boundary.sort_unstable();
        boundary.dedup();
        boundary.shrink_to_fit();
        self.boundary = boundary;
        self.adopt(children);
    }

    /// Turns a connected subtree of groups into one of their unknowns, given the first place of each group.
    pub(super) fn expand_groups(&mut self, firsts: &[u32]) {
        let mut children = self.children.take();
        children.iter_mut().flat_map(|pair| pair.iter_mut()).for_each(|child| child.expand_groups(firsts));
        let [start, own, end] = [self.start, self.own, self.end].map(|group| firsts[group] as usize);
        let boundary = self.boundary.iter().flat_map(|&group| places_of(group, firsts)).collect();
        *self = Self { start, own, end, boundary, ..Self::default() };
        self.adopt(children);
    }

    /// Places the boundaries of its children in its own rows, and adds up the memory of the subtree.
    fn adopt(&mut self, mut children: Option<Box<[Front; 2]>>) {
        for child in children.iter_mut().flat_map(|pair| pair.iter_mut()) {
            child.in_parent = child.boundary.iter().map(|&unknown| self.row_of(unknown) as u32).collect();
            self.entries += child.entries;
            self.scratch = self.scratch.max(child.scratch);
        }
        self.entries += self.width() * self.height();
        self.scratch += self.height();
        self.children = children;
    }
}

/// Runs two jobs, side by side if they are large.
pub(super) fn both<A: Send, B: Send>(
    large: bool,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    if large { rayon::join(a, b) } else { (a(), b()) }
}

#[derive(Clone, Copy)]
struct Span {
    unknown: u32,
    low: [u32; 2],
    high: [u32; 2],
}

/// The place of each unknown in the elimination order, and the tree.
pub(super) fn dissect(count: usize, cliques: &Cliques) -> (Vec<u32>, Front) {
    let (across, along) = rayon::join(|| ranks(cliques, 0), || ranks(cliques, 1));
    let mut spans: Vec<Span> =
        (0..count as u32).map(|unknown| Span { unknown, low: [u32::MAX; 2], high: [0; 2] }).collect();
    for (clique, rank) in across.into_iter().zip(along).enumerate() {
        for &member in cliques.members(clique) {
            let span = &mut spans[member as usize];
            span.low = [span.low[0].min(rank.0), span.low[1].min(rank.1)];
            span.high = [span.high[0].max(rank.0), span.high[1].max(rank.1)];
        }
    }
    let root = divide(&mut spans, 0);
    let mut order = vec![0; count];
    for (place, span) in spans.iter().enumerate() {
        order[span.unknown as usize] = place as u32;
    }
    (order, root)
}

/// Numbers the distinct coordinates of the cliques along an axis, so that a graded grid looks uniform.
fn ranks(cliques: &Cliques, axis: usize) -> Vec<u32> {
    let coordinates = || cliques.places.iter().map(|place| place[axis]);
    let (low, high) = coordinates().fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)));
    let scale = f64::from(u32::MAX) / (high - low).max(f64::MIN_POSITIVE.sqrt());
    let mut keys: Vec<u64> = coordinates()
        .enumerate()
        .map(|(clique, x)| u64::from(((x - low) * scale) as u32) << 32 | clique as u64)
        .collect();
    keys.sort_unstable();
    let (mut ranks, mut rank, mut previous) = (vec![0; keys.len()], 0, 0);
    for key in keys {
        // Keys one apart are the same coordinate but for round-off.
        rank += u32::from(key >> 32 > previous + 1);
        previous = key >> 32;
        ranks[key as u32 as usize] = rank;
    }
    ranks
}

fn divide(spans: &mut [Span], start: usize) -> Front {
    let end = start + spans.len();
    let cuts = (0..2).filter(|_| spans.len() > LEAF).filter_map(|axis| best_cut(spans, axis));
    let Some((_, axis, cut)) = cuts.min_by(|a, b| a.0.total_cmp(&b.0)) else {
        return Front { start, own: start, end, ..Front::default() };
    };
    let (left, rest) = split(spans, |span| span.high[axis] < cut);
    let (right, _) = split(rest, |span| span.low[axis] >= cut);
    let (middle, own) = (start + left.len(), start + left.len() + right.len());
    let children = both(end - start > PARALLEL, || divide(left, start), || divide(right, middle));
    Front { start, own, end, children: Some(Box::new(children.into())), ..Front::default() }
}

/// Moves the spans that pass the test to the front, and returns them and the rest.
fn split(spans: &mut [Span], test: impl Fn(&Span) -> bool) -> (&mut [Span], &mut [Span]) {
    let mut passed = 0;
    for index in 0..spans.len() {
        let passes = test(&spans[index]);
        spans.swap(passed, index);
        passed += usize::from(passes);
    }
    spans.split_at_mut(passed)
}

/// The cut along an axis with the smallest separator for the balance it gives: its cost, axis and rank.
fn best_cut(spans: &[Span], axis: usize) -> Option<(f64, usize, u32)> {
    let first = spans.iter().map(|span| span.high[axis]).min()?;
    let last = spans.iter().map(|span| span.low[axis]).max()?;
    let range = last.checked_sub(first)?;
    let shift = (u32::BITS - range.leading_zeros()).saturating_sub(BINS.ilog2());
    let bin = |rank: u32| ((rank.clamp(first, last) - first) >> shift) as usize;
    let (mut ending, mut starting) = ([0usize; BINS], [0usize; BINS]);
    for span in spans {
        ending[bin(span.high[axis])] += 1;
        starting[bin(span.low[axis])] += 1;
    }
    let (mut left, mut right) = (0, spans.len());
    let candidates = (1..=bin(last)).map(|cut| {
        left += ending[cut - 1];
        right -= starting[cut - 1];
        let separator = spans.len().saturating_sub(left + right);
        ((separator + 1) as f64 / (left * right) as f64, axis, first + ((cut as u32) << shift))
    });
    candidates.filter(|candidate| candidate.0.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0))
}
