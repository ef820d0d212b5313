//! The sparse matrix: its pattern is built once, and local matrices are scattered into it.

use std::ops::Range;

use axitherm_mesh::Point;
use rayon::prelude::*;
use sprs::CsMatViewI;

use super::{FIXED, Structure, places_of};

/// Groups of unknowns that are all coupled to each other, as those of an element are, each with a place.
#[derive(Default)]
pub(crate) struct Cliques {
    ends: Vec<u32>,
    members: Vec<u32>,
    pub(super) places: Vec<Point>,
}

impl Cliques {
    pub(crate) fn push(&mut self, members: impl Iterator<Item = u32>, place: Point) {
        self.members.extend(members.filter(|&member| member != FIXED));
        self.ends.push(self.members.len() as u32);
        self.places.push(place);
    }

    /// Whether both couple the same unknowns, so that one structure serves both.
    pub(crate) fn couples_as(&self, other: &Self) -> bool {
        self.ends == other.ends && self.members == other.members
    }

    pub(super) fn members(&self, clique: usize) -> &[u32] {
        let start = clique.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.members[start as usize..self.ends[clique] as usize]
    }
}

/// Column starts and sorted rows of the lower triangle, in elimination order.
pub(super) fn lower_triangle(order: &[u32], cliques: &Cliques) -> (Vec<u32>, Vec<u32>) {
    const CHUNK: usize = 4096;
    let members = cliques.members.iter().map(|&member| order[member as usize]).collect();
    let cliques = Cliques { ends: cliques.ends.clone(), members, places: Vec::new() };
    let mut starts = vec![0u32; order.len() + 2];
    for &member in &cliques.members {
        starts[member as usize + 2] += 1;
    }
    for i in 2..starts.len() {
        starts[i] += starts[i - 1];
    }
    let mut touching = vec![0u32; cliques.members.len()];
    for clique in 0..cliques.ends.len() {
        for &member in cliques.members(clique) {
            touching[starts[member as usize + 1] as usize] = clique as u32;
            starts[member as usize + 1] += 1;
        }
    }
    let columns_from = |first: usize| {
        let (mut lengths, mut rows, mut column_rows) = (Vec::with_capacity(CHUNK), Vec::new(), Vec::new());
        for column in first..order.len().min(first + CHUNK) {
            column_rows.clear();
            for &clique in &touching[starts[column] as usize..starts[column + 1] as usize] {
                column_rows
                    .extend(cliques.members(clique as usize).iter().filter(|&&row| row as usize > column));
            }
            column_rows.push(column as u32);
            column_rows.sort_unstable();
            column_rows.dedup();
            lengths.push(column_rows.len() as u32);
            rows.extend_from_slice(&column_rows);
        }
        (lengths, rows)
    };
    let (lengths, rows): (Vec<Vec<u32>>, Vec<Vec<u32>>) =
        (0..order.len()).into_par_iter().step_by(CHUNK).map(columns_from).unzip();
    let mut column_starts = vec![0];
    column_starts.extend(lengths.iter().flatten().scan(0, |end, length| {
        *end += length;
        Some(*end)
    }));
    (column_starts, rows.concat())
}

/// The lower triangle of unknowns from that of their groups, given the first place of each group.
pub(super) fn of_groups(column_starts: &[u32], rows: &[u32], firsts: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let (mut starts, mut all, mut first_column) = (vec![0], Vec::with_capacity(4 * rows.len()), Vec::new());
    for (group, &[start, end]) in (0..).zip(column_starts.array_windows()) {
        first_column.clear();
        for &row in &rows[start as usize..end as usize] {
            first_column.extend(places_of(row, firsts));
        }
        for within in 0..places_of(group, firsts).len() {
            all.extend_from_slice(&first_column[within..]);
            starts.push(all.len() as u32);
        }
    }
    (starts, all)
}

/// Where one entry of a symmetric local matrix goes.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    /// Its index in the lower triangle.
    at: u32,
    /// Its index in the local matrix, whose rows are eight long.
    entry: u8,
}

