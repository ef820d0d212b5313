//! Turns coupled sets of nodes into conditions.

use std::collections::HashMap;

use axitherm_fem::{Condition, Kind};

use super::Translator;
use super::coefficients::blend;
use super::load_step::LoadStep;
use crate::fault::Done;

impl Translator<'_> {
    /// Adds the coupled sets. Then each midside node that the deck left out follows the ends of its side.
    pub fn add_couplings(&self, load_step: &mut LoadStep) -> Done {
        let layout = &load_step.layout;
        let conditions = &mut load_step.problem.conditions;
        for (set, members) in &self.db.couplings {
            let mut nodes: Vec<u32> =
                members.iter().filter_map(|node| layout.nodes.get(node).copied()).collect();
            nodes.sort_unstable();
            nodes.dedup();
            let kind = match members.iter().find_map(|node| load_step.outside.get(node)) {
                _ if nodes.is_empty() => continue,
                Some(value) => Kind::Fixed { nodes, value: value.clone() },
                None => Kind::Floating { nodes, heat: 0.0.into() },
            };
            conditions.push(Condition::new(
                if self.db.couplings.len() > 8 { "CP".into() } else { format!("CP {set}") },
                kind,
            ));
        }
        let mut holder = HashMap::new();
        for (index, condition) in conditions.iter().enumerate().rev().filter(|_| !layout.added.is_empty()) {
            if let Kind::Fixed { nodes, .. } | Kind::Floating { nodes, .. } = &condition.kind {
                holder.extend(nodes.iter().map(|&node| (node, index)));
            }
        }
        for &(middle, ends) in &layout.added {
            let [Some(&a), Some(&b)] = ends.map(|end| holder.get(&end)) else { continue };
            if let (Kind::Fixed { value: first, .. }, Kind::Fixed { value: second, .. }, false) =
                (&conditions[a].kind, &conditions[b].kind, a == b)
            {
                let kind = Kind::Fixed {
                    nodes: vec![middle],
                    value: blend(first.clone(), second.clone(), false, |_| 0.5),
                };
                conditions.push(Condition::new(conditions[a].name.clone(), kind));
            } else if let (Kind::Fixed { nodes, .. } | Kind::Floating { nodes, .. }, true) =
                (&mut conditions[a].kind, a == b)
            {
                nodes.push(middle);
            }
        }
        Ok(())
    }
}
