//! Anderson acceleration of a fixed-point iteration. On a linear problem it takes the steps of GMRES.

use crate::linear::{dot, subtract};

#[derive(Default)]
pub(crate) struct Anderson {
    /// The last iterate and its correction.
    last: Option<(Vec<f64>, Vec<f64>)>,
    /// Orthonormal changes of the correction, each with the change of the corrected iterate that goes with it.
    history: Vec<(Vec<f64>, Vec<f64>)>,
}

impl Anderson {
    /// The next iterate, given this one and the correction that the plain iteration would make to it.
    pub(crate) fn next(&mut self, x: &[f64], correction: Vec<f64>) -> Vec<f64> {
        let mut next: Vec<f64> = x.iter().zip(&correction).map(|(x, step)| x + step).collect();
        if let Some((mut response, mut direction)) = self.last.take() {
            for i in 0..x.len() {
                direction[i] = correction[i] - direction[i];
                response[i] = (x[i] - response[i]) + direction[i];
            }
            self.remember(direction, response);
        }
        for (direction, response) in &self.history {
            subtract(&mut next, dot(direction, &correction), response);
        }
        self.last = Some((x.to_vec(), correction));
        next
    }

    fn remember(&mut self, mut direction: Vec<f64>, mut response: Vec<f64>) {
        let original = dot(&direction, &direction).sqrt();
        for (old_direction, old_response) in &self.history {
            let overlap = dot(old_direction, &direction);
            subtract(&mut direction, overlap, old_direction);
            subtract(&mut response, overlap, old_response);
        }
        let length = dot(&direction, &direction).sqrt();
        // A direction that adds nothing new means that the old ones no longer fit a nonlinear problem.
        if length > 1e-4 * original {
            direction.iter_mut().chain(&mut response).for_each(|entry| *entry /= length);
            self.history.push((direction, response));
        } else {
            self.history.clear();
        }
    }
}
