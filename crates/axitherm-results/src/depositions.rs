//! Beams, lasers and maps in summaries, pages and pictures.

use axitherm_analysis::{Analysis, DepositionReport, Units, View};
use axitherm_report::{Extras, FieldPicture, Html, TextTable, labelled, significant};

use crate::drawing::Drawing;
use crate::figures;
use crate::gallery::Gallery;

/// These figures come from the outline alone, which an arc's cells follow to about this many digits.
const DIGITS: usize = 6;

fn headers(report: &DepositionReport, units: &Units) -> Vec<String> {
    let mut headers = vec![format!("power of `{}`", report.name), "W".into(), "%".into()];
    if report.particles.is_some() {
        headers.extend([labelled("range in it", units.length_name), "stopping power".into()]);
    }
    headers
}

fn rows(report: &DepositionReport) -> Vec<Vec<String>> {
    let row = |label: String, share: f64| {
        let power = if share < 1e-12 { 0.0 } else { share * report.power };
        vec![label, significant(power, DIGITS), format!("{:.4}", 100.0 * share)]
    };
    let mut rows = Vec::new();
    for (region, &share) in &report.regions {
        let stopping = report.particles.as_ref().and_then(|particles| particles.stopping.get(region));
        let notes = stopping.map(|(source, range)| [significant(*range, 5), source.clone()]);
        rows.push(
            row(format!("into {region}"), share).into_iter().chain(notes.into_iter().flatten()).collect(),
        );
    }
    rows.extend(report.lost.iter().map(|&(name, share)| row(name.into(), share)));
    rows
}

/// The range and the energy that is left, for ions.
fn slowing(report: &DepositionReport, units: &Units) -> Option<String> {
    let particles = report.particles.as_ref()?;
    let energy = significant(particles.energy, DIGITS);
    let range = format!("{} {}", significant(particles.range, 5), units.length_name);
    Some(if particles.exit_energy > 0.0 {
        let left = significant(particles.exit_energy, DIGITS);
        format!(
            "Of {energy} MeV, the particles that pass through keep {left} on average. The range is {range}, if the last material goes on."
        )
    } else {
        format!("At {energy} MeV, the range is {range}. No particle passes through.")
    })
}

/// A table of where each one's power goes.
pub(crate) fn paragraphs(analysis: &Analysis) -> Vec<String> {
    let paragraph = |report: &DepositionReport| {
        let mut table = TextTable::new(headers(report, &analysis.units));
        for row in rows(report) {
            table.row(row);
        }
        format!("{table}{}", slowing(report, &analysis.units).unwrap_or_default())
    };
    analysis.view().depositions().iter().map(paragraph).collect()
}

/// The same tables with the picture, as a section of a page.
pub(crate) fn section(page: &mut Html, view: &View, title: &str, drawing: &Drawing, gallery: &Gallery) {
    let Some(picture) = svg(view, title, drawing, gallery) else { return };
    page.heading("Deposited power").figure(&picture, drawing.caption());
    for report in view.depositions() {
        page.table(headers(&report, view.units), rows(&report));
        if let Some(sentence) = slowing(&report, view.units) {
            page.paragraph(&sentence);
        }
    }
}

/// The picture of the deposited power density, if anything is deposited.
pub(crate) fn svg(view: &View, title: &str, drawing: &Drawing, gallery: &Gallery) -> Option<String> {
    let values = view.mean_nodal_power_densities()?;
    let quantity =
        if view.solution.energy.is_some() { "Deposited power, mean over time" } else { "Deposited power" };
    let window = drawing.window(view);
    Some(figures::field(view, title, |field| {
        let extras = Extras { window, ..field.extras };
        let picture = FieldPicture { values: &values, title, quantity, unit: "W/m³", extras, ..*field };
        gallery.svg("deposition", drawing, &picture)
    }))
}
