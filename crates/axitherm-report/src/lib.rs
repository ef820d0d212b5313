//! Results as files: VTK, pictures of fields and meshes, charts, tables and HTML.
//!
//! Everything here is a pure function from plain data to bytes or text. Names that users chose are
//! escaped for each format. Pictures and charts are drawn once, as SVG; a PNG is that SVG rendered with a
//! built-in font, so it is the same on every machine.
//!
//! ```
//! use axitherm_report::{Cell, Csv, Html, Plot, Series};
//!
//! let points = [[8.0, 603.0], [12.0, 624.7], [16.0, 655.1]];
//! let plot = Plot::new("Hottest point", "bore (mm)", "temperature (°C)")
//!     .series(Series::line_with_markers("graphite", points))
//!     .limit("allowed", 650.0);
//!
//! let mut csv = Csv::new(["bore", "graphite"]);
//! csv.row(points[1]);
//! assert_eq!(csv.to_string(), "bore,graphite\n12,624.7\n");
//!
//! let mut page = Html::new("Bore <study>");
//! page.figure(&plot.svg(), "A wider bore runs hotter.");
//! page.table(["case", "verdict"], [[Cell::from("bore 16"), Cell::fail("too hot")]]);
//! assert!(page.to_string().contains("Bore &lt;study&gt;"));
//! ```

mod chart;
mod draw;
mod html;
mod picture;
mod rounding;
mod tabular;
mod text;
mod vtk;

pub use chart::{BarChart, Histogram, Plot, Series, ShareChart};
pub use draw::svg_to_png;
pub use html::Html;
pub use picture::{
    Extras, FieldPicture, Look, Map, MapAxis, Mark, MeshPicture, NetworkSketch, SetupPicture, Swatch,
    WettedFace, colour_at, is_temperature, region_borders,
};
pub use rounding::rounded;
pub use tabular::{Cell, Csv, TextTable};
pub use text::{labelled, plural, significant};
pub use vtk::{CellIds, Vtu, pvd};
