//! What is known of an uncertain parameter.

use std::fmt;
use std::str::FromStr;

use axitherm_files::{InputError, unknown};
use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, Normal};

use crate::names::{number, short};

const FORMS: [(&str, &str); 5] = [
    (
        "normal",
        "normal:MEAN:SD, or normal:MEAN:SD:LOW:HIGH to cut it off (leave an end empty to keep it open)",
    ),
    ("lognormal", "lognormal:MEAN:SD, both of the value itself and above zero"),
    ("uniform", "uniform:LOW:HIGH"),
    ("loguniform", "loguniform:LOW:HIGH, both above zero"),
    ("triangular", "triangular:LOW:PEAK:HIGH"),
];

/// A probability distribution, written `normal:10:0.5` or `normal(10, 0.5)`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "distribution", rename_all = "lowercase")]
#[allow(missing_docs, reason = "the fields' names say it")]
pub enum Distribution {
    /// The mean and the deviation are those before it is cut off.
    Normal { mean: f64, sd: f64, low: Option<f64>, high: Option<f64> },
    /// The mean and the deviation are those of the value, not of its logarithm.
    LogNormal { mean: f64, sd: f64 },
    /// Every value between the ends is as likely.
    Uniform { low: f64, high: f64 },
    /// Every decade between the ends is as likely.
    LogUniform { low: f64, high: f64 },
    /// Likeliest at the peak.
    Triangular { low: f64, peak: f64, high: f64 },
}

impl Distribution {
    /// The value below which this share of all draws lies. The share is strictly between 0 and 1.
    pub fn quantile(&self, share: f64) -> f64 {
        let normal = Normal::standard();
        match *self {
            Self::Normal { mean, sd, low, high } => {
                let [from, to] = kept_shares(mean, sd, low, high);
                let value =
                    mean + sd * normal.inverse_cdf((from + share * (to - from)).clamp(1e-300, 1.0 - 1e-16));
                value.max(low.unwrap_or(value)).min(high.unwrap_or(f64::INFINITY))
            }
            Self::LogNormal { mean, sd } => {
                let variance = (sd / mean).powi(2).ln_1p();
                mean * (variance.sqrt() * normal.inverse_cdf(share) - 0.5 * variance).exp()
            }
            Self::Uniform { low, high } => low * (1.0 - share) + high * share,
            Self::LogUniform { low, high } => low.powf(1.0 - share) * high.powf(share),
            Self::Triangular { low, peak, high } if share * (high - low) < peak - low => {
                low + (share * (high - low) * (peak - low)).sqrt()
            }
            Self::Triangular { low, peak, high } => {
                high - ((1.0 - share) * (high - low) * (high - peak)).sqrt()
            }
        }
    }

    pub(crate) fn is_sound(&self) -> bool {
        let is_ordered = match *self {
            Self::Normal { mean, sd, low, high } => {
                sd > 0.0 && matches!(kept_shares(mean, sd, low, high), [from, to] if to - from > 1e-9)
            }
            Self::LogNormal { mean, sd } => mean > 0.0 && sd > 0.0,
            Self::Uniform { low, high } => low < high,
            Self::LogUniform { low, high } => 0.0 < low && low < high,
            Self::Triangular { low, peak, high } => low < high && (low..=high).contains(&peak),
        };
        is_ordered && [1e-12, 1.0 - 1e-12].iter().all(|&share| self.quantile(share).is_finite())
    }
}

/// The shares of a normal distribution below each cut.
fn kept_shares(mean: f64, sd: f64, low: Option<f64>, high: Option<f64>) -> [f64; 2] {
    let below = |cut: f64| Normal::standard().cdf((cut - mean) / sd);
    [low.map_or(0.0, below), high.map_or(1.0, below)]
}

impl FromStr for Distribution {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        let mut parts =
            text.trim().trim_end_matches(')').split(if text.contains('(') { ['(', ','] } else { [':'; 2] });
        let kind = parts.next().unwrap_or_default().trim().to_lowercase();
        let (_, form) = FORMS.iter().find(|form| form.0 == kind).ok_or_else(|| {
            let error = unknown("distribution", &kind, FORMS.iter().map(|form| form.0));
            if number(&kind).is_ok() || kind.contains(',') {
                error.help("write, say, uniform:8:24 or normal:16:0.1")
            } else {
                error
            }
        })?;
        let help = |error: InputError| error.help(format!("write {form}"));
        let mut numbers: Vec<Option<f64>> = Vec::new();
        for part in parts.map(str::trim) {
            // A deviation may be a share of the mean.
            numbers.push(match (part.strip_suffix('%'), &numbers[..]) {
                (Some(percent), [Some(mean)]) if kind.ends_with("normal") => {
                    Some(mean.abs() * number(percent).map_err(help)? / 100.0)
                }
                _ if part.is_empty() => None,
                _ => Some(number(part).map_err(help)?),
            });
        }
        let distribution = match (kind.as_str(), &numbers[..]) {
            ("normal", &[Some(mean), Some(sd)]) => Self::Normal { mean, sd, low: None, high: None },
            ("normal", &[Some(mean), Some(sd), low, high]) => Self::Normal { mean, sd, low, high },
            ("lognormal", &[Some(mean), Some(sd)]) => Self::LogNormal { mean, sd },
            ("uniform", &[Some(low), Some(high)]) => Self::Uniform { low, high },
            ("loguniform", &[Some(low), Some(high)]) => Self::LogUniform { low, high },
            ("triangular", &[Some(low), Some(peak), Some(high)]) => Self::Triangular { low, peak, high },
            _ => return Err(help(InputError::new(format!("`{text}` has the wrong count of numbers")))),
        };
        if !distribution.is_sound() {
            let message =
                format!("`{text}` is no distribution: it needs a spread above zero, and its ends in order");
            return Err(help(InputError::new(message)));
        }
        Ok(distribution)
    }
}

impl fmt::Display for Distribution {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let ends = |low, high| format!("from {} to {}", short(low), short(high));
        match *self {
            Self::Normal { mean, sd, low, high } => {
                write!(f, "normal, mean {}, standard deviation {}", short(mean), short(sd))?;
                low.into_iter().try_for_each(|low| write!(f, ", cut off below {}", short(low)))?;
                high.into_iter().try_for_each(|high| write!(f, ", cut off above {}", short(high)))
            }
            Self::LogNormal { mean, sd } => {
                write!(f, "lognormal, mean {}, standard deviation {}", short(mean), short(sd))
            }
            Self::Uniform { low, high } => write!(f, "uniform {}", ends(low, high)),
            Self::LogUniform { low, high } => write!(f, "log-uniform {}", ends(low, high)),
            Self::Triangular { low, peak, high } => {
                write!(f, "triangular {}, peak at {}", ends(low, high), short(peak))
            }
        }
    }
}
