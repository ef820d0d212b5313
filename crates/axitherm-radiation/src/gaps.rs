//! Across a gap that is narrower than the facets, the view jumps from one facet to the next within a short
//! walk. Quadrature panels are cut there.

use crate::chord::Owner;
use crate::outline::{Outline, Wall};
use crate::scene::{Point, dot, minus};

/// Gaps up to the first share of a chord's length are cut in full. The cuts slide off it by the second.
const NARROW: [f64; 2] = [0.27, 0.54];
/// Where to cut, in gap widths from the opposite junction.
const OFFSETS: [f64; 5] = [-6.0, -1.5, 0.0, 1.5, 6.0];
/// The most junctions heeded on one chord. Facets that much shorter give the better estimate anyway.
const MAX_JOINTS: usize = 40;
/// Walls are opposite when the cosine between them is below this.
const OPPOSED: f64 = -0.45;

/// For each cell of the outline, positions between 0 and 1 at which to cut it.
pub(crate) fn cuts(outline: &Outline) -> Vec<Vec<f64>> {
    let junctions = junctions(outline);
    let mut cuts = vec![Vec::new(); outline.r.len()];
    for wall in &outline.walls {
        let length = |cell: usize| outline.along[cell + 1] - outline.along[cell];
        let cells = wall.cells().filter(|&cell| matches!(outline.owners[cell], Owner::Facet(_)));
        let Some(longest) = cells.clone().map(length).reduce(f64::max) else { continue };
        let opposite: Vec<(f64, f64)> = junctions
            .iter()
            .filter(|(_, tangent)| dot(*tangent, wall.tangent) < OPPOSED)
            .map(|&(junction, _)| minus(junction, wall.ends[0]))
            .map(|offset| (dot(offset, wall.tangent), dot(offset, wall.normal())))
            .filter(|&(_, gap)| gap > 4.0 * outline.tolerance && gap < NARROW[1] * longest)
            .collect();
        for cell in cells {
            let scaled = opposite
                .iter()
                .map(|&(at, gap)| ((at - outline.along[cell]) / length(cell), gap / length(cell)));
            let near =
                scaled.filter(|&(at, gap)| gap < NARROW[1] && (at - 0.5).abs() < 0.5 + OFFSETS[4] * gap);
            cuts[cell] = cuts_for(near.collect());
        }
    }
    cuts
}

/// `junctions` holds positions and gaps, in lengths of the chord.
fn cuts_for(mut junctions: Vec<(f64, f64)>) -> Vec<f64> {
    junctions.sort_by(|a, b| a.1.total_cmp(&b.1));
    let widest = junctions.get(MAX_JOINTS).map_or(f64::INFINITY, |&(_, gap)| 0.9 * gap);
    let heeded = junctions.into_iter().filter(|&(_, gap)| gap < widest);
    let cuts = heeded.flat_map(|(at, gap)| {
        let strength = ((NARROW[1] - gap) / (NARROW[1] - NARROW[0])).min(1.0);
        OFFSETS.map(|offset| (at + offset * gap) / strength)
    });
    cuts.filter(|&cut| cut > 0.0 && cut < 1.0).collect()
}

/// The points at which one facet gives way to another, each with the direction of its wall.
fn junctions(outline: &Outline) -> Vec<(Point, Point)> {
    let first_owner = |wall: &Wall| outline.owners[wall.nodes.start];
    let last_owner = |wall: &Wall| outline.owners[wall.nodes.end - 2];
    let mut junctions = Vec::new();
    for wall in outline.walls.iter().filter(|wall| !wall.is_rear) {
        let inner = wall.cells().skip(1).filter(|&node| outline.owners[node - 1] != outline.owners[node]);
        junctions.extend(inner.map(|node| ([outline.r[node], outline.z[node]], wall.tangent)));
        if wall.leader.is_none_or(|leader| last_owner(&outline.walls[leader]) != first_owner(wall)) {
            junctions.push((wall.ends[0], wall.tangent));
        }
        if wall.follower.is_none_or(|follower| first_owner(&outline.walls[follower]) != last_owner(wall)) {
            junctions.push((wall.ends[1], wall.tangent));
        }
    }
    junctions
}
