//! Closed-form calculators and correlations.
