//! What pictures and charts share: an SVG canvas, scales with round ticks, and rendering to PNG.

mod canvas;
mod font;
mod path;
mod raster;
mod scale;

pub use canvas::{Anchor, Area, Canvas, Pen, Text};
pub use font::{fit, width_of};
pub use path::{Path, simplify};
pub use raster::svg_to_png;
pub use scale::{Scale, Tick, extent, is_flat, multiples, round_step};

/// A position on the canvas, with y downwards.
pub type Pixel = [f64; 2];

// page.css names these five, to swap them in dark mode.
pub const PAPER: &str = "#ffffff";
pub const INK: &str = "#1f2430";
pub const FAINT: &str = "#5f6775";
pub const GRID: &str = "#e4e7ec";
pub const ALARM: &str = "#c62828";

// These lie on a coloured field, and stay as they are.
pub const DARK: &str = "#14101c";
pub const LIGHT: &str = "#fefefe";
