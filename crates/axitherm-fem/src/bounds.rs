//! What a front end can tell of a formula beyond its values. Sampling alone would miss a narrow feature.

/// A family of parallel paths through a box in r, z, time and the field's value.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sweep {
    /// The lowest and highest of each variable.
    pub ranges: [[f64; 2]; 4],
    /// How far each variable moves along one path, at its greatest speed.
    pub travel: [f64; 4],
}

/// What a function does on the paths of a [`Sweep`].
#[derive(Clone, Copy, Debug)]
pub struct Variation {
    /// No value in the box lies outside this.
    pub range: [f64; 2],
    /// The height of whatever a few samples along a path may miss: jumps, kinks and narrow peaks. Where it is
    /// zero, six Gauss points integrate the function to about seven digits.
    pub roughness: f64,
}
