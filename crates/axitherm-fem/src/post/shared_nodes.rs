//! Divides the heat at a node where held faces of different conditions meet.
//!
//! One condition holds the node, and the discrete balance gives it all the heat there. That is wrong by the heat
//! through half an element, which would make each condition's flow converge only at first order.

use std::collections::BTreeMap;

use axitherm_mesh::Face;

use super::Field;
use crate::{Problem, Solution};

pub(crate) struct SharedNode {
    node: u32,
    /// The held faces that end there, each with the node's place on it and the condition that holds it.
    faces: Vec<(Face, usize, usize)>,
}

impl SharedNode {
    /// `held` gives each held node with the condition that holds it.
    pub(crate) fn all(problem: &Problem, held: impl Iterator<Item = (u32, usize)>) -> Vec<Self> {
        let mesh = &*problem.mesh;
        let mut holders = vec![None; mesh.nodes.len()];
        held.for_each(|(node, condition)| holders[node as usize] = Some(condition));
        let holder = |node: u32| holders[node as usize];
        let mut by_node = BTreeMap::<u32, Vec<_>>::new();
        for (element, index) in mesh.elements.iter().zip(0..) {
            let count = element.nodes().iter().filter(|&&node| holder(node).is_some()).count();
            for side in
                (0..element.kind.corner_count() as u8).filter(|_| count > 2 && count < element.nodes().len())
            {
                let face = Face { element: index, side };
                let nodes = mesh.face_nodes(face);
                if let (Some(condition), Some(_), Some(_)) =
                    (nodes.middle.and_then(holder), holder(nodes.start), holder(nodes.end))
                {
                    by_node.entry(nodes.start).or_default().push((face, 0, condition));
                    by_node.entry(nodes.end).or_default().push((face, 1, condition));
                }
            }
        }
        by_node.retain(|&node, faces| faces.iter().any(|face| Some(face.2) != holder(node)));
        by_node.into_iter().map(|(node, faces)| Self { node, faces }).collect()
    }

    /// Gives each face the heat that the gradient shows, and divides what is left by area.
    pub(crate) fn divide(&self, problem: &Problem, solution: &mut Solution) {
        let Some(&(holder, _, heat)) = solution.reactions.iter().find(|reaction| reaction.1 == self.node)
        else {
            return;
        };
        let field = Field::new(problem, solution);
        let estimates: Vec<[f64; 2]> =
            self.faces.iter().map(|&(face, place, _)| field.estimate(face, place)).collect();
        let [leaving, area] = [0, 1].map(|part| estimates.iter().map(|estimate| estimate[part]).sum::<f64>());
        for (&(_, _, condition), [own_leaving, own_area]) in
            self.faces.iter().zip(estimates).filter(|_| area > 0.0)
        {
            let share = (heat + leaving) * own_area / area - own_leaving;
            solution.flows[holder].heat -= share;
            solution.flows[condition].heat += share;
        }
    }
}
