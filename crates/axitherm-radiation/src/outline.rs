//! Joins the scene's chords into straight walls, so that shadows are cast by few long pieces.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::chord::{Chord, Owner};
use crate::mirrors;
use crate::scene::{Error, Geometry, Point, Scene, TOLERANCE, cross, distance, dot, minus};

/// A straight run of chords.
#[derive(Clone, Debug)]
pub(crate) struct Wall {
    pub ends: [Point; 2],
    pub tangent: Point,
    /// Its nodes in the outline, both ends included.
    pub nodes: Range<usize>,
    cells_per_length: f64,
    /// The walls that come before and after it.
    pub leader: Option<usize>,
    pub follower: Option<usize>,
    /// The rear of a face that belongs to no closed body. It yields to a real face in the same place.
    pub is_rear: bool,
}

impl Wall {
    pub fn cells(&self) -> Range<usize> {
        self.nodes.start..self.nodes.end - 1
    }

    pub fn normal(&self) -> Point {
        [self.tangent[1], -self.tangent[0]]
    }
}

/// Walls in the order in which they join. The cell from node k to node k + 1 has the index k.
#[derive(Debug, Default)]
pub(crate) struct Outline {
    pub walls: Vec<Wall>,
    pub r: Vec<f64>,
    pub z: Vec<f64>,
    /// Each node's distance from the start of its wall.
    pub along: Vec<f64>,
    pub owners: Vec<Owner>,
    /// Were a wall's cells all equal, cell k would start in the cell `guesses[k]`.
    guesses: Vec<usize>,
    /// For each facet, the wall and cell of each of its chords.
    pub cells: Vec<Vec<(usize, usize)>>,
    pub tolerance: f64,
}

impl Outline {
    pub fn new(scene: &Scene) -> Result<Self, Error> {
        let tolerance = TOLERANCE * scene.size();
        let facets = scene.facets.iter().enumerate().flat_map(|(index, facet)| {
            facet.points.windows(2).map(move |p| Chord { ends: [p[0], p[1]], owner: Owner::Facet(index) })
        });
        let obstacles = scene.obstacles.iter().map(|&ends| Chord { ends, owner: Owner::Obstacle });
        let mut chords = mirrors::unfold(scene, facets.chain(obstacles).collect(), tolerance)?;
        let revolved = scene.geometry == Geometry::Axisymmetric;
        snap(&mut chords, 0, tolerance, revolved);
        snap(&mut chords, 1, tolerance, false);
        let on_axis = |p: Point| revolved && p[0] == 0.0;
        chords.retain(|c| c.ends[0] != c.ends[1] && !c.ends.into_iter().all(on_axis));

        let mut outline = Self { cells: vec![Vec::new(); scene.facets.len()], tolerance, ..Self::default() };
        for mut path in paths(&chords) {
            let first_wall = outline.walls.len();
            outline.add_path(&mut path);
            let (start, end) = (path[0].ends[0], path[path.len() - 1].ends[1]);
            // Only fronts are tested for hits, which is enough for closed bodies.
            if start != end && !(on_axis(start) && on_axis(end)) {
                for wall in (first_wall..outline.walls.len()).rev() {
                    let [a, b] = outline.walls[wall].ends;
                    outline.add_wall(&[Chord { ends: [b, a], owner: Owner::Obstacle }], None, true);
                }
            }
        }
        if let Some(index) = outline.cells.iter().position(Vec::is_empty) {
            let at = scene.facets[index].points[0];
            let problem =
                format!("at {at:?} lies in a symmetry plane, or is too small for the scene to resolve");
            return Err(Error::Facet { index, problem });
        }
        Ok(outline)
    }

    /// The cell of a wall that holds a point.
    #[inline(always)]
    pub fn cell_at(&self, wall: &Wall, point: Point) -> usize {
        let along = dot(minus(point, wall.ends[0]), wall.tangent);
        let last = wall.nodes.end - 2;
        let equal = wall.nodes.start + (along * wall.cells_per_length) as u32 as usize;
        let mut cell = self.guesses[equal.min(last)];
        while cell < last && self.along[cell + 1] < along {
            cell += 1;
        }
        cell
    }

    fn add_path(&mut self, path: &mut [Chord]) {
        let is_loop = path[0].ends[0] == path[path.len() - 1].ends[1];
        if is_loop {
            // Start at a bend, so as not to cut a wall in two.
            let bend = path.windows(2).position(|pair| !self.runs_on(pair[0].ends[0], &pair[1]));
            path.rotate_left(bend.map_or(0, |k| k + 1));
        }
        let (first_wall, mut first) = (self.walls.len(), 0);
        for next in 1..=path.len() {
            if !path.get(next).is_some_and(|chord| self.runs_on(path[first].ends[0], chord)) {
                let follower = if next < path.len() {
                    Some(self.walls.len() + 1)
                } else {
                    is_loop.then_some(first_wall)
                };
                self.add_wall(&path[first..next], follower, false);
                first = next;
            }
        }
        for wall in first_wall..self.walls.len() {
            if let Some(follower) = self.walls[wall].follower {
                self.walls[follower].leader = Some(wall);
            }
        }
    }

