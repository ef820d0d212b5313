//! The report of one solve as a web page, and the sections that studies share with it.

use axitherm_analysis::{Analysis, Estimate, Outcome, Physics};
use axitherm_report::{BarChart, Cell, Html, labelled};

use crate::drawing::Drawing;
use crate::gallery::Gallery;
use crate::record::{Detail, Flow, Limit};
use crate::setup::Setup;
use crate::{circuits, depositions, estimates, figures, materials, streams, stress, summary};

/// The name and text of each file of an input.
pub type Sources = [[String; 2]];

/// The whole page. `after_outputs` may add a section about the outputs.
pub fn of_solve(
    outcome: &Outcome,
    sources: &Sources,
    drawing: &Drawing,
    gallery: &Gallery,
    after_outputs: impl FnOnce(&mut Html),
) -> String {
    let mut page = Html::new(&outcome.title);
    notes(&mut page, &outcome.warnings, &outcome.assumptions);
    outputs(&mut page, outcome);
    after_outputs(&mut page);
    solved(&mut page, outcome, sources, drawing, gallery);
    page.to_string()
}

/// What a reader must know before any number.
pub fn notes(page: &mut Html, warnings: &[String], assumptions: &[String]) {
    for warning in warnings {
        page.notice(Cell::warning(warning));
    }
    for assumption in assumptions {
        page.notice(format!("Assumed: {assumption}"));
    }
}

/// The table of outputs.
pub fn outputs(page: &mut Html, outcome: &Outcome) {
    let outputs = outcome.followed_outputs();
    let rows = outputs.iter().map(|(name, output)| estimates::output_row(outcome, name, output));
    page.heading("Outputs").table(estimates::output_headers(outcome), rows);
}

/// From the margins to the foot of the page.
pub fn solved(page: &mut Html, outcome: &Outcome, sources: &Sources, drawing: &Drawing, gallery: &Gallery) {
    let limits = Limit::all(outcome);
    if !limits.is_empty() {
        page.heading("Margins to limits").table(LIMIT_HEADERS, limits.iter().map(limit_row));
    }
    page.heading("Set-up");
    for analysis in &outcome.analyses {
        page.figure(&Setup::of(outcome, analysis).picture(analysis, "", |picture| picture.svg()), "");
        if let Some(setup) = Setup::beside_heat(outcome, analysis) {
            page.figure(
                &setup.picture(analysis, "", |picture| picture.svg()),
                "For the stress. Faces with no mark are free, and parts that touch are bonded.",
            );
        }
    }
    page.heading("Fields");
    if let Some(verdict) = estimates::verdict_on_goal(outcome) {
        page.paragraph(&verdict);
    }
    for analysis in &outcome.analyses {
        let draw = |drawing: &Drawing| {
            figures::field_as(drawing, analysis, &outcome.title, |picture| {
                gallery.svg(analysis.physics.name(), drawing, picture)
            })
        };
        let mesh = &analysis.problem.mesh;
        let elements = mesh.elements.len() + analysis.problem.network.members.len();
        let size = format!("{} nodes, {elements} elements.", mesh.nodes.len());
        page.figure(&draw(&Drawing { zoom: None, ..drawing.clone() }), &size);
        if drawing.zoom.is_some() {
            page.figure(&draw(drawing), drawing.caption());
        }
        let (headers, rows) = summary::regions(analysis, outcome.goal_is_met.is_some());
        page.table(headers, rows);
        streams_and_circuits(page, analysis, &outcome.title);
        for profile in &analysis.profiles {
            page.figure(&figures::profile_plot(&analysis.view(), profile).svg(), "");
        }
        for (_, plot) in
            analysis.history.iter().flat_map(|history| figures::history_plots(history, &outcome.title))
        {
            page.figure(&plot.svg(), "");
        }
    }
    for analysis in &outcome.analyses {
        depositions::section(page, &analysis.view(), &outcome.title, drawing, gallery);
    }
    for analysis in &outcome.analyses {
        stresses(page, analysis, outcome, drawing, gallery);
    }
    for analysis in outcome.analyses.iter().filter(|analysis| analysis.is_field_solved()) {
        balance(page, analysis, outcome.goal_is_met.is_some());
    }
    materials::section(page, outcome);
    let rows = outcome.parameters.iter().map(|(name, p)| {
        let note = if p.assumed { Cell::warning("assumed") } else { p.derived.then_some("derived").into() };
        vec![name.into(), p.value.to_string().into(), (&p.unit).into(), (&p.description).into(), note]
    });
    inputs(page, rows.collect(), sources, env!("CARGO_PKG_VERSION"));
}

