//! The files of a solve.

use std::collections::HashSet;
use std::path::PathBuf;

use axitherm_analysis::{Error, Outcome};
use axitherm_files::file_stem_for;
use axitherm_report::{FieldPicture, Plot, svg_to_png};
use rayon::prelude::*;

use crate::destination::{Destination, all_tried, unique};
use crate::drawing::Drawing;
use crate::gallery::Gallery;
use crate::{circuits, depositions, figures, network, streams, stress};

type Written = Result<Vec<PathBuf>, Error>;

/// Writes the fields, pictures, profiles and histories side by side, then `summary`. The paths that it
/// returns include `series_index`, so that they list all that the solve has left.
pub fn write_outcome(
    outcome: &Outcome,
    summary: &serde_json::Value,
    series_index: Option<Result<PathBuf, Error>>,
    to: &Destination,
    linear_cells: bool,
    drawing: &Drawing,
    gallery: &Gallery,
) -> Written {
    let both = move |ending: &str, svg: String| {
        all_tried([
            to.write(&format!("{ending}.png"), svg_to_png(&svg)),
            to.write(&format!("{ending}.svg"), svg),
        ])
    };
    let plot = move |ending: &str, plot: &Plot| both(ending, plot.svg());
    let mut jobs: Vec<Box<dyn Fn() -> Written + Sync>> = Vec::new();
    let mut taken = HashSet::new();
    for (index, analysis) in outcome.analyses.iter().enumerate() {
        let view = analysis.view();
        let ending = figures::ending(index, analysis.physics);
        let vtu_ending = format!("{ending}.vtu");
        jobs.push(Box::new(move || {
            Ok(vec![to.write(&vtu_ending, figures::vtu(&view, &analysis.errors.cells, linear_cells))?])
        }));
        jobs.push(Box::new(move || {
            let draw = |picture: &FieldPicture| gallery.svg(analysis.physics.name(), drawing, picture);
            both(&ending, figures::field_as(drawing, analysis, &outcome.title, draw))
        }));
        jobs.push(Box::new(move || {
            let drawn = depositions::svg(&view, &outcome.title, drawing, gallery);
            drawn.map_or(Ok(Vec::new()), |drawn| both("-deposition", drawn))
        }));
        jobs.push(Box::new(move || {
            let draw = |name: &str, picture: &FieldPicture| both(&format!("-{name}"), picture.svg());
            let written =
                figures::field(&view, &outcome.title, |thermal| circuits::pictures(&view, thermal, draw));
            Ok(all_tried(written)?.concat())
        }));
        jobs.push(Box::new(move || {
            all_tried(network::csv(&view).map(|table| to.write("-nodes.csv", table)))
        }));
        for name in stress::pictures::names(analysis) {
            jobs.push(Box::new(move || {
                let drawn = stress::pictures::one(analysis, name, &outcome.title, drawing, |picture| {
                    gallery.svg(name, drawing, picture)
                });
                drawn.map_or(Ok(Vec::new()), |drawn| both(&format!("-{name}"), drawn))
            }));
        }
        for (name, faces) in stress::contacts::all(&view) {
            let ending = unique(&mut taken, format!("-contact-{}", file_stem_for(name)));
            jobs.push(Box::new(move || {
                let table = to.write(&format!("{ending}.csv"), stress::contacts::csv(&view, faces));
                let plots = stress::contacts::plots(&view, name, faces);
                let pictures =
                    all_tried(plots.iter().map(|(kind, drawn)| plot(&format!("{ending}-{kind}"), drawn)));
                Ok([vec![table?], pictures?.concat()].concat())
            }));
        }
        for (name, stream, state) in view.streams() {
            let ending = unique(&mut taken, format!("-stream-{}", file_stem_for(name)));
            jobs.push(Box::new(move || {
                let table = to.write(&format!("{ending}.csv"), streams::csv(&view, state));
                let pictures = plot(&ending, &streams::plot(&view, name, stream, state));
                Ok([vec![table?], pictures?].concat())
            }));
        }
        for profile in &analysis.profiles {
            let ending = unique(&mut taken, format!("-profile-{}", file_stem_for(&profile.name)));
            jobs.push(Box::new(move || {
                let table = to.write(&format!("{ending}.csv"), figures::profile_csv(&view, profile));
                let pictures = plot(&ending, &figures::profile_plot(&view, profile));
                Ok([vec![table?], pictures?].concat())
            }));
        }
        if let Some(history) = &analysis.history {
            jobs.push(Box::new(move || Ok(vec![to.write("-history.csv", figures::history_csv(history))?])));
            for (name, drawn) in figures::history_plots(history, &outcome.title) {
                let ending = unique(&mut taken, format!("-history-{}", file_stem_for(&name)));
                jobs.push(Box::new(move || plot(&ending, &drawn)));
            }
        }
    }
    let jobs: Vec<_> = jobs.iter().map(|job| &**job).collect();
    let mut written: Vec<Written> = jobs.par_iter().map(|job| job()).collect();
    written.push(all_tried(series_index));
    // A folder of their own keeps a deck's files from replacing anything else.
    written
        .push(all_tried(outcome.files.iter().map(|(name, text)| to.write(&format!("-files/{name}"), text))));
    written.push(all_tried([to.write("-summary.json", format!("{summary:#}\n"))]));
    Ok(all_tried(written)?.concat())
}
