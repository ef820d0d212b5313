//! The get functions of expressions, such as `NODE(x,y,z)` and `TEMP(n)`.

use crate::database::Entity::{self, Area, Element, Keypoint, Line, Node};
use crate::database::Marks;
use crate::fault::{Res, unsupported};
use crate::frames::distance;
use crate::language::parameters::Origin;
use crate::run::Run;

impl Run<'_> {
    /// The entity that an argument names.
    pub(super) fn named_entity(&self, entity: Entity, number: f64) -> Res<u32> {
        let number = self.db.existing(entity, number.round() as u32)?;
        self.check_numbering(entity, &[number], self.origin.get())?;
        Ok(number)
    }

    /// A coordinate in the active system.
    pub(super) fn coordinate(&self, point: [f64; 2], axis: &str) -> Res<f64> {
        match axis {
            "X" | "1" => Ok(self.db.frames.active().to_local(point)[0]),
            "Y" | "2" => Ok(self.db.frames.active().to_local(point)[1]),
            "Z" | "3" => Ok(0.0),
            _ => unsupported(format!("the coordinate `{axis}`")),
        }
    }

    /// The marks of a kind of entity, for a query that reads their selection.
    pub(super) fn selection(&self, entity: Entity) -> &Marks {
        let marks = self.db.marks(entity);
        self.mark(Origin { result: marks.by_result, ..Origin::default() });
        marks
    }

    /// 1 if it is selected, -1 if it is not, and 0 if it does not exist.
    pub(super) fn status(&self, entity: Entity, number: f64) -> f64 {
        let (marks, number) = (self.selection(entity), number.round() as u32);
        2.0 * f64::from(marks.selected.contains(&number)) - f64::from(marks.all.contains(&number))
    }

    pub(super) fn next_selected(&self, entity: Entity, after: f64) -> f64 {
        let from = (after.round() as u32).saturating_add(1);
        self.selection(entity).selected.range(from..).next().map_or(0.0, |&next| next.into())
    }

    /// The selected entity nearest to a point; the lowest of those that are equally near.
    fn nearest(&self, entity: Entity, point: [f64; 2], except: u32) -> f64 {
        let others = self.selection(entity).selected.iter().filter(|&&number| number != except);
        let off = others.map(|&number| (distance(self.db.location(entity, number), point), number));
        off.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |nearest| nearest.1.into())
    }

    pub fn get_function(&self, name: &str, arguments: &[f64]) -> Res<f64> {
        let at = |entity: Entity, number: f64| {
            Ok::<_, crate::fault::Fault>(self.db.location(entity, self.named_entity(entity, number)?))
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
                let point = self.db.frames.active().to_global([x, y])?;
                let found = self.nearest(by_letter, point, 0);
                if let Some(&node) = self.db.nodes.get(found as u32).filter(|_| by_letter == Node) {
                    self.note_probe(distance(node, point));
                }
                found
            }
            ("NNEAR" | "KNEAR", &[number]) => self.nearest(by_letter, at(by_letter, number)?, number as u32),
            ("ENEARN", &[node]) => self.nearest(Element, at(Node, node)?, 0),
            ("NX" | "NY" | "NZ" | "KX" | "KY" | "KZ", &[number]) => {
                self.coordinate(at(by_letter, number)?, axis)?
            }
            ("CENTRX" | "CENTRY" | "CENTRZ", &[element]) => super::part_of(at(Element, element)?, axis)?,
            ("LX" | "LY" | "LZ", &[line, share]) => {
                self.coordinate(self.db.curve(self.named_entity(Line, line)?).at(share), axis)?
            }
            ("DISTND", &[a, b]) => distance(at(Node, a)?, at(Node, b)?),
            ("DISTKP", &[a, b]) => distance(at(Keypoint, a)?, at(Keypoint, b)?),
            ("NSEL" | "ESEL" | "KSEL" | "LSEL" | "ASEL", &[number]) => self.status(by_letter, number),
            ("NDNEXT" | "ELNEXT" | "KPNEXT" | "LSNEXT" | "ARNEXT", &[number]) => {
                self.next_selected(by_letter, number)
            }
            ("NELEM", &[element, place]) => {
                let nodes = self.db.elements[self.named_entity(Element, element)?].nodes;
                nodes.get((place as usize).wrapping_sub(1)).map_or(0.0, |&node| node.into())
            }
            ("TEMP" | "VOLT", &[node]) => {
                let node = self.named_entity(Node, node)?;
                self.shown()?.at_node(node, name, "")?
            }
            _ => {
                return unsupported(format!(
                    "`{name}`, which is no array, as a function of {} values",
                    arguments.len()
                ));
            }
        };
        self.mark(Origin::LOOKUP);
        Ok(value)
    }
}
