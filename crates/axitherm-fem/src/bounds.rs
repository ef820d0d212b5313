//! What a front end can tell of a formula beyond its values. Sampling alone would miss a narrow feature.

use std::sync::Arc;

use crate::Coefficient;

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

/// One of the products that a function is the sum of. Its shape is integrated once, and serves at every stage.
#[derive(Clone)]
pub struct Product {
    /// A function of position. It depends on time or the field only where the formula does not separate.
    pub shape: Coefficient,
    /// Bounds the shape.
    pub bounds: Arc<dyn Fn(&Sweep) -> Variation + Send + Sync>,
    /// A function of time and the field alone.
    pub factor: Coefficient,
}
