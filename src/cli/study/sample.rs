//! The report of a sample. Cases pass through one at a time; only their numbers are kept.

use axitherm_report::{BarChart, Cell, Csv, Histogram, significant};
use axitherm_study::{Journal, Sampling, Statistics, chance_interval, rank_regression};
use indexmap::IndexMap;
use serde_json::{Map, Value, json};

use super::digest::{Digest, not_run, reason};
use super::report::{Chart, Report, Sheet};
use crate::figures::labelled;
use crate::{Failure, page};

const PERCENTILES: [f64; 9] = [1.0, 2.5, 5.0, 25.0, 50.0, 75.0, 95.0, 97.5, 99.0];

/// One output over the solved cases.
struct Spread<'a> {
    name: &'a str,
    unit: &'a str,
    values: &'a [f64],
    statistics: Statistics,
    /// By uncertain parameter; empty if they cannot be told.
    drivers: IndexMap<&'a str, f64>,
}

pub fn report(journal: &Journal, sampling: &Sampling, digest: &mut Digest) -> Result<Report, Failure> {
    for index in 0..sampling.count {
        digest.add(index, journal.case(index)?.as_ref());
    }
    let mut csv = Csv::new(digest.columns().into_iter().chain(["error".into()]));
    let (mut inputs, mut outputs) =
        (vec![Vec::new(); sampling.inputs.len()], vec![Vec::new(); digest.units.len()]);
    for index in 0..sampling.count {
        let case = journal.case(index)?.unwrap_or_else(|| not_run(&journal.header.plan, index));
        csv.row(digest.values(&case).into_iter().chain([reason(&case).into()]));
        if case.error.is_none() {
            inputs.iter_mut().zip(sampling.draw(index)).for_each(|(column, (_, value))| column.push(value));
            for (column, name) in outputs.iter_mut().zip(digest.units.keys()) {
                column.push(case.outputs.get(name).copied().unwrap_or(f64::NAN));
            }
        }
    }
    if digest.solved < sampling.count {
        let solved = digest.solved;
        digest.note(format!(
            "the statistics cover only the {solved} solved cases, and may be biased by the loss of the others"
        ));
    }
    let mut spreads = Vec::new();
    for ((name, unit), values) in digest.units.iter().zip(&outputs) {
        let Some(statistics) = Statistics::of(values) else { continue };
        // Ranks of the solver's noise would mean nothing.
        let varies = statistics.sd > 1e-7 * statistics.mean.abs();
        let coefficients = rank_regression(&inputs, values).filter(|_| varies).unwrap_or_default();
        let drivers = sampling.inputs.iter().map(|input| input.0.as_str()).zip(coefficients).collect();
        spreads.push(Spread { name, unit, values, statistics, drivers });
    }

    let what = format!("A sample of {} cases ({}, seed {})", sampling.count, sampling.method, sampling.seed);
    let drawn = sampling
        .inputs
        .iter()
        .map(|(name, d)| vec![labelled(name, digest.unit_of(name)).into(), d.to_string().into()]);
    let sheets = [
        ("Uncertain parameters", Sheet::new(["parameter", "distribution"], drawn)),
        ("Outputs", spread_sheet(&spreads)),
        ("Chance of exceeding each limit", limit_sheet(digest)),
    ];
    let charts: Vec<_> = spreads.iter().flat_map(|spread| charts(spread, digest)).collect();
    let mut page = digest.begin_page(&what);
    sheets.iter().for_each(|(heading, sheet)| sheet.add_to(&mut page, heading));
    page.heading("Distributions, and what drives them");
    for (_, chart) in &charts {
        page.figure(&chart.svg(), "");
    }
    digest.end_page(&mut page);

    let limits = digest.limits.values().map(|tally| {
        let (limit, mut json) = (&tally.worst.0, chance_json(tally.exceeded, tally.count));
        (json["name"], json["material"]) = (json!(limit.name), json!(limit.material));
        (json["limit"], json["least_margin"]) = (json!(limit.limit), json!(limit.margin));
        json
    });
    let json = digest.json(json!({
        "count": sampling.count,
        "solved": digest.solved,
        "seed": sampling.seed,
        "method": sampling.method,
        "distributions": sampling.inputs.iter().map(|(name, d)| (name.clone(), json!(d))).collect::<Map<_, _>>(),
        "statistics": spreads.iter().map(|spread| (spread.name.into(), spread_json(spread))).collect::<Map<_, _>>(),
        "limits": limits.collect::<Vec<_>>(),
        "any_limit": chance_json(digest.exceeding, digest.solved),
    }));
    Ok(Report {
        text: [digest.heading(&what)]
            .into_iter()
            .chain(sheets.iter().map(|(_, sheet)| sheet.text()))
            .collect(),
        json,
        csv,
        charts,
        page,
        files: Vec::new(),
        warnings: digest.warnings(),
        assumptions: digest.assumptions(),
        failure: digest.failure(),
    })
}