fn stresses(page: &mut Html, analysis: &Analysis, outcome: &Outcome, drawing: &Drawing, gallery: &Gallery) {
    let Some(remarks) = stress::tables::remarks(analysis) else { return };
    page.heading("Stress").paragraph(&remarks);
    for (headers, rows) in stress::tables::all(analysis, outcome.goal_is_met.is_some()) {
        page.table(headers, rows);
    }
    let view = analysis.view();
    let plots = stress::contacts::all(&view)
        .into_iter()
        .flat_map(|(name, faces)| stress::contacts::plots(&view, name, faces));
    let pictures = stress::pictures::all(analysis, &outcome.title, drawing, |name, picture| {
        gallery.svg(name, drawing, picture)
    });
    pictures.iter().for_each(|picture| _ = page.figure(picture, drawing.caption()));
    plots.for_each(|(_, plot)| _ = page.figure(&plot.svg(), ""));
}

fn streams_and_circuits(page: &mut Html, analysis: &Analysis, title: &str) {
    let rows = estimates::finding_rows(analysis);
    if rows.is_empty() {
        return;
    }
    page.table(estimates::FINDING_HEADERS, rows);
    let view = analysis.view();
    let plots = view.streams().map(|(name, stream, state)| streams::plot(&view, name, stream, state).svg());
    let pictures = figures::field(&view, title, |thermal| {
        circuits::pictures(&view, thermal, |_, picture| picture.svg())
    });
    for figure in plots.chain(pictures) {
        page.figure(&figure, "");
    }
}

/// What each condition gives or takes, as bars and as a table.
fn balance(page: &mut Html, analysis: &Analysis, is_estimated: bool) {
    let Analysis { physics, solution, units, .. } = analysis;
    page.heading(physics.either("Where the heat goes", "Charges"));
    let span = match (&analysis.cycle, &solution.energy) {
        (Some(_), _) => " Heat flows are means over a cycle.",
        (None, Some(_)) => " Heat flows are those at the end of the run.",
        _ => "",
    };
    page.paragraph(&format!("The balance closes to {:.1e}.{span}", solution.relative_error));
    let names = analysis.problem.conditions.iter().map(|condition| condition.name.as_str());
    let (label, mut bars): (_, Vec<(&str, f64)>) =
        match solution.energy.as_ref().filter(|_| analysis.cycle.is_none()) {
            Some(energy) => (
                labelled("heat into the model since the start", units.label("J")),
                names.zip(energy.given.iter().copied()).chain([("stored", -energy.stored)]).collect(),
            ),
            None => (
                labelled("heat into the model", units.label("W")),
                names.zip(solution.flows.iter().map(|flow| flow.heat)).collect(),
            ),
        };
    let largest = bars.iter().map(|bar| bar.1.abs()).fold(0.0, f64::max);
    bars.retain(|bar| bar.1.abs() > 1e-6 * largest);
    if *physics == Physics::Thermal && !bars.is_empty() {
        page.figure(&BarChart::new("", label, bars).svg(), "");
    }
    let (headers, rows) = summary::conditions(analysis, true, is_estimated);
    page.table(headers, rows);
}

/// The pictures and flows of an outcome.
pub fn detail(outcome: &Outcome, title: &str) -> Detail {
    let pictures = outcome.analyses.iter().flat_map(|analysis| {
        let of_stress =
            stress::pictures::one(analysis, "stress", title, &Drawing::default(), |picture| picture.svg());
        [figures::field(&analysis.view(), title, |picture| picture.svg())].into_iter().chain(of_stress)
    });
    Detail { pictures: pictures.collect(), flows: Flow::all(outcome) }
}

/// The table of what each condition gives.
pub fn flows(page: &mut Html, flows: &[Flow]) {
    let rows = flows.iter().map(|f| {
        [
            Cell::from(&f.condition),
            (&f.kind).into(),
            f.given_text().into(),
            f.carried_text("").into(),
            (&f.unit).into(),
        ]
    });
    page.table(["condition", "kind", "gives", "carries across", "unit"], rows);
}

/// The columns that [`limit_row`] fills.
pub const LIMIT_HEADERS: [&str; 5] = ["what is limited", "value", "limit", "margin", "unit"];

/// What is limited, in words that tell it from the other limits.
pub fn limit_name(limit: &Limit) -> String {
    match &limit.material {
        Some(material) => format!("{} ({material})", limit.name),
        None => format!("{}{}", limit.name, if limit.is_lower { " (at least)" } else { "" }),
    }
}

/// A limit with its margin, coloured by whether it is met.
pub fn limit_row(limit: &Limit) -> Vec<Cell> {
    vec![
        limit_name(limit).into(),
        estimates::with_error(limit.value, limit.error).into(),
        limit.limit.into(),
        estimates::margin(limit.margin, limit.error),
        estimates::both_units(&limit.unit, limit.error != Estimate::Unknown).into(),
    ]
}

/// The last section. Each row is a parameter's name, value, unit, description and a remark.
pub fn inputs(page: &mut Html, rows: Vec<Vec<Cell>>, sources: &Sources, version: &str) {
    page.heading("Inputs");
    if !rows.is_empty() {
        page.table(["parameter", "value", "unit", "description", ""], rows);
    }
    for [name, text] in sources {
        page.details(name, |page| _ = page.code(text));
    }
    page.footer(&format!("Solved by axitherm {version}."));
}
