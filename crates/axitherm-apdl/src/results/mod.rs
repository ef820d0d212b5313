//! What a deck reads of its results, and the outcome that is handed back.

mod functions;
pub(crate) mod get;
pub(crate) mod history;
pub(crate) mod outcome;
pub(crate) mod sums;
pub(crate) mod views;

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use axitherm_fem::{Field, Sample, Solution, State};
use axitherm_model::Physics;

use crate::analysis::problem::Stage;
use crate::fault::{Res, bad, unsupported};
use crate::language::parameters::Origin;
use crate::run::Run;

/// A value for each node or element, by its number.
pub(crate) type Column = BTreeMap<u32, f64>;

/// The results of one substep.
#[derive(Clone)]
pub(crate) struct Set {
    pub stage: Rc<Stage>,
    pub solution: Rc<Solution>,
    pub step: u32,
    pub substep: u32,
    /// Interpolated between two, so that it has values but no balance.
    pub blended: bool,
    /// Nodal results that were asked for before.
    known: Rc<RefCell<HashMap<String, Rc<Column>>>>,
}

/// What post-processing commands leave for `*GET`.
#[derive(Default)]
pub(crate) struct Post {
    table: BTreeMap<String, Column>,
    sums: BTreeMap<String, f64>,
    nodal_sum: Option<f64>,
    /// The lowest and the highest of the last sort or plot, each with its node or element.
    sorted: Option<[(u32, f64); 2]>,
    /// The times and values of each `/POST26` variable.
    variables: BTreeMap<u32, Vec<[f64; 2]>>,
    view_factor: Option<f64>,
}

/// One part of a vector.
fn part_of(vector: [f64; 2], part: &str) -> Res<f64> {
    match part {
        "X" => Ok(vector[0]),
        "Y" => Ok(vector[1]),
        "Z" => Ok(0.0),
        "SUM" => Ok(vector[0].hypot(vector[1])),
        _ => bad(format!("`{part}` is none of X, Y, Z and SUM")),
    }
}

impl Set {
    pub fn new(stage: Rc<Stage>, solution: Solution, step: u32, substep: u32) -> Self {
        Self { stage, solution: Rc::new(solution), step, substep, blended: false, known: Rc::default() }
    }

    fn field(&self) -> Field<'_> {
        Field::new(&self.stage.problem, &self.solution)
    }

    /// How to read the vector that an item names.
    fn vector(&self, item: &str) -> Res<fn(&Sample) -> [f64; 2]> {
        Ok(match (item, self.stage.layout.physics) {
            ("TF", Physics::Thermal) | ("D", Physics::Electrostatic) => |sample| sample.flux,
            ("TG", Physics::Thermal) => |sample| sample.gradient,
            ("EF", Physics::Electrostatic) => |sample| sample.gradient.map(|slope| -slope),
            _ => return unsupported(format!("the result `{item}` of this analysis")),
        })
    }

    fn is_value(&self, item: &str) -> bool {
        item == self.stage.layout.physics.either("TEMP", "VOLT")
    }

    fn value_at(&self, node: u32) -> Option<f64> {
        let outside = || {
            Some(self.stage.outside.get(&node)?.at(&State { time: self.solution.time, ..State::default() }))
        };
        let value = self
            .stage
            .layout
            .nodes
            .get(&node)
            .map(|&index| self.solution.values[index as usize])
            .or_else(outside);
        value.map(|value| value - self.stage.units.offset)
    }

    fn nodal(&self, item: &str, part: &str) -> Res<Rc<Column>> {
        let (key, nodes) = (format!("{item},{part}"), &self.stage.layout.nodes);
        if let Some(known) = self.known.borrow().get(&key) {
            return Ok(known.clone());
        }
        let column: Column = if self.is_value(item) {
            nodes
                .keys()
                .chain(self.stage.outside.keys())
                .filter_map(|&node| Some((node, self.value_at(node)?)))
                .collect()
        } else if item == "RF" && matches!(part, "HEAT" | "CHRG") {
            let mut given = vec![0.0; self.solution.values.len()];
            self.solution.reactions.iter().for_each(|&(_, node, heat)| given[node as usize] += heat);
            nodes.iter().map(|(&node, &index)| (node, given[index as usize])).collect()
        } else {
            let vectors = self.field().nodal(self.vector(item)?);
            nodes
                .iter()
                .map(|(&node, &index)| Ok((node, part_of(vectors[index as usize], part)?)))
                .collect::<Res<_>>()?
        };
        Ok(self.known.borrow_mut().entry(key).or_insert(Rc::new(column)).clone())
    }

    fn at_node(&self, node: u32, item: &str, part: &str) -> Res<f64> {
        let value = if self.is_value(item) {
            self.value_at(node)
        } else {
            self.nodal(item, part)?.get(&node).copied()
        };
        value.ok_or_else(|| format!("node {node} has no result, since it is in no solved element").into())
    }
}

impl Run<'_> {
    fn shown(&self) -> Res<&Set> {
        self.mark(Origin::RESULT);
        self.db.shown.as_ref().ok_or_else(|| "there are no results yet; SOLVE comes first".into())
    }

    pub fn nodal_results(&self, item: &str, part: &str) -> Res<Rc<Column>> {
        self.shown()?.nodal(item, part)
    }

    pub fn table_column(&self, label: &str) -> Res<&Column> {
        self.mark(Origin::RESULT);
        self.post.table.get(label).ok_or_else(|| format!("ETABLE has defined no `{label}`").into())
    }
}
