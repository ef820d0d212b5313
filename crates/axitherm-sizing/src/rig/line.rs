//! The straight line through one specimen's temperatures, and its uncertainty.

use crate::error::{computed, finite, not_negative, require, temperature};
use crate::{Error, ZERO_CELSIUS};

/// The uncertainty of one temperature reading. If both parts are zero, the scatter about the line is used.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Thermometer {
    /// K.
    pub absolute: f64,
    /// A fraction of the reading in °C, as cameras are specified.
    pub relative: f64,
}

/// T = intercept + slope x, in K and m.
#[derive(Debug, Clone, PartialEq)]
pub struct Line {
    /// The temperature at x = 0, K.
    pub intercept: f64,
    /// K/m.
    pub slope: f64,
    /// K.
    pub intercept_uncertainty: f64,
    /// K/m.
    pub slope_uncertainty: f64,
    /// Covariance of the two, K²/m. If it is not known, it is estimated for equally good, evenly spread points.
    pub covariance: Option<f64>,
    /// Where the line was fitted, in rising order, m.
    pub positions: Vec<f64>,
}

impl Line {
    /// Least squares through points of position in m and temperature in K, in rising order of position.
    pub fn fit(points: &[[f64; 2]], thermometer: Thermometer) -> Result<Self, Error> {
        not_negative("the temperature uncertainty", thermometer.absolute)?;
        not_negative("the reading uncertainty", thermometer.relative)?;
        for &[x, kelvin] in points {
            finite("each position", x)?;
            temperature("each temperature", kelvin)?;
        }
        let from_scatter = thermometer == Thermometer::default();
        let positions: Vec<f64> = points.iter().map(|point| point[0]).collect();
        if positions.len() < 2 + usize::from(from_scatter) || positions.iter().all(|&x| x == positions[0]) {
            return Err(Error::Inconsistent(format!(
                "{} points are left; a line needs two positions, and three points unless the temperature \
                 uncertainty is given. Check the interface's position and the trimming",
                points.len()
            )));
        }
        let (intercept, slope) = regress(&positions, points.iter().map(|point| point[1]));
        let residuals: f64 = points.iter().map(|[x, t]| (t - intercept - slope * x).powi(2)).sum();
        let (mut var_intercept, mut var_slope, mut covariance) = (0.0, 0.0, 0.0);
        for ((a, b), point) in weights(&positions).zip(points) {
            let variance = if from_scatter {
                residuals / (points.len() - 2) as f64
            } else {
                thermometer.absolute.powi(2) + (thermometer.relative * (point[1] - ZERO_CELSIUS)).powi(2)
            };
            var_intercept += a * a * variance;
            var_slope += b * b * variance;
            covariance += a * b * variance;
        }
        computed("the line", &[intercept, slope, var_intercept, var_slope])?;
        Ok(Self {
            intercept,
            slope,
            intercept_uncertainty: var_intercept.sqrt(),
            slope_uncertainty: var_slope.sqrt(),
            covariance: Some(covariance),
            positions,
        })
    }

    /// Stand-ins for the positions of a line of which only the fitted range is known.
    pub fn spread([from, to]: [f64; 2]) -> Vec<f64> {
        const COUNT: usize = 40;
        (0..COUNT).map(|i| from + (to - from) * (i as f64 + 0.5) / COUNT as f64).collect()
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        finite("the intercept", self.intercept)?;
        finite("the slope", self.slope)?;
        not_negative("the intercept's uncertainty", self.intercept_uncertainty)?;
        not_negative("the slope's uncertainty", self.slope_uncertainty)?;
        let rising = self.positions.is_sorted() && self.positions.first() < self.positions.last();
        require("the fitted range", rising, "from a lower position to a higher one")?;
        self.positions.iter().try_for_each(|&x| temperature("the line's temperature", self.at(x)))?;
        let bound = self.intercept_uncertainty * self.slope_uncertainty * (1.0 + 1e-9);
        let possible = self.covariance.is_none_or(|covariance| covariance.abs() <= bound);
        require("the covariance", possible, "no larger than the product of the two uncertainties")
    }

    /// The temperature at a position, K.
    pub fn at(&self, x: f64) -> f64 {
        self.intercept + self.slope * x
    }

    pub(super) fn centre(&self) -> f64 {
        mean(&self.positions)
    }

    /// The variance of the temperature at `x`, and its covariance with the slope.
    pub(super) fn variances_at(&self, x: f64) -> (f64, f64) {
        let var_slope = self.slope_uncertainty.powi(2);
        match self.covariance {
            Some(covariance) => (
                (self.intercept_uncertainty.powi(2) + x * x * var_slope + 2.0 * x * covariance).max(0.0),
                covariance + x * var_slope,
            ),
            // Written about the centre, where printed uncertainties would cancel down to their rounding.
            None => {
                let reach = x - self.centre();
                let spread = sum_of_squares(&self.positions) / self.positions.len() as f64;
                (var_slope * (spread + reach * reach), var_slope * reach)
            }
        }
    }
}

fn mean(positions: &[f64]) -> f64 {
    positions.iter().sum::<f64>() / positions.len() as f64
}

fn sum_of_squares(positions: &[f64]) -> f64 {
    let centre = mean(positions);
    positions.iter().map(|x| (x - centre).powi(2)).sum()
}

/// The derivatives of intercept and slope with respect to each reading.
fn weights(positions: &[f64]) -> impl Iterator<Item = (f64, f64)> {
    let (centre, squares) = (mean(positions), sum_of_squares(positions));
    positions.iter().map(move |x| {
        let slope = (x - centre) / squares;
        (1.0 / positions.len() as f64 - centre * slope, slope)
    })
}

/// Intercept and slope.
pub(super) fn regress(positions: &[f64], values: impl Iterator<Item = f64>) -> (f64, f64) {
    weights(positions).zip(values).fold((0.0, 0.0), |sum, ((a, b), y)| (sum.0 + a * y, sum.1 + b * y))
}
