//! Joins the scene's chords into straight walls, so that shadows are cast by few long pieces.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::mirrors;
use crate::scene::{Error, Geometry, Point, Scene, TOLERANCE, cross, distance, dot, minus};

/// What a ray has hit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Owner {
    Facet(usize),
    /// A facet's reflection in the symmetry planes.
    Image(usize),
    Obstacle,
    /// The end of an endless row of reflections.
    Beyond,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Chord {
    pub ends: [Point; 2],
    pub owner: Owner,
}

/// A straight run of chords.
#[derive(Clone, Debug)]
pub(crate) struct Wall {
    pub ends: [Point; 2],
    pub tangent: Point,
    /// Its nodes in the outline, both ends included.
    pub nodes: Range<usize>,
    /// The rear of a face that belongs to no closed body. It yields to a real face in the same place.
    pub is_rear: bool,
}

impl Wall {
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
        for path in paths(&chords) {
            let first_wall = outline.walls.len();
            outline.add_path(&path);
            let (start, end) = (path[0].ends[0], path[path.len() - 1].ends[1]);
            // Only fronts are tested for hits, which is enough for closed bodies.
            if start != end && !(on_axis(start) && on_axis(end)) {
                for wall in (first_wall..outline.walls.len()).rev() {
                    let [a, b] = outline.walls[wall].ends;
                    outline.add_wall(&[Chord { ends: [b, a], owner: Owner::Obstacle }], true);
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

    fn add_path(&mut self, path: &[Chord]) {
        let mut first = 0;
        for next in 1..=path.len() {
            let straight_on = path.get(next).is_some_and(|chord| {
                let start = path[first].ends[0];
                let [joint, end] = chord.ends;
                let (so_far, whole) = (minus(joint, start), minus(end, start));
                dot(so_far, minus(end, joint)) > 0.0
                    && cross(so_far, whole).abs() <= 2.0 * self.tolerance * distance(start, end)
            });
            if !straight_on {
                self.add_wall(&path[first..next], false);
                first = next;
            }
        }
    }

    fn add_wall(&mut self, chords: &[Chord], is_rear: bool) {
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
        self.walls.push(Wall { ends, tangent, nodes: first..self.r.len(), is_rear });
    }

    fn add_node(&mut self, [r, z]: Point, along: f64, owner: Owner) {
        self.r.push(r);
        self.z.push(z);
        self.along.push(along);
        self.owners.push(owner);
    }
}

/// Gives nearly equal coordinates one value, so that joints are tight and cylinders and discs exact.
fn snap(chords: &mut [Chord], axis: usize, tolerance: f64, is_radius: bool) {
    let mut values: Vec<&mut f64> =
        chords.iter_mut().flat_map(|c| &mut c.ends).map(|p| &mut p[axis]).collect();
    values.sort_unstable_by(|a, b| a.total_cmp(b));
    let mut shared = if is_radius { 0.0 } else { f64::NEG_INFINITY };
    for value in values {
        if *value - shared > tolerance {
            // Adding zero turns -0 into 0, since joints are found by their bits.
            shared = *value + 0.0;
        }
        *value = shared;
    }
}

/// Strings the chords end to start: open paths first, then loops.
fn paths(chords: &[Chord]) -> Vec<Vec<Chord>> {
    #[derive(Default)]
    struct Joint {
        leaving: Vec<Chord>,
        arriving: usize,
    }
    let key = |p: Point| p.map(f64::to_bits);
    let mut joints: BTreeMap<[u64; 2], Joint> = BTreeMap::new();
    for &chord in chords {
        joints.entry(key(chord.ends[0])).or_default().leaving.push(chord);
        joints.entry(key(chord.ends[1])).or_default().arriving += 1;
    }
    let loose_ends = joints
        .iter()
        .flat_map(|(&at, joint)| std::iter::repeat_n(at, joint.leaving.len().saturating_sub(joint.arriving)));
    let starts: Vec<_> = loose_ends.chain(joints.keys().copied()).collect();
    let mut paths = Vec::new();
    for mut at in starts {
        let mut path = Vec::new();
        while let Some(chord) = joints.get_mut(&at).and_then(|joint| joint.leaving.pop()) {
            path.push(chord);
            at = key(chord.ends[1]);
        }
        if !path.is_empty() {
            paths.push(path);
        }
    }
    paths
}
