//! View factors and grey exchange.