impl Structure {
    /// The slots of a local matrix. The unknowns must lie in one clique; they may repeat or be fixed.
    pub(crate) fn slots(&self, unknowns: &[u32]) -> Vec<Slot> {
        let free = || unknowns.iter().copied().enumerate().filter(|&(_, unknown)| unknown != FIXED);
        let mut slots = Vec::with_capacity(unknowns.len() * (unknowns.len() + 1) / 2);
        for (j, column) in free() {
            let start = self.column_starts[column as usize];
            let rows = &self.rows[start as usize..self.column_starts[column as usize + 1] as usize];
            for (i, row) in free().filter(|&(_, row)| row >= column) {
                let at = start + rows.partition_point(|&other| other < row) as u32;
                slots.push(Slot { at, entry: (8 * i + j) as u8 });
            }
        }
        slots
    }

    /// Hands `take` the index, the value and the mirror image of each entry that a local matrix has in some columns of
    /// the lower triangle.
    #[inline(always)]
    fn visit<const N: usize>(
        &self,
        unknowns: &[u32],
        columns: Range<u32>,
        local: &[[f64; N]; N],
        mut take: impl FnMut(usize, f64, f64),
    ) {
        // In rising order, one walk down each column finds all its rows.
        let mut sorted = [(FIXED, 0); N];
        for (place, (index, &unknown)) in sorted.iter_mut().zip(unknowns.iter().enumerate()) {
            *place = (unknown, index);
        }
        sorted.sort_unstable();
        let sorted = &sorted[..sorted.partition_point(|entry| entry.0 != FIXED)];
        for (first, &(column, j)) in sorted.iter().enumerate().filter(|(_, own)| columns.contains(&own.0)) {
            let mut at = self.column_starts[column as usize] as usize;
            for &(row, i) in &sorted[first..] {
                while self.rows[at] != row {
                    at += 1;
                }
                take(
                    at,
                    if row == column && i != j { local[i][j] + local[j][i] } else { local[i][j] },
                    local[j][i],
                );
            }
        }
    }
}

/// The numbers of a [`Matrix`], apart from its structure.
pub(crate) struct Entries([Vec<f64>; 2]);

/// A matrix whose pattern is symmetric.
pub(crate) struct Matrix<'a> {
    structure: &'a Structure,
    /// The lower triangle.
    values: Vec<f64>,
    /// The mirror image of each of those entries; empty if the matrix is symmetric.
    upper: Vec<f64>,
}

impl<'a> Matrix<'a> {
    pub(crate) fn zero(structure: &'a Structure) -> Self {
        Self { structure, values: vec![0.0; structure.rows.len()], upper: Vec::new() }
    }

    /// A matrix of zeros that keeps both its triangles.
    pub(crate) fn unsymmetric(structure: &'a Structure) -> Self {
        Self { upper: vec![0.0; structure.rows.len()], ..Self::zero(structure) }
    }

    pub(crate) fn from_entries(structure: &'a Structure, Entries([values, upper]): Entries) -> Self {
        Self { structure, values, upper }
    }

    pub(crate) fn into_entries(self) -> Entries {
        Entries([self.values, self.upper])
    }

    /// Adds a symmetric local matrix, whose entries are given by their index.
    #[inline(always)]
    pub(crate) fn add_at(&mut self, slots: &[Slot], local: impl Fn(usize) -> f64) {
        for triangle in
            [&mut self.values, &mut self.upper].into_iter().filter(|triangle| !triangle.is_empty())
        {
            slots.iter().for_each(|slot| triangle[slot.at as usize] += local(slot.entry.into()));
        }
    }

    pub(crate) fn is_symmetric(&self) -> bool {
        self.upper.is_empty()
    }

    pub(crate) fn diagonal(&self) -> impl Iterator<Item = f64> {
        self.structure.column_starts[..self.structure.len()].iter().map(|&start| self.values[start as usize])
    }

    /// A column from its diagonal down: each row, its entry, and that entry's mirror image.
    pub(super) fn column(&self, column: usize) -> impl Iterator<Item = (u32, f64, f64)> {
        let Structure { column_starts, rows, .. } = self.structure;
        let upper = if self.is_symmetric() { &self.values } else { &self.upper };
        (column_starts[column] as usize..column_starts[column + 1] as usize)
            .map(move |at| (rows[at], self.values[at], upper[at]))
    }

