//! Geometries that several tests share.

use axitherm_mesh::{ElementChoice, Geometry, Outline, Point, Region, Shape};

pub fn block(r: [f64; 2], z: [f64; 2]) -> Region {
    Region::new(Outline::rectangle(r, z))
}

pub fn disc(centre: Point, radius: f64) -> Region {
    Region::new(Outline::circle(centre, radius))
}

pub fn void(region: Region) -> Region {
    Region { void: true, ..region }
}

pub fn triangles(geometry: Geometry) -> Geometry {
    Geometry { elements: ElementChoice::Triangles, ..geometry }
}

/// The beam collimator, in mm.
pub fn collimator(bore: f64, size: f64) -> Geometry {
    let (ri, rb) = (bore + 5.5, bore + 10.5);
    let parts: [&[[f64; 4]]; 8] = [
        &[[bore, 46.0, 0.0, 40.0], [46.0, 54.0, 35.0, 40.0]],
        &[[bore, 25.0, 0.0, 9.75]],
        &[[ri, 46.0, 40.0, 71.0], [46.0, 54.0, 40.0, 45.0], [46.0, 54.0, 66.0, 71.0]],
        &[[ri, rb, 49.0, 54.0]],
        &[[40.0, 54.0, -20.0, -15.0]],
        &[[46.0, 54.0, 32.0, 35.0], [46.0, 54.0, 45.0, 48.0], [46.0, 54.0, 63.0, 66.0]],
        &[[ri, 77.5, 71.0, 106.0]],
        &[
            [55.0, 75.0, 59.0, 71.0],
            [55.0, 57.0, -24.0, 59.0],
            [45.5, 57.0, -110.0, -24.0],
            [45.5, 67.0, -121.5, -110.0],
        ],
    ];
    let shape = |&[r0, r1, z0, z1]: &[f64; 4]| Shape::from(Outline::rectangle([r0, r1], [z0, z1]));
    let regions = parts.map(|part| Region { shapes: part.iter().map(shape).collect(), ..Region::default() });
    Geometry {
        imprints: vec![[[50.0, 71.0], [50.0, 106.0]]],
        marks: vec![[rb, 40.0]],
        half_plane: true,
        ..Geometry::new(regions.into(), size)
    }
}
