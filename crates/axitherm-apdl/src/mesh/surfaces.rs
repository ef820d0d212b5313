//! Surface, contact and target elements, which lie on the faces of solid ones.

use std::collections::HashMap;

use super::elements::{Attributes, Family, Side};
use crate::database::{Database, Entity};
use crate::fault::{Done, bad};
use crate::language::script::Call;
use crate::run::Run;

impl Database {
    /// The free sides of the selected solid elements whose nodes all pass a test, with their elements.
    pub fn free_sides(&self, chosen: &dyn Fn(u32) -> bool) -> Vec<(u32, Side)> {
        let near = self
            .elements
            .selected()
            .filter(|(_, e)| e.present().any(chosen) && self.type_of(e).family.is_solid());
        let sides = near
            .flat_map(|(number, element)| self.sides(element).into_iter().map(move |side| (number, side)));
        let mut sides: Vec<_> = sides.filter(|(_, side)| side.nodes().all(chosen)).collect();
        let mut uses = HashMap::<_, usize>::new();
        sides.iter().for_each(|(_, side)| *uses.entry(side.key()).or_default() += 1);
        sides.retain(|(_, side)| uses[&side.key()] == 1);
        sides
    }

    fn cover(&mut self, side: Side, attributes: Attributes, extra: u32, line: Option<u32>) -> Done {
        let kind = self.types.get(attributes.kind)?;
        if kind.family.is_solid() {
            return bad(format!(
                "type {} is {}, which cannot lie on a face; choose another with TYPE",
                attributes.kind,
                kind.family.name()
            ));
        }
        let mut nodes = [side.ends[0], side.ends[1], side.middle.unwrap_or(0), extra, 0, 0, 0, 0];
        if kind.family == Family::Surf151 && kind.options[4] == 1 {
            (nodes[2], nodes[3]) = (extra, 0);
        }
        let mut element = self.sound_element(attributes, nodes)?;
        element.line = line;
        self.elements.add_guessed(element).map(drop)
    }
}

pub(crate) fn on_selected_nodes(run: &mut Run, call: &Call) -> Done {
    let extra = if run.label(call, 1) != "ALL" && run.integer(call, 1)? != 0 {
        run.entity(call, 1, Entity::Node)?
    } else {
        0
    };
    run.choice(call, 2, &["TOP"])?;
    let sides = run.db.free_sides(&|node| run.db.nodes.is_selected(node));
    if sides.is_empty() {
        return bad("the selected nodes cover no free face of a selected element");
    }
    sides.into_iter().try_for_each(|(_, side)| run.db.cover(side, run.db.attributes, extra, None))
}

pub(crate) fn on_lines(run: &mut Run, call: &Call) -> Done {
    for number in run.filled_range(call, [1, 2, 3], Entity::Line)? {
        let line = run.db.lines[number].clone();
        if line.nodes.is_empty() {
            return bad(format!("line {number} belongs to no meshed area; mesh the areas first"));
        }
        if run.db.elements.iter().any(|(_, element)| element.line == Some(number)) {
            run.warn(format!("line {number} is meshed already, and is left as it is, as in ANSYS"));
            continue;
        }
        let stride = 1 + usize::from(line.quadratic);
        for nodes in line.nodes.windows(stride + 1).step_by(stride) {
            let side =
                Side { face: 1, ends: [nodes[0], nodes[stride]], middle: line.quadratic.then_some(nodes[1]) };
            run.db.cover(side, run.db.attributes_on(line.attributes), 0, Some(number))?;
        }
    }
    Ok(())
}

pub(crate) fn clear_lines(run: &mut Run, call: &Call) -> Done {
    let lines = run.range(call, [1, 2, 3], Entity::Line)?;
    let on_them =
        run.db.elements.iter().filter(|(_, element)| element.line.is_some_and(|line| lines.contains(&line)));
    run.db.remove(Entity::Element, &on_them.map(|element| element.0).collect());
    Ok(())
}
