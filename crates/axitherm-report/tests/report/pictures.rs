use axitherm_mesh::Mesh;
use axitherm_report::{FieldPicture, MeshPicture, svg_to_png};

use crate::{AWKWARD, texts, two_squares};

fn picture<'a>(mesh: &'a Mesh, values: &'a [f64]) -> FieldPicture<'a> {
    let (title, quantity, unit) = (AWKWARD, "Temperature", "K");
    FieldPicture {
        wetted: &[],
        extras: Default::default(),
        mesh,
        length_scale: 1.0,
        length_unit: "m",
        axisymmetric: false,
        values,
        title,
        quantity,
        unit,
    }
}

/// The area that each band and those above it cover, as a share of the whole mesh.
fn shares(svg: &str) -> Vec<f64> {
    let area = |line: &str| {
        let data = line.split('"').nth(3).unwrap().replace('h', "|h").replace('v', "|v").replace('l', "|l");
        let polygon = |polygon: &str| {
            let (mut x, mut y, mut area) = (0.0, 0.0, 0.0);
            for step in polygon.split('|').skip(1) {
                let numbers: Vec<f64> = step[1..].split(' ').map(|number| number.parse().unwrap()).collect();
                let (dx, dy) = match &step[..1] {
                    "h" => (numbers[0], 0.0),
                    "v" => (0.0, numbers[0]),
                    _ => (numbers[0], numbers[1]),
                };
                (x, y, area) = (x + dx, y + dy, area + x * dy - y * dx);
            }
            area
        };
        data.split('z').map(polygon).sum::<f64>()
    };
    let fills =
        svg.lines().skip_while(|line| !line.starts_with("<path")).take_while(|line| !line.contains("none"));
    let areas: Vec<f64> = fills.map(area).collect();
    areas.iter().map(|area| area / areas[0]).collect()
}

#[test]
fn bands_of_a_quadratic_field_are_true_circles_on_any_mesh() {
    for (size, triangles) in [(1.0, false), (1.0, true), (0.13, true), (0.01, false)] {
        let mesh = two_squares(size, triangles);
        let values: Vec<f64> = mesh.nodes.iter().map(|[x, y]| (x - 1.0).powi(2) + y * y).collect();
        let svg = picture(&mesh, &values).svg();
        let shares = shares(&svg);
        assert_eq!(shares.len(), 20);
        // Below a level of 1, what is left out is a half disc of area π level / 2.
        for (band, share) in shares.iter().enumerate().take(11) {
            let exact = 1.0 - std::f64::consts::FRAC_PI_4 * 0.1 * band as f64;
            assert!((share - exact).abs() < 5e-4, "size {size}, band {band}: {share} against {exact}");
        }
        assert!(svg.len() < 30_000);
    }
}

#[test]
fn a_jump_at_a_seam_stays_sharp() {
    let mut mesh = two_squares(0.5, false);
    let mut seams = mesh.edges();
    seams.retain(|edge| {
        edge.neighbour.is_some_and(|other| mesh.face_region(other) != mesh.face_region(edge.face))
    });
    mesh.split(&seams);
    let mut values = vec![0.0; mesh.nodes.len()];
    for element in &mesh.elements {
        element.nodes().iter().for_each(|&node| values[node as usize] = f64::from(element.region));
    }
    let shares = shares(&picture(&mesh, &values).svg());
    assert_eq!(shares[1..], [0.5; 19]);
}

#[test]
fn constant_and_missing_values_are_drawn() {
    let mesh = two_squares(0.5, false);
    let field = |value: fn(f64) -> f64| {
        let values: Vec<f64> = mesh.nodes.iter().map(|node| value(node[0])).collect();
        picture(&mesh, &values).svg()
    };
    assert!(texts(&field(|x| 300.0 + 1e-13 * x)).contains(&"Temperature (K): 300 everywhere".into()));
    assert_eq!(shares(&field(|x| if x > 1.0 { f64::NAN } else { 5.0 })), [1.0, 0.5]);
    assert!(!texts(&field(|_| f64::NAN)).concat().contains("max"));
    assert!(texts(&picture(&Mesh::default(), &[]).svg()).contains(&"x (m)".into()));
}

#[test]
fn a_slender_model_lies_down_and_says_that_it_is_stretched() {
    let mut mesh = two_squares(0.5, false);
    mesh.nodes.iter_mut().for_each(|node| *node = [3.0 + 0.5 * node[0], 175.0 * node[1]]);
    let values: Vec<f64> = mesh.nodes.iter().map(|node| node[1]).collect();
    let labels = texts(&FieldPicture { axisymmetric: true, ..picture(&mesh, &values) }.svg());
    for label in ["not to scale: r is stretched 50 times", "max 175 K", "min 0"] {
        assert!(labels.contains(&label.into()), "{labels:?}");
    }
}

#[test]
fn the_png_shows_regions_and_text() {
    let (mesh, region_names) = (&two_squares(0.5, true), &[AWKWARD.to_string()]);
    let picture = MeshPicture {
        mesh,
        length_scale: 1.0,
        length_unit: "m",
        axisymmetric: false,
        region_names,
        title: "Mesh",
    };
    assert!(texts(&picture.svg()).contains(&"region 1".into()));
    let image = resvg::tiny_skia::Pixmap::decode_png(&svg_to_png(&picture.svg())).unwrap();
    let count =
        |pixels: &[u8], rgb: [u8; 3]| pixels.chunks(4).filter(|pixel| pixel[..3] == rgb).count() as f64;
    let [left, right] = [[0x8e, 0xca, 0xe6], [0xff, 0xc9, 0x8b]].map(|colour| count(image.data(), colour));
    assert!(left > 300_000.0 && (left / right - 1.0).abs() < 0.02);
    let title_rows = &image.data()[..4 * 70 * image.width() as usize];
    assert!(count(title_rows, [0x1f, 0x24, 0x30]) > 50.0);
}
