//! Opens seams in a mesh.

use crate::{Edge, Face, Mesh};

impl Mesh {
    /// Duplicates nodes so that the two faces of each seam share none.
    ///
    /// Each fan of elements that is still joined round a node gets its own copy. So the tip of a seam
    /// inside bonded material keeps one node, and parts that touch only at a point come apart, even
    /// with no seams. Copies are appended; elements keep their order, so faces stay valid.
    pub fn split(&mut self, seams: &[Edge]) {
        let mut open_sides = vec![0u8; self.elements.len()];
        for face in seams.iter().flat_map(|seam| [Some(seam.face), seam.neighbour]).flatten() {
            open_sides[face.element as usize] |= 1 << face.side;
        }
        let is_open = |face: Face| open_sides[face.element as usize] & (1 << face.side) != 0;

        // Only a node on a seam or on the boundary can have more than one fan.
        let edges = self.edges();
        let mut is_exposed = vec![false; self.nodes.len()];
        for edge in edges.iter().filter(|edge| edge.neighbour.is_none() || is_open(edge.face)) {
            self.face_nodes(edge.face).iter().for_each(|node| is_exposed[node as usize] = true);
        }

        let mut sets = DisjointSets((0..4 * self.elements.len() as u32).collect());
        for edge in edges {
            let Some(neighbour) = edge.neighbour else { continue };
            let nodes = self.face_nodes(edge.face);
            if !is_open(edge.face) {
                let ([a, b], [c, d]) = (self.corner_slots(edge.face), self.corner_slots(neighbour));
                for (node, one, other) in [(nodes.start, a, d), (nodes.end, b, c)] {
                    if is_exposed[node as usize] {
                        sets.join(one, other);
                    }
                }
            } else if let Some(middle) =
                nodes.middle.filter(|&m| Some(m) == self.face_nodes(neighbour).middle)
            {
                let element = &mut self.elements[neighbour.element as usize];
                let slot = element.kind.corner_count() + neighbour.side as usize;
                element.nodes_mut()[slot] = self.nodes.len() as u32;
                self.nodes.push(self.nodes[middle as usize]);
            }
        }

        let mut is_taken = vec![false; is_exposed.len()];
        for element in 0..self.elements.len() {
            for corner in 0..self.elements[element].kind.corner_count() {
                let node = self.elements[element].nodes()[corner] as usize;
                if !is_exposed[node] {
                    continue;
                }
                let slot = 4 * element + corner;
                let first = sets.first(slot as u32) as usize;
                if first != slot {
                    self.elements[element].nodes_mut()[corner] = self.elements[first / 4].nodes()[first % 4];
                } else if std::mem::replace(&mut is_taken[node], true) {
                    self.elements[element].nodes_mut()[corner] = self.nodes.len() as u32;
                    self.nodes.push(self.nodes[node]);
                }
            }
        }
    }

    fn corner_slots(&self, face: Face) -> [u32; 2] {
        let corners = self.elements[face.element as usize].kind.corner_count() as u32;
        [u32::from(face.side), (u32::from(face.side) + 1) % corners].map(|corner| 4 * face.element + corner)
    }
}

/// Disjoint sets of element corners, each led by its first.
struct DisjointSets(Vec<u32>);

impl DisjointSets {
    fn first(&self, mut slot: u32) -> u32 {
        while self.0[slot as usize] != slot {
            slot = self.0[slot as usize];
        }
        slot
    }

    fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.first(a), self.first(b));
        self.0[a.max(b) as usize] = a.min(b);
    }
}
