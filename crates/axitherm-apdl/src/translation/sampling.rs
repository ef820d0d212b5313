//! Results element by element, over some of the elements, and between the nodes.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use axitherm_fem::{Field, Material, Problem, Solution};
use axitherm_mesh::Point;

use super::reading::part_in;
use super::results::{Column, ResultSet, part_of};
use crate::database::frame::Frame;
use crate::fault::{Res, unsupported};

impl ResultSet {
    /// Whether an item is a flux or a gradient, which each element gives for itself.
    pub fn is_vector(&self, item: &str) -> bool {
        self.vector(item).is_ok()
    }

    /// The deck's number of each node of the solver's mesh that has one.
    fn node_numbers(&self) -> HashMap<u32, u32> {
        self.load_step.layout.nodes.iter().map(|(&number, &index)| (index, number)).collect()
    }

    /// A vector at a node, from one element alone; none if that was not solved.
    pub fn vector_in(&self, element: u32, node: u32, item: &str) -> Res<Option<Point>> {
        let layout = &self.load_step.layout;
        let vector = self.vector(item)?;
        let (Some(&index), Some(node)) = (layout.elements.get(&element), layout.nodes.get(&node)) else {
            return Ok(None);
        };
        let mut samples =
            layout.mesh.elements[index as usize].nodes().iter().zip(self.field().at_nodes(index));
        Ok(samples.find(|(own, _)| *own == node).map(|(_, sample)| vector(&sample)))
    }

    /// One part of a vector at the nodes of some elements, as the mean of what those give.
    pub fn averaged_over(&self, elements: &BTreeSet<u32>, item: &str, part: &str) -> Res<Column> {
        let layout = &self.load_step.layout;
        let vector = self.vector(item)?;
        let mut sums = BTreeMap::<u32, (Point, f64)>::new();
        for &index in elements.iter().filter_map(|element| layout.elements.get(element)) {
            for (&node, sample) in
                layout.mesh.elements[index as usize].nodes().iter().zip(self.field().at_nodes(index))
            {
                let [x, y] = vector(&sample);
                // A corner of 180° has no gradient of its own.
                if (x + y).is_finite() {
                    let (sum, count) = sums.entry(node).or_default();
                    *sum = [sum[0] + x, sum[1] + y];
                    *count += 1.0;
                }
            }
        }
        let means = layout.nodes.iter().filter_map(|(&node, index)| Some((node, sums.get(index)?)));
        means.map(|(node, (sum, count))| Ok((node, part_of(sum.map(|total| total / count), part)?))).collect()
    }

    /// The heat that each of some solid elements gives to each of its nodes: element, node and heat.
    pub fn element_heats(&self, elements: &[u32]) -> Res<Vec<(u32, u32, f64)>> {
        if self.blended {
            return unsupported("a sum of heat at a time between two results");
        }
        let layout = &self.load_step.layout;
        if elements.iter().any(|element| layout.members.contains_key(element)) {
            return unsupported("a listing of the heat that links and masses give to their nodes");
        }
        let solved = elements.iter().filter_map(|element| Some((*element, *layout.elements.get(element)?)));
        let (elements, indices): (Vec<u32>, Vec<u32>) = solved.unzip();
        let heats = self.field().nodal_heat(&indices).map_err(|error| self.load_step.fault(&error))?;
        let numbers = self.node_numbers();
        let mut given = Vec::new();
        for ((element, index), heats) in elements.into_iter().zip(indices).zip(heats) {
            let nodes = layout.mesh.elements[index as usize].nodes().iter().zip(heats);
            given.extend(nodes.filter_map(|(node, heat)| Some((element, *numbers.get(node)?, heat))));
        }
        Ok(given)
    }

    /// The nodes whose value is given.
    pub fn held_nodes(&self) -> BTreeSet<u32> {
        let numbers = self.node_numbers();
        self.solution.reactions.iter().filter_map(|(_, node, _)| numbers.get(node).copied()).collect()
    }

    /// Nodal values at some points, by the elements' shape functions; none at a point where they have no value.
    pub fn interpolate(&self, column: &Column, points: &[Point]) -> Vec<Option<f64>> {
        let layout = &self.load_step.layout;
        let mut solution = Solution::default();
        solution.values = vec![f64::NAN; layout.mesh.nodes.len()];
        for (node, &index) in &layout.nodes {
            solution.values[index as usize] = column.get(node).copied().unwrap_or(f64::NAN);
        }
        for &(middle, [a, b]) in &layout.added {
            solution.values[middle as usize] =
                0.5 * (solution.values[a as usize] + solution.values[b as usize]);
        }
        let materials = layout.materials.iter().map(|_| Material::isotropic(String::new(), 1.0)).collect();
        let problem = Problem::potential(layout.mesh.clone(), layout.symmetry, materials);
        let field = Field::new(&problem, &solution);
        let at = |&point: &Point| {
            field.all_at(point).iter().map(|sample| sample.value).find(|value| value.is_finite())
        };
        points.iter().map(at).collect()
    }

    /// One part of a vector at some points, each from the element that holds it.
    pub fn sample_vector(
        &self,
        item: &str,
        part: &str,
        points: &[Point],
        frame: Frame,
    ) -> Res<Vec<Option<f64>>> {
        let vector = self.vector(item)?;
        points
            .iter()
            .map(|&point| {
                self.field().at(point).map(|sample| part_in(frame, point, vector(&sample), part)).transpose()
            })
            .collect()
    }
}
