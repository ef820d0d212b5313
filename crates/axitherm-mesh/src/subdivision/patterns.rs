//! How a cell is cut, given which of its sides are halved. Places are numbered as a quadratic element's nodes.

/// The place of a quadrilateral's centre.
pub(super) const CENTRE: usize = 8;

/// The sides that must be halved together with `marks`, of which `chosen` were asked for. `flattens` says
/// whether a cut from the one marked side of a triangle would leave a sliver.
pub(super) fn completed(corner_count: usize, marks: u8, chosen: u8, flattens: impl Fn() -> bool) -> u8 {
    match corner_count {
        4 => (marks | marks << 2 | marks >> 2) & 0b1111,
        // Only a layer that was asked for is worth a trapezium, in which the elements are less accurate.
        _ if marks.count_ones() == 2 && marks != chosen => 0b111,
        _ if marks.count_ones() == 1 && flattens() => 0b111,
        _ => marks,
    }
}

/// The places of each child's corners, anticlockwise.
pub(super) fn children(corner_count: usize, marks: u8) -> &'static [&'static [usize]] {
    match (corner_count, marks & ((1 << corner_count) - 1)) {
        (3, 0b000) => &[&[0, 1, 2]],
        (3, 0b001) => &[&[0, 3, 2], &[3, 1, 2]],
        (3, 0b010) => &[&[0, 1, 4], &[0, 4, 2]],
        (3, 0b100) => &[&[0, 1, 5], &[5, 1, 2]],
        (3, 0b011) => &[&[3, 1, 4], &[0, 3, 4, 2]],
        (3, 0b110) => &[&[5, 4, 2], &[0, 1, 4, 5]],
        (3, 0b101) => &[&[0, 3, 5], &[3, 1, 2, 5]],
        (3, _) => &[&[0, 3, 5], &[3, 1, 4], &[5, 4, 2], &[3, 4, 5]],
        (_, 0b0000) => &[&[0, 1, 2, 3]],
        (_, 0b0101) => &[&[0, 4, 6, 3], &[4, 1, 2, 6]],
        (_, 0b1010) => &[&[0, 1, 5, 7], &[7, 5, 2, 3]],
        _ => &[&[0, 4, 8, 7], &[4, 1, 5, 8], &[8, 5, 2, 6], &[7, 8, 6, 3]],
    }
}