    pub(crate) fn sum_of_columns(&self, columns: &[u32]) -> Vec<f64> {
        let mut is_chosen = vec![false; self.structure.len()];
        columns.iter().for_each(|&column| is_chosen[column as usize] = true);
        let mut sums = vec![0.0; self.structure.len()];
        for column in 0..sums.len() {
            for (row, lower, upper) in self.column(column) {
                if is_chosen[column] {
                    sums[row as usize] += lower;
                }
                if is_chosen[row as usize] && row as usize != column {
                    sums[column] += upper;
                }
            }
        }
        sums
    }

    pub(super) fn double_diagonal(&mut self, unknown: usize) {
        self.values[self.structure.column_starts[unknown] as usize] *= 2.0;
    }

    /// Adds a local matrix. The unknowns must lie in one clique; they may repeat or be fixed.
    pub(crate) fn add<const N: usize>(&mut self, unknowns: &[u32], local: &[[f64; N]; N]) {
        let Self { structure, values, upper } = self;
        structure.visit(unknowns, 0..FIXED, local, |at, lower, mirrored| {
            values[at] += lower;
            if let Some(upper) = upper.get_mut(at) {
                *upper += mirrored;
            }
        });
    }

    /// The sum of symmetric local matrices, each of which is given by its index in `unknowns`.
    ///
    /// Each task fills a band of columns, and works out the local matrices that reach into it. Few reach into two,
    /// since a dissection numbers neighbours together. Every entry is summed in the same order at any thread count.
    pub(crate) fn sum_of<const N: usize>(
        structure: &'a Structure,
        unknowns: &[[u32; N]],
        local: impl Fn(usize) -> [[f64; N]; N] + Sync,
    ) -> Self {
        const LEAST_WIDTH: usize = 2048;
        let mut matrix = Self::zero(structure);
        let width = structure.len().div_ceil(2 * rayon::current_num_threads()).max(LEAST_WIDTH);
        let mut rest = &mut matrix.values[..];
        let band = |first: usize| {
            let columns = first as u32..structure.len().min(first + width) as u32;
            let [start, end] =
                [columns.start, columns.end].map(|own| structure.column_starts[own as usize] as usize);
            Some((columns, start, rest.split_off_mut(..end - start)?))
        };
        let bands: Vec<_> = (0..structure.len()).step_by(width).filter_map(band).collect();
        bands.into_par_iter().for_each(|(columns, start, values)| {
            for (index, own) in unknowns.iter().enumerate() {
                if own.iter().any(|unknown| columns.contains(unknown)) {
                    structure.visit(own, columns.clone(), &local(index), |at, entry, _| {
                        values[at - start] += entry
                    });
                }
            }
        });
        matrix
    }

    /// Adds `factor · v vᵀ`, where `v` is the sum of these entries. Their unknowns must lie in one clique.
    pub(crate) fn add_product(&mut self, mut entries: Vec<(u32, f64)>, factor: f64) {
        entries.retain(|entry| entry.0 != FIXED);
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by(|later, kept| {
            kept.1 += if later.0 == kept.0 { later.1 } else { 0.0 };
            later.0 == kept.0
        });
        for (first, &(column, of_column)) in entries.iter().enumerate() {
            let mut at = self.structure.column_starts[column as usize] as usize;
            for &(row, of_row) in &entries[first..] {
                while self.structure.rows[at] != row {
                    at += 1;
                }
                self.values[at] += factor * of_row * of_column;
                if let Some(upper) = self.upper.get_mut(at) {
                    *upper += factor * of_row * of_column;
                }
            }
        }
    }

    pub(super) fn view(&self) -> CsMatViewI<'_, f64, u32> {
        let Structure { column_starts, rows, .. } = self.structure;
        let shape = (self.structure.len(), self.structure.len());
        CsMatViewI::new_csc(shape, column_starts, rows, &self.values)
    }
}
