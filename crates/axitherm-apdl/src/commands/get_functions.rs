//! The get functions of expressions, such as `NODE(x,y,z)` and `TEMP(n)`.

use super::run::Run;
use crate::database::geometry::distance;
use crate::database::origin::Origin;
use crate::database::store::Entity::{Area, Element, Keypoint, Line, Node};
use crate::database::store::{Entity, Numbering};
use crate::fault::{Fault, Res, unsupported};
use crate::translation::results::part_of;

impl Run<'_> {
    /// The entity that an argument names.
    pub fn named_entity(&self, entity: Entity, number: f64) -> Res<u32> {
        let number = self.db.existing(entity, number.round() as u32)?;
        self.check_numbering(entity, &[number], self.origin.get())?;
        Ok(number)
    }

    /// A coordinate in the active system.
    pub fn coordinate(&self, point: [f64; 2], axis: &str) -> Res<f64> {
        match axis {
            "X" | "1" => Ok(self.db.frames.active().to_local(point)[0]),
            "Y" | "2" => Ok(self.db.frames.active().to_local(point)[1]),
            "Z" | "3" => Ok(0.0),
            _ => unsupported(format!("the coordinate `{axis}`")),
        }
    }

    /// The numbering of a kind of entity, for a query that reads their selection.
    pub fn selection(&self, entity: Entity) -> &Numbering {
        let numbering = self.db.numbering(entity);
        self.mark(Origin { result: numbering.by_result, ..Origin::default() });
        numbering
    }

    /// 1 if it is selected, -1 if it is not, and 0 if it does not exist.
    pub fn status(&self, entity: Entity, number: f64) -> f64 {
        let numbering = self.selection(entity);
        let number = number.round() as u32;
        2.0 * f64::from(numbering.selected.contains(&number)) - f64::from(numbering.all.contains(&number))
    }

    pub fn next_selected(&self, entity: Entity, after: f64) -> f64 {
        let from = (after.round() as u32).saturating_add(1);
        self.selection(entity).selected.range(from..).next().map_or(0.0, |&next| next.into())
    }

    /// The selected entity nearest to a point; the lowest of those that are equally near.
    fn nearest(&self, entity: Entity, point: [f64; 2], except: u32) -> f64 {
        let others = self.selection(entity).selected.iter().filter(|&&number| number != except);
        let off = others.map(|&number| (distance(self.db.location(entity, number), point), number));
        off.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |nearest| nearest.1.into())
    }
}

pub(super) fn evaluate(run: &Run, name: &str, arguments: &[f64]) -> Res<f64> {
    let at = |entity: Entity, number: f64| {
        Ok::<_, Fault>(run.db.location(entity, run.named_entity(entity, number)?))
    };
    let by_letter = match name.chars().next() {
        Some('K') => Keypoint,
        Some('L') => Line,
        Some('A') => Area,
        Some('E') => Element,
        _ => Node,
    };
    let axis = name.get(name.len() - 1..).unwrap_or_default();
    let value = match (name, arguments) {
        ("NODE" | "KP", &[x, y] | &[x, y, _]) => {
            let point = run.db.frames.active().to_global([x, y])?;
            let found = run.nearest(by_letter, point, 0);
            if let Some(&node) = run.db.nodes.get(found as u32).filter(|_| by_letter == Node) {
                run.diagnostics.note_probe(distance(node, point));
            }
            found
        }
        ("NNEAR" | "KNEAR", &[number]) => run.nearest(by_letter, at(by_letter, number)?, number as u32),
        ("ENEARN", &[node]) => run.nearest(Element, at(Node, node)?, 0),
        ("NX" | "NY" | "NZ" | "KX" | "KY" | "KZ", &[number]) => {
            run.coordinate(at(by_letter, number)?, axis)?
        }
        ("CENTRX" | "CENTRY" | "CENTRZ", &[element]) => part_of(at(Element, element)?, axis)?,
        ("LX" | "LY" | "LZ", &[line, share]) => {
            run.coordinate(run.db.curve(run.named_entity(Line, line)?).at(share), axis)?
        }
        ("DISTND", &[a, b]) => distance(at(Node, a)?, at(Node, b)?),
        ("DISTKP", &[a, b]) => distance(at(Keypoint, a)?, at(Keypoint, b)?),
        ("NSEL" | "ESEL" | "KSEL" | "LSEL" | "ASEL", &[number]) => run.status(by_letter, number),
        ("NDNEXT" | "ELNEXT" | "KPNEXT" | "LSNEXT" | "ARNEXT", &[number]) => {
            run.next_selected(by_letter, number)
        }
        ("NELEM", &[element, place]) => {
            let nodes = run.db.elements[run.named_entity(Element, element)?].nodes;
            nodes.get((place as usize).wrapping_sub(1)).map_or(0.0, |&node| node.into())
        }
        ("TEMP" | "VOLT", &[node]) => {
            let node = run.named_entity(Node, node)?;
            run.shown()?.at_node(node, name, "")?
        }
        _ => {
            return unsupported(format!(
                "`{name}`, which is no array, as a function of {} values",
                arguments.len()
            ));
        }
    };
    run.mark(Origin::LOOKUP);
    Ok(value)
}
