//! What must hold for any scene, on seeded random ones.

use std::f64::consts::TAU;

use axitherm_radiation::{Facet, Geometry, Point, Scene, ViewFactors};

use crate::shapes::{Surfaces, collimator, collimator_heat, line, spheres};

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let x = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((x ^ (x >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    fn below(&mut self, count: usize) -> usize {
        (self.next() * count as f64) as usize
    }
}

fn is_open(seed: u64) -> bool {
    seed % 4 == 3
}

/// A vessel holding stars, boxes, thin fins and cones on the axis, one to a cell of a grid.
pub fn random_scene(seed: u64) -> Scene {
    let mut random = Random(seed);
    let geometry = if seed % 3 == 2 { Geometry::Planar } else { Geometry::Axisymmetric };
    let mut vessel =
        vec![[0.0, 3.0 + random.next()], [2.1, 3.1], [2.1 + random.next(), 1.5], [2.1, -0.1], [0.0, -0.1]];
    if is_open(seed) {
        vessel.remove(0);
    } else if geometry == Geometry::Planar {
        vessel.push(vessel[0]);
    }
    let mut bodies = vec![vessel];
    for (r, z) in [(0.5, 0.5), (1.5, 0.5), (0.5, 1.5), (1.5, 1.5), (0.5, 2.5), (1.5, 2.5)] {
        let mut body: Vec<Point> = match random.below(7) {
            0 | 1 => {
                let (count, phase) = (3 + random.below(5), random.next());
                let star =
                    (0..count).map(|k| (TAU * (k as f64 + phase) / count as f64, 0.1 + 0.39 * random.next()));
                star.map(|(angle, size)| [size * angle.cos(), size * angle.sin()]).collect()
            }
            2 => vec![[-0.25, -0.49], [0.25, -0.49], [0.25, 0.25], [-0.25, 0.25]],
            3 => {
                let tip =
                    [[0.25, 0.0], [0.0, 0.25], [0.25, 0.25], [0.4, random.next() - 0.5]][random.below(4)];
                vec![tip, tip.map(|x| -x)]
            }
            4 if r < 1.0 && geometry == Geometry::Axisymmetric => {
                bodies.push(vec![[0.0, z - 0.4], [0.75, z + 0.8 * random.next() - 0.4], [0.0, z + 0.4]]);
                continue;
            }
            _ => continue,
        };
        body.push(body[0]);
        bodies.push(body.into_iter().map(|p| [r + p[0], z + p[1]]).collect());
    }
    let mut scene = Scene::new(geometry, Vec::new());
    for side in bodies.iter().flat_map(|body| body.windows(2)) {
        for ends in line(side[0], side[1], 1 + random.below(3)).windows(2) {
            if is_open(seed) && random.next() < 0.2 {
                scene.obstacles.push([ends[0], ends[1]]);
            } else {
                scene
                    .facets
                    .insert(random.below(scene.facets.len() + 1), Facet::new(geometry, ends.to_vec()));
            }
        }
    }
    scene
}

fn all(factors: &ViewFactors) -> Vec<f64> {
    (0..factors.len()).flat_map(|i| (0..factors.len()).map(move |j| factors.factor(i, j))).collect()
}

fn largest_difference(a: &ViewFactors, b: &ViewFactors) -> f64 {
    all(a).into_iter().zip(all(b)).map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap()
}

#[track_caller]
pub fn assert_conserves(factors: &ViewFactors) {
    assert!(all(factors).iter().all(|&f| f >= 0.0));
    for i in 0..factors.len() {
        let sum: f64 = (0..factors.len()).map(|j| factors.factor(i, j)).sum();
        assert!((sum + factors.escape(i) + factors.blocked(i) - 1.0).abs() < 1e-13, "row {i}");
        for j in 0..i {
            let (there, back) =
                (factors.area(i) * factors.factor(i, j), factors.area(j) * factors.factor(j, i));
            assert!((there - back).abs() <= 1e-15 * there);
        }
    }
}

#[test]
fn random_scenes_close_and_are_reciprocal() {
    for seed in 100..130 {
        let factors = ViewFactors::compute(&random_scene(seed)).unwrap();
        let quality = factors.quality();
        assert!(
            quality.closure.max(quality.unplaced) < 1e-4 && quality.reciprocity < 2e-3,
            "seed {seed}: {quality:?}"
        );
        assert_eq!(
            quality.largest_escape + quality.largest_blocked > 0.0,
            is_open(seed),
            "seed {seed}: {quality:?}"
        );
        assert_conserves(&factors);
    }
}

#[test]
fn units_position_and_round_off_do_not_matter() {
    for seed in 200..212 {
        let (scene, mut random) = (random_scene(seed), Random(seed));
        let mut moved = scene.clone();
        let scale = [1e-6, 1e-3, 1e4][seed as usize % 3];
        for p in
            moved.facets.iter_mut().flat_map(|f| &mut f.points).chain(moved.obstacles.iter_mut().flatten())
        {
            *p = [p[0], p[1] - 17.0].map(|x| scale * (x + 1e-12 * (random.next() - 0.5)));
        }
        moved.facets.iter_mut().for_each(|facet| facet.area = scene.geometry.area(&facet.points));
        let [a, b] = [scene, moved].map(|scene| ViewFactors::compute(&scene).unwrap());
        assert!(largest_difference(&a, &b) < 1e-7, "seed {seed}: {}", largest_difference(&a, &b));
        assert_eq!(a.quality().largest_escape > 0.0, b.quality().largest_escape > 0.0);
    }
}

#[test]
fn the_order_of_facets_does_not_matter() {
    for seed in 300..308 {
        let mut scene = random_scene(seed);
        let before = all(&ViewFactors::compute(&scene).unwrap());
        scene.facets.reverse();
        let after = all(&ViewFactors::compute(&scene).unwrap());
        assert!(before.iter().zip(after.iter().rev()).all(|(a, b)| (a - b).abs() < 1e-9), "seed {seed}");
    }
}

#[test]
fn the_bits_do_not_depend_on_the_thread_count() {
    let scene = collimator(19.5, 0.32).scene;
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        all(&pool.install(|| ViewFactors::compute(&scene)).unwrap())
    });
    assert!(one == three);
}

