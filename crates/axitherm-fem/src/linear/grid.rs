//! A sample system for the tests and the benchmark, with the pattern of a mesh of 8-node quads.

use super::{Cliques, Matrix, Structure};

pub(crate) struct Grid {
    pub(crate) count: usize,
    pub(crate) cliques: Cliques,
}

impl Grid {
    /// A rectangle of so many elements across and along.
    pub(crate) fn new(across: u32, along: u32) -> Self {
        // A row of corners and midsides alternates with a row of midsides alone.
        let corner_row = 2 * across + 1;
        let both_rows = corner_row + across + 1;
        let mut cliques = Cliques::default();
        for (i, j) in (0..along).flat_map(|j| (0..across).map(move |i| (i, j))) {
            let bottom = j * both_rows + 2 * i;
            let middle = j * both_rows + corner_row + i;
            let top = bottom + both_rows;
            let nodes = [bottom, bottom + 1, bottom + 2, middle, middle + 1, top, top + 1, top + 2];
            cliques.push(nodes.into_iter(), [i.into(), j.into()]);
        }
        Self { count: (along * both_rows + corner_row) as usize, cliques }
    }

    /// Conduction that differs from element to element, with `capacity` added to each element's diagonal.
    pub(crate) fn matrix<'a>(&self, structure: &'a Structure, capacity: f64) -> Matrix<'a> {
        let mut matrix = Matrix::zero(structure);
        for element in 0..self.cliques.places.len() {
            let nodes = self.cliques.members(element);
            let unknowns: [u32; 8] = std::array::from_fn(|i| structure.order[nodes[i] as usize]);
            let conductance = 2.0 + (element as f64).sin();
            let mut local = [[-conductance; 8]; 8];
            for (i, row) in local.iter_mut().enumerate() {
                row[i] = 7.0 * conductance + capacity;
            }
            matrix.add(&unknowns, &local);
        }
        matrix
    }

    /// A right-hand side with no pattern to it.
    pub(crate) fn load(&self) -> Vec<f64> {
        (0..self.count).map(|i| (i as f64).sin()).collect()
    }
}
