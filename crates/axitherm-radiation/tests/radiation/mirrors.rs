//! Symmetry planes give what the whole model gives.

use std::f64::consts::SQRT_2;

use axitherm_radiation::Geometry::{Axisymmetric, Planar};

use crate::closed_forms::{check, check_with, discs};
use crate::properties::assert_conserves;
use crate::shapes::{Surfaces, arc};

/// The share that may run past the last of an endless row of reflections, and is left to the correction.
const BEYOND: f64 = 5e-3;

#[test]
fn half_of_two_cylinders() {
    let mut half =
        Surfaces::new(Axisymmetric).walls(&[[1.0, 0.0], [1.0, 5.0]], 4).walls(&[[3.0, 5.0], [3.0, 0.0]], 3);
    half.scene.mirrors = vec![[[0.0, 0.0], [1.0, 0.0]], [[4.0, 0.0], [3.0, 0.0]]];
    half.scene.obstacles = vec![[[0.0, 0.0], [1.0, 0.0]]];
    assert_conserves(&check(&half, &[(1, 0, 0.288242), (1, 1, 0.502584)]));
}

#[test]
fn a_disc_sees_its_image() {
    let mut disc = Surfaces::new(Axisymmetric).walls(&[[1.0, 0.0], [0.0, 0.0]], 2);
    disc.scene.mirrors = vec![[[0.0, 0.5], [1.0, 0.5]]];
    check(&disc, &[(0, 0, discs(1.0, 1.0, 1.0))]);
}

#[test]
fn a_slice_of_endless_cylinders() {
    for (length, count) in [(0.01, 1), (0.1, 4), (1.0, 1), (5.0, 20)] {
        let mut slice = Surfaces::new(Axisymmetric).walls(&[[1.0, 0.0], [1.0, length]], count);
        slice = slice.walls(&[[3.0, length], [3.0, 0.0]], count);
        slice.scene.mirrors = vec![[[1.0, 0.0], [3.0, 0.0]], [[1.0, length], [3.0, length]]];
        let factors = check_with(&slice, &[(0, 1, 1.0), (1, 0, 1.0 / 3.0), (1, 1, 2.0 / 3.0)], BEYOND);
        assert_eq!(factors.quality().largest_escape + factors.quality().largest_blocked, 0.0);
    }
}

#[test]
fn a_slice_of_endless_plates() {
    for (width, count) in [(0.05, 1), (1.0, 1), (4.0, 20)] {
        let mut slice = Surfaces::new(Planar).walls(&[[width, 0.0], [0.0, 0.0]], count);
        slice = slice.walls(&[[0.0, 1.0], [width, 1.0]], count);
        slice.scene.mirrors = vec![[[0.0, 0.0], [0.0, 1.0]], [[width, 0.0], [width, 1.0]]];
        let factors = check(&slice, &[(0, 1, 1.0), (0, 0, 0.0)]);
        assert_eq!(factors.quality().largest_escape + factors.quality().largest_blocked, 0.0);
    }
}

#[test]
fn wedges_of_concentric_tubes() {
    for angle in [180.0, 90.0, 60.0, 15.0] {
        let (inner, outer) =
            (arc([2.0, 1.0], 1.0, [10.0, 10.0 + angle], 12), arc([2.0, 1.0], 4.0, [10.0 + angle, 10.0], 12));
        let mut wedge = Surfaces::new(Planar).surface(&inner, 3).surface(&outer, 1);
        wedge.scene.mirrors = vec![[inner[0], outer[12]], [inner[12], outer[0]]];
        let factors = check(&wedge, &[(0, 1, 1.0), (1, 0, 0.25)]);
        assert_eq!(factors.quality().largest_escape + factors.quality().largest_blocked, 0.0);
    }
}

#[test]
fn a_quarter_of_a_square_duct() {
    let mut quarter = Surfaces::new(Planar).walls(&[[0.0, 1.0], [1.0, 1.0], [1.0, 0.0]], 2);
    quarter.scene.mirrors = vec![[[0.0, 0.0], [0.0, 1.0]], [[0.0, 0.0], [1.0, 0.0]]];
    check(&quarter, &[(0, 0, SQRT_2 - 1.0), (0, 1, 2.0 - SQRT_2)]);
}

#[test]
fn a_cell_of_a_lattice_of_rods() {
    let mut cell = Surfaces::new(Planar).surface(&arc([0.0, 0.0], 0.8, [0.0, 90.0], 6), 1);
    cell.scene.mirrors = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]]
        .windows(2)
        .map(|p| [p[0], p[1]])
        .collect();
    let factors = check_with(&cell, &[(0, 0, 1.0)], BEYOND);
    assert_eq!(factors.quality().largest_escape + factors.quality().largest_blocked, 0.0);
}