    /// Whether a chord carries on the straight line that reaches it from `start`.
    fn runs_on(&self, start: Point, chord: &Chord) -> bool {
        let [junction, end] = chord.ends;
        let so_far = minus(junction, start);
        dot(so_far, minus(end, junction)) > 0.0
            && cross(so_far, minus(end, start)).abs() <= 2.0 * self.tolerance * distance(start, end)
    }

    fn add_wall(&mut self, chords: &[Chord], follower: Option<usize>, is_rear: bool) {
        let ends = [chords[0].ends[0], chords[chords.len() - 1].ends[1]];
        let length = distance(ends[0], ends[1]);
        let tangent = minus(ends[1], ends[0]).map(|x| x / length);
        let first = self.r.len();
        for chord in chords {
            let same_obstacle = self.r.len() > first && self.owners.last() == Some(&Owner::Obstacle);
            if chord.owner == Owner::Obstacle && same_obstacle {
                continue;
            }
            if let Owner::Facet(index) = chord.owner {
                self.cells[index].push((self.walls.len(), self.r.len()));
            }
            self.add_node(chord.ends[0], dot(minus(chord.ends[0], ends[0]), tangent), chord.owner);
        }
        self.add_node(ends[1], length, Owner::Beyond);
        let cells = self.r.len() - first - 1;
        let (junctions, cells_per_length) = (&self.along[first + 1..first + cells], cells as f64 / length);
        self.guesses.extend(
            (0..=cells).map(|k| first + junctions.partition_point(|&at| at * cells_per_length <= k as f64)),
        );
        self.walls.push(Wall {
            ends,
            tangent,
            nodes: first..self.r.len(),
            cells_per_length,
            leader: None,
            follower,
            is_rear,
        });
    }

    fn add_node(&mut self, [r, z]: Point, along: f64, owner: Owner) {
        self.r.push(r);
        self.z.push(z);
        self.along.push(along);
        self.owners.push(owner);
    }
}

/// Gives nearly equal coordinates one value, so that junctions are tight and cylinders and discs exact.
fn snap(chords: &mut [Chord], axis: usize, tolerance: f64, is_radius: bool) {
    let mut values: Vec<&mut f64> =
        chords.iter_mut().flat_map(|c| &mut c.ends).map(|p| &mut p[axis]).collect();
    values.sort_unstable_by(|a, b| a.total_cmp(b));
    let mut shared = if is_radius { 0.0 } else { f64::NEG_INFINITY };
    for value in values {
        if *value - shared > tolerance {
            // Adding zero turns -0 into 0, since junctions are found by their bits.
            shared = *value + 0.0;
        }
        *value = shared;
    }
}

/// Strings the chords end to start: open paths first, then loops.
fn paths(chords: &[Chord]) -> Vec<Vec<Chord>> {
    #[derive(Default)]
    struct Junction {
        leaving: Vec<Chord>,
        arriving: usize,
    }
    let key = |p: Point| p.map(f64::to_bits);
    let mut junctions: BTreeMap<[u64; 2], Junction> = BTreeMap::new();
    for &chord in chords {
        junctions.entry(key(chord.ends[0])).or_default().leaving.push(chord);
        junctions.entry(key(chord.ends[1])).or_default().arriving += 1;
    }
    let loose_ends = junctions.iter().flat_map(|(&at, junction)| {
        std::iter::repeat_n(at, junction.leaving.len().saturating_sub(junction.arriving))
    });
    let starts: Vec<_> = loose_ends.chain(junctions.keys().copied()).collect();
    let mut paths = Vec::new();
    for mut at in starts {
        let mut path: Vec<Chord> = Vec::new();
        while let Some(Junction { leaving, .. }) = junctions.get_mut(&at) {
            // At a fork, such as a node that both sides of a thin fin share, go as straight on as possible.
            let heading = path.last().map_or([0.6, 0.8], |last| minus(last.ends[1], last.ends[0]));
            let ahead = |k: usize| {
                let [a, b] = leaving[k].ends;
                dot(heading, minus(b, a)) / distance(a, b)
            };
            let Some(best) = (0..leaving.len()).max_by(|&a, &b| ahead(a).total_cmp(&ahead(b))) else { break };
            let chord = leaving.swap_remove(best);
            path.push(chord);
            at = key(chord.ends[1]);
        }
        if !path.is_empty() {
            paths.push(path);
        }
    }
    paths
}
