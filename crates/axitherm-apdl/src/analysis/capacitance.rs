//! `CMATRIX`: the capacitances between components of nodes.

use std::rc::Rc;

use axitherm_fem::Solver;
use axitherm_model::{Physics, Value};

use super::loads::{Amount, Effect, Key, Load};
use super::transfer::MeshLoads;
use crate::database::Entity;
use crate::fault::{Done, bad};
use crate::language::arrays::ArrayKind;
use crate::language::parameters::{Origin, checked_name};
use crate::language::script::Call;
use crate::results::Set;
use crate::run::{Mode, Run};

pub(crate) fn matrix(run: &mut Run, call: &Call) -> Done {
    let (factor, prefix, count) =
        (run.number_or(call, 1, 1.0)?, run.label(call, 2), run.whole(call, 3, 0)? as usize);
    let (name, layout) = (
        if call.has(5) { checked_name(&run.label(call, 5))? } else { "CMATRIX".into() },
        run.shared_layout()?,
    );
    if layout.physics != Physics::Electrostatic || count < 2 {
        return bad(
            "CMATRIX needs PLANE121 elements and at least two components, of which the last is the ground",
        );
    }
    // The field that is left is that of the first conductor at 1 V.
    let (mut loads, mut names) = (MeshLoads::new(), Vec::new());
    for component in (1..=count).map(|number| format!("{prefix}{number}")) {
        let Some((Entity::Node, nodes)) = run.db.components.get(&component) else {
            return bad(format!("there is no component of nodes called {component}"));
        };
        let values =
            [f64::from(names.is_empty()), 0.0].map(|value| [Amount::Number(value), Amount::Number(value)]);
        let load = Load {
            name: component.as_str().into(),
            effect: Effect::Fixed,
            values,
            along: None,
            expands: false,
        };
        for &node in nodes {
            if let Some(other) =
                loads.insert(Key::new(Entity::Node, node, 0, Effect::Fixed, layout.physics), load.clone())
            {
                return bad(format!("node {node} is in both {} and {component}", other.name));
            }
        }
        names.push(component);
    }
    run.solves += 1;
    if run.mode == Mode::Skim {
        return Ok(());
    }
    run.begin(layout.physics);
    let stage = Rc::new(run.stage(layout, &loads, None, false)?);
    let index = |name: &String| stage.problem.conditions.iter().position(|condition| condition.name == *name);
    let conductors = names
        .iter()
        .map(index)
        .collect::<Option<Vec<_>>>()
        .ok_or("a component has no node of a selected element")?;
    let solved =
        Solver::new(&stage.problem, run.session.workspace(Physics::Electrostatic)).and_then(|mut solver| {
            let solution = solver.steady()?;
            Ok((solver.response_matrix(&solution, &conductors[..count - 1])?, solution))
        });
    let (ground, solution) = solved.map_err(|error| stage.fault(&error))?;
    run.store(Set::new(stage, solution, 1, 1));
    run.mark(Origin::RESULT);
    run.define_array(&name, ArrayKind::Numbers, [count - 1, count - 1, 2])?;
    for (i, row) in ground.iter().enumerate() {
        for (j, &entry) in row.iter().enumerate() {
            let lumped = if i == j { row.iter().sum() } else { -entry };
            for (plane, value) in [(1, entry), (2, lumped)] {
                run.array_mut(&name).put(&name, [i + 1, j + 1, plane], &Value::Number(factor * value))?;
            }
        }
    }
    Ok(())
}
