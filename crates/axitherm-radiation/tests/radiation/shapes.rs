//! Scenes that the tests and the benchmark share.

use std::sync::Arc;

use axitherm_radiation::{Exchange, Facet, Geometry, Point, Scene, ViewFactors};

/// A scene, and the facets that make up each of its surfaces.
pub struct Surfaces {
    pub scene: Scene,
    pub groups: Vec<std::ops::Range<usize>>,
}

impl Surfaces {
    pub fn new(geometry: Geometry) -> Self {
        Self { scene: Scene::new(geometry, Vec::new()), groups: Vec::new() }
    }

    /// Adds one surface with `chords` chords to a facet.
    pub fn surface(mut self, points: &[Point], chords: usize) -> Self {
        let first = self.scene.facets.len();
        for start in (0..points.len() - 1).step_by(chords) {
            let end = (start + chords).min(points.len() - 1);
            self.scene.facets.push(Facet::new(self.scene.geometry, points[start..=end].to_vec()));
        }
        self.groups.push(first..self.scene.facets.len());
        self
    }

    /// Adds a surface of `count` facets for each side of a polyline.
    pub fn walls(self, corners: &[Point], count: usize) -> Self {
        corners.windows(2).fold(self, |all, side| all.surface(&line(side[0], side[1], count), 1))
    }

    /// The factor from one surface to another, given that between facets.
    pub fn factor(&self, from: usize, to: usize, factor: impl Fn(usize, usize) -> f64) -> f64 {
        let area = |i: usize| self.scene.facets[i].area;
        let seen = |i: usize| self.groups[to].clone().map(|j| factor(i, j)).sum::<f64>();
        let from = self.groups[from].clone();
        from.clone().map(|i| area(i) * seen(i)).sum::<f64>() / from.map(area).sum::<f64>()
    }
}

pub fn line(a: Point, b: Point, count: usize) -> Vec<Point> {
    (0..=count).map(|k| [0, 1].map(|c| a[c] + (b[c] - a[c]) * k as f64 / count as f64)).collect()
}

/// Points on a circle, from one angle to another in degrees. Anticlockwise, it radiates outwards.
pub fn arc(centre: Point, radius: f64, [from, to]: [f64; 2], count: usize) -> Vec<Point> {
    let angle = |k: usize| (from + (to - from) * k as f64 / count as f64).to_radians();
    (0..=count).map(|k| [centre[0] + radius * angle(k).cos(), centre[1] + radius * angle(k).sin()]).collect()
}

/// Concentric spheres of radii 1 and 2.
pub fn spheres(count: usize, chords: usize) -> Surfaces {
    Surfaces::new(Geometry::Axisymmetric)
        .surface(&arc([0.0, 0.0], 1.0, [-90.0, 90.0], count), chords)
        .surface(&arc([0.0, 0.0], 2.0, [90.0, -90.0], count), chords)
}

/// The inside of the collimator in mm, with facets of about `size`. Each wall is a surface.
pub fn collimator(bore: f64, size: f64) -> Surfaces {
    let ri = bore + 5.5;
    #[rustfmt::skip]
    let inside = [
        [45.5, -121.5], [45.5, -24.0], [55.0, -24.0], [55.0, 71.0], [54.0, 71.0], [54.0, 63.0], [46.0, 63.0],
        [46.0, 48.0], [54.0, 48.0], [54.0, 32.0], [46.0, 32.0], [46.0, 0.0], [bore, 0.0], [bore, 40.0],
        [ri, 40.0], [ri, 106.0],
    ];
    #[rustfmt::skip]
    let outside = [
        [ri, 106.0], [77.5, 106.0], [77.5, 71.0], [75.0, 71.0], [75.0, 59.0], [57.0, 59.0], [57.0, -110.0],
        [67.0, -110.0], [67.0, -121.5], [45.5, -121.5],
    ];
    let ring = [[40.0, -20.0], [54.0, -20.0], [54.0, -15.0], [40.0, -15.0], [40.0, -20.0]];
    let mut all = Surfaces::new(Geometry::Axisymmetric);
    let sides = inside.windows(2).map(|p| [p[1], p[0]]).chain(ring.windows(2).map(|p| [p[0], p[1]]));
    for [a, b] in sides {
        let count = (Geometry::Planar.area(&[a, b]) / size + 0.4).round().max(1.0);
        all = all.surface(&line(a, b, count as usize), 1);
    }
    all.scene.obstacles = outside.windows(2).map(|p| [p[1], p[0]]).collect();
    all
}

/// The net heat that each wall of `collimator` takes in, at temperatures like those in service.
pub fn collimator_heat(surfaces: &Surfaces, factors: Arc<ViewFactors>) -> Vec<f64> {
    let black = |celsius: f64| 5.67e-14 * (celsius + 273.15).powi(4);
    let (mut emissivity, mut emitted) = (Vec::new(), Vec::new());
    for (wall, group) in surfaces.groups.iter().enumerate() {
        for facet in &surfaces.scene.facets[group.clone()] {
            let [r, z] = facet.points[0];
            let (eps, celsius) = match wall {
                0..=3 => (0.1, 80.0),
                4..=13 if z <= 40.0 => (0.83, 720.0 - 5.0 * z - r),
                4..=14 if z < 71.0 => (0.8, 480.0 - 13.0 * (z - 40.0)),
                4..=14 => (0.03, 60.0),
                _ => (0.83, 420.0),
            };
            emissivity.push(eps);
            emitted.push(eps * black(celsius));
        }
    }
    let reflectivity: Vec<f64> = emissivity.iter().map(|eps| 1.0 - eps).collect();
    let exchange = Exchange::new(factors.clone(), &reflectivity, 0.0).unwrap();
    let incident = exchange.irradiation(&emitted, &reflectivity, black(25.0));
    let net = |i: usize| factors.area(i) * (emissivity[i] * incident[i] - emitted[i]);
    surfaces.groups.iter().map(|group| group.clone().map(net).sum()).collect()
}
