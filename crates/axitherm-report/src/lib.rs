//! VTK, CSV, plots and HTML.