fn spread_sheet(spreads: &[Spread]) -> Sheet {
    let row = |Spread { name, unit, statistics, .. }: &Spread| {
        let mut row =
            vec![labelled(name, unit).into(), statistics.mean.into(), significant(statistics.sd, 4).into()];
        row.extend([0.0, 5.0, 50.0, 95.0, 100.0].map(|percent| Cell::from(statistics.percentile(percent))));
        row
    };
    Sheet::new(
        ["output", "mean", "sd", "lowest", "5 %", "median", "95 %", "highest"],
        spreads.iter().map(row),
    )
}

fn limit_sheet(digest: &Digest) -> Sheet {
    let chance = |hits: usize, count: usize| {
        let percent = |share: f64| significant(100.0 * share, 3);
        let ([low, high], told) =
            (chance_interval(hits, count).map(percent), percent(hits as f64 / count as f64) + " %");
        [if hits == 0 { Cell::pass(told) } else { Cell::fail(told) }, format!("{low} to {high} %").into()]
    };
    let each = digest.limits.values().map(|tally| {
        let (limit, chance) = (&tally.worst.0, chance(tally.exceeded, tally.count));
        let known =
            [page::limit_name(limit).into(), limit.limit.into(), limit.value.into(), (&limit.unit).into()];
        known.into_iter().chain(chance).collect()
    });
    let any = (digest.limits.len() > 1).then(|| {
        ["any of these", "", "", ""]
            .map(Cell::from)
            .into_iter()
            .chain(chance(digest.exceeding, digest.solved))
            .collect()
    });
    Sheet::new(
        ["what is limited", "limit", "worst", "unit", "chance of exceeding", "95 % interval"],
        each.chain(any),
    )
}

fn chance_json(exceeded: usize, count: usize) -> Value {
    let chance = exceeded as f64 / count as f64;
    json!({ "exceeded": exceeded, "chance_exceeded": chance, "chance_met": 1.0 - chance, "interval": chance_interval(exceeded, count) })
}

fn spread_json(Spread { statistics, drivers, .. }: &Spread) -> Value {
    let percentiles = PERCENTILES.map(|percent| (percent.to_string(), json!(statistics.percentile(percent))));
    json!({
        "mean": statistics.mean,
        "sd": statistics.sd,
        "min": statistics.percentile(0.0),
        "max": statistics.percentile(100.0),
        "percentiles": Map::from_iter(percentiles),
        "drivers": drivers,
    })
}

fn charts(
    Spread { name, unit, values, statistics, drivers }: &Spread,
    digest: &Digest,
) -> Vec<(String, Chart)> {
    let mut histogram = Histogram::new(digest.title(), labelled(name, unit), values);
    for (label, percent) in [("5 %", 5.0), ("median", 50.0), ("95 %", 95.0)] {
        histogram = histogram.mark(label, statistics.percentile(percent));
    }
    for limit in digest.limits.values().map(|tally| &tally.worst.0) {
        if limit.material.is_none() && limit.name == *name {
            histogram = histogram.limit("limit", limit.limit);
        }
    }
    let mut charts = vec![(name.to_string(), Chart::Histogram(histogram))];
    if drivers.len() > 1 {
        let bars =
            BarChart::new(format!("What drives {name}"), "rank regression coefficient", drivers.clone());
        charts.push((format!("{name}-drivers"), Chart::Bars(bars)));
    }
    charts
}