/// At a bore of 34.5 the insulator's radius passes that of the front ring.
#[test]
fn finite_differences_are_steady() {
    for bore in [12.0, 19.5, 34.5] {
        let bore_heat = |bore: f64| {
            let surfaces = collimator(bore, 4.1);
            collimator_heat(&surfaces, ViewFactors::compute(&surfaces.scene).unwrap().into())[11]
        };
        let slope =
            |step: f64| (bore_heat(bore * (1.0 + step)) - bore_heat(bore * (1.0 - step))) / (2.0 * step);
        let wide = slope(3e-3);
        for step in [1e-4, 1e-5] {
            assert!((slope(step) / wide - 1.0).abs() < 0.01, "bore {bore}: {} and {wide}", slope(step));
        }
    }
}

#[test]
fn the_collimator_s_wall_heats_are_converged() {
    let surfaces = collimator(19.5, 1.84);
    let [usual, fine] = [1, 3].map(|refinement| {
        collimator_heat(&surfaces, ViewFactors::compute_refined(&surfaces.scene, refinement).unwrap().into())
    });
    let largest = fine.iter().fold(0.0, |most, heat| heat.abs().max(most));
    assert!(usual.iter().zip(&fine).all(|(a, b)| (a - b).abs() < 1e-4 * largest), "{usual:?} {fine:?}");
}

#[test]
fn energy_is_conserved_with_the_true_areas() {
    let mut scene = spheres(12, 1).scene;
    for (facet, k) in scene.facets.iter_mut().zip(0..) {
        facet.area *= 1.0 + 0.003 * f64::from(k % 4);
    }
    assert_conserves(&ViewFactors::compute(&scene).unwrap());

    // Two sides of a slit see only each other, so with unequal areas no scaling closes both rows.
    let mut slit = Surfaces::new(Geometry::Planar).walls(&[[1.0, 0.0], [0.0, 0.0]], 3);
    slit = slit.walls(&[[0.0, 0.01], [1.0, 0.01]], 2);
    slit.scene.mirrors = vec![[[0.0, 0.0], [0.0, 1.0]], [[1.0, 0.0], [1.0, 1.0]]];
    slit.scene.facets[0].area *= 1.01;
    let factors = ViewFactors::compute(&slit.scene).unwrap();
    assert_conserves(&factors);
    assert!((slit.factor(1, 0, |i, j| factors.factor(i, j)) - 1.0).abs() < 1e-3);
}
