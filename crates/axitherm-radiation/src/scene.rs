//! What the caller describes, and what can be wrong with it.

/// A position `[r, z]`, or `[x, y]` in the plane.
pub type Point = [f64; 2];

/// The most facets in one scene. Their view factors take 1 GB.
pub const MAX_FACETS: usize = 16_000;

/// How the section extends into the third dimension.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Geometry {
    /// Revolved about r = 0. Areas are for the full 360 degrees.
    Axisymmetric,
    /// Infinitely long. Areas are per unit depth.
    Planar,
}

/// A surface with one radiosity.
#[derive(Clone, Debug, PartialEq)]
pub struct Facet {
    /// A polyline. Walking along it the solid is on the left, and the facet radiates to the right.
    pub points: Vec<Point>,
    /// The true area, which on a curve differs a little from that of the chords. Energy is conserved with it.
    pub area: f64,
}

impl Facet {
    /// A facet whose area is that of its chords.
    pub fn new(geometry: Geometry, points: Vec<Point>) -> Self {
        let area = geometry.area(&points);
        Self { points, area }
    }
}

/// One enclosure and what stands around it. Faces may touch but not cross.
#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    /// Axisymmetric or planar.
    pub geometry: Geometry,
    /// The radiating surfaces, in any order.
    pub facets: Vec<Facet>,
    /// Other solid faces, oriented like facets. They cast shadows.
    pub obstacles: Vec<[Point; 2]>,
    /// Symmetry planes, each given by two of its points in either order. A plane is unbounded, and may be
    /// listed many times. Faces that lie in one are ignored.
    pub mirrors: Vec<[Point; 2]>,
}

/// Why a scene or an exchange was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[allow(missing_docs)]
pub enum Error {
    #[error("the enclosure has {count} radiating facets, and the limit is {MAX_FACETS}; use larger facets")]
    TooManyFacets { count: usize },
    #[error("radiating facet {index} {problem}")]
    Facet { index: usize, problem: String },
    #[error("obstacle {index} {problem}")]
    Obstacle { index: usize, problem: String },
    #[error("the symmetry plane through {:?} and {:?} {problem}", points[0], points[1])]
    Mirror { points: [Point; 2], problem: String },
    #[error("{given} reflectivities were given for {facets} facets")]
    Length { given: usize, facets: usize },
    #[error("the leak is {0}, but must be from 0 to 1")]
    Leak(f64),
}

impl Geometry {
    /// The area that a polyline sweeps.
    pub fn area(self, points: &[Point]) -> f64 {
        points
            .windows(2)
            .map(|p| distance(p[0], p[1]) * self.area_per_length(0.5 * (p[0][0] + p[1][0])))
            .sum()
    }

    /// Area per unit length of the section.
    pub(crate) fn area_per_length(self, r: f64) -> f64 {
        match self {
            Self::Axisymmetric => std::f64::consts::TAU * r,
            Self::Planar => 1.0,
        }
    }
}

impl Scene {
    /// A scene with no obstacles and no mirrors.
    pub fn new(geometry: Geometry, facets: Vec<Facet>) -> Self {
        Self { geometry, facets, obstacles: Vec::new(), mirrors: Vec::new() }
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = Point> {
        self.facets.iter().flat_map(|f| &f.points).chain(self.obstacles.iter().flatten()).copied()
    }

    /// The longer side of the bounding box, which includes the axis if there is one.
    pub(crate) fn size(&self) -> f64 {
        let (mut low, mut high) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        for p in self.points().filter(|p| p.iter().all(|x| x.is_finite())) {
            low = [low[0].min(p[0]), low[1].min(p[1])];
            high = [high[0].max(p[0]), high[1].max(p[1])];
        }
        if self.geometry == Geometry::Axisymmetric {
            low[0] = 0.0;
        }
        (high[0] - low[0]).max(high[1] - low[1]).max(0.0)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.facets.len() > MAX_FACETS {
            return Err(Error::TooManyFacets { count: self.facets.len() });
        }
        let lowest = match self.geometry {
            Geometry::Axisymmetric => -TOLERANCE * self.size(),
            Geometry::Planar => f64::NEG_INFINITY,
        };
        let misplaced = |points: &[Point]| {
            points.iter().find_map(|p| {
                if !p.iter().all(|x| x.abs() < 1e100) {
                    Some(format!("has the point {p:?}, which is not a usable position"))
                } else {
                    (p[0] < lowest).then(|| format!("has the point {p:?}, whose radius is negative"))
                }
            })
        };
        for (index, Facet { points, area }) in self.facets.iter().enumerate() {
            let chords = self.geometry.area(points);
            let problem = if points.len() < 2 {
                "has fewer than two points".to_string()
            } else if let Some(problem) = misplaced(points) {
                problem
            } else if chords <= 0.0 {
                format!("at {:?} has no area: it has no length, or lies along the axis", points[0])
            } else if !(0.5..=2.0).contains(&(area / chords)) {
                format!("at {:?} is given the area {area}, but its points sweep {chords}", points[0])
            } else {
                continue;
            };
            return Err(Error::Facet { index, problem });
        }
        for (index, points) in self.obstacles.iter().enumerate() {
            if let Some(problem) = misplaced(points) {
                return Err(Error::Obstacle { index, problem });
            }
        }
        Ok(())
    }
}

/// Coordinates closer than this share of the scene's size are the same.
pub(crate) const TOLERANCE: f64 = 1e-9;

pub(crate) fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

pub(crate) fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

pub(crate) fn cross(a: Point, b: Point) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    let step = minus(a, b);
    dot(step, step).sqrt()
}
