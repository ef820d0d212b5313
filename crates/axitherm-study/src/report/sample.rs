//! The report of a sample. Cases pass through one at a time; only their numbers are kept.

use axitherm_analysis::Error;
use axitherm_report::{BarChart, Cell, Csv, Histogram, labelled, significant};
use axitherm_results::page;
use indexmap::IndexMap;
use serde_json::{Map, Value, json};

use super::aggregate::{Aggregate, not_run, reason};
use super::{Chart, Contents, Table};
use crate::journal::Journal;
use crate::sampling::Sampling;
use crate::statistics::{Statistics, chance_interval, rank_regression};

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

pub fn report(journal: &Journal, sampling: &Sampling, aggregate: &mut Aggregate) -> Result<Contents, Error> {
    for index in 0..sampling.count {
        aggregate.add(index, journal.case(index)?.as_ref());
    }
    let mut csv = Csv::new(aggregate.columns().into_iter().chain(["error".into()]));
    let mut inputs = vec![Vec::new(); sampling.inputs.len()];
    let mut outputs = vec![Vec::new(); aggregate.units.len()];
    for index in 0..sampling.count {
        let case = journal.case(index)?.unwrap_or_else(|| not_run(&journal.header.plan, index));
        csv.row(aggregate.values(&case).into_iter().chain([reason(&case).into()]));
        if case.error.is_none() {
            inputs.iter_mut().zip(sampling.draw(index)).for_each(|(column, (_, value))| column.push(value));
            for (column, name) in outputs.iter_mut().zip(aggregate.units.keys()) {
                column.push(case.outputs.get(name).copied().unwrap_or(f64::NAN));
            }
        }
    }
    if aggregate.solved < sampling.count {
        let solved = aggregate.solved;
        aggregate.note(format!(
            "the statistics cover only the {solved} solved cases, and may be biased by the loss of the others"
        ));
    }
    let mut spreads = Vec::new();
    for ((name, unit), values) in aggregate.units.iter().zip(&outputs) {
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
        .map(|(name, d)| vec![labelled(name, aggregate.unit_of(name)).into(), d.to_string().into()]);
    let tables = [
        ("Uncertain parameters", Table::new(["parameter", "distribution"], drawn)),
        ("Outputs", spread_table(&spreads)),
        ("Chance of exceeding each limit", limit_table(aggregate)),
    ];
    let charts: Vec<_> = spreads.iter().flat_map(|spread| charts(spread, aggregate)).collect();
    let mut page = aggregate.begin_page(&what);
    tables.iter().for_each(|(heading, table)| table.add_to(&mut page, heading));
    page.heading("Distributions, and what drives them");
    for (_, chart) in &charts {
        page.figure(&chart.svg(), "");
    }
    aggregate.end_page(&mut page);

    let limits = aggregate.limits.values().map(|tally| {
        let limit = &tally.worst.0;
        let mut json = chance_json(tally.exceeded, tally.count);
        (json["name"], json["material"]) = (json!(limit.name), json!(limit.material));
        (json["limit"], json["least_margin"]) = (json!(limit.limit), json!(limit.margin));
        json
    });
    let json = aggregate.json(json!({
        "count": sampling.count,
        "solved": aggregate.solved,
        "seed": sampling.seed,
        "method": sampling.method,
        "distributions": sampling.inputs.iter().map(|(name, d)| (name.clone(), json!(d))).collect::<Map<_, _>>(),
        "statistics": spreads.iter().map(|spread| (spread.name.into(), spread_json(spread))).collect::<Map<_, _>>(),
        "limits": limits.collect::<Vec<_>>(),
        "any_limit": chance_json(aggregate.exceeding, aggregate.solved),
    }));
    Ok(Contents {
        text: [aggregate.heading(&what)]
            .into_iter()
            .chain(tables.iter().map(|(_, table)| table.text()))
            .collect(),
        json,
        csv,
        charts,
        page,
        files: Vec::new(),
        warnings: aggregate.warnings(),
        assumptions: aggregate.assumptions(),
        failure: aggregate.failure(),
    })
}

fn spread_table(spreads: &[Spread]) -> Table {
    let row = |Spread { name, unit, statistics, .. }: &Spread| {
        let mut row =
            vec![labelled(name, unit).into(), statistics.mean.into(), significant(statistics.sd, 4).into()];
        row.extend([0.0, 5.0, 50.0, 95.0, 100.0].map(|percent| Cell::from(statistics.percentile(percent))));
        row
    };
    Table::new(
        ["output", "mean", "sd", "lowest", "5 %", "median", "95 %", "highest"],
        spreads.iter().map(row),
    )
}

fn limit_table(aggregate: &Aggregate) -> Table {
    let chance = |hits: usize, count: usize| {
        let percent = |share: f64| significant(100.0 * share, 3);
        let [low, high] = chance_interval(hits, count).map(percent);
        let told = percent(hits as f64 / count as f64) + " %";
        [if hits == 0 { Cell::pass(told) } else { Cell::fail(told) }, format!("{low} to {high} %").into()]
    };
    let each = aggregate.limits.values().map(|tally| {
        let limit = &tally.worst.0;
        let chance = chance(tally.exceeded, tally.count);
        let known =
            [page::limit_name(limit).into(), limit.limit.into(), limit.value.into(), (&limit.unit).into()];
        known.into_iter().chain(chance).collect()
    });
    let any = (aggregate.limits.len() > 1).then(|| {
        ["any of these", "", "", ""]
            .map(Cell::from)
            .into_iter()
            .chain(chance(aggregate.exceeding, aggregate.solved))
            .collect()
    });
    Table::new(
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
    aggregate: &Aggregate,
) -> Vec<(String, Chart)> {
    let mut histogram = Histogram::new(aggregate.title(), labelled(name, unit), values);
    for (label, percent) in [("5 %", 5.0), ("median", 50.0), ("95 %", 95.0)] {
        histogram = histogram.mark(label, statistics.percentile(percent));
    }
    for limit in aggregate.limits.values().map(|tally| &tally.worst.0) {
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
