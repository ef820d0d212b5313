use std::io::Read;

use axitherm_report::{CellIds, Vtu, pvd};
use base64::Engine;
use resvg::usvg::roxmltree::Document;

use crate::{AWKWARD, two_squares};

/// Decodes an array as VTK's file format describes it.
fn array<const N: usize, T>(file: &Document, name: &str, read: fn([u8; N]) -> T) -> Vec<T> {
    let text = file.descendants().find(|node| node.attribute("Name") == Some(name)).unwrap().text().unwrap();
    let decode = |text: &str| base64::engine::general_purpose::STANDARD.decode(text).unwrap();
    let sizes =
        |text| decode(text).as_chunks().0.iter().map(|&b| u64::from_le_bytes(b) as usize).collect::<Vec<_>>();
    let (header, data) = text.split_at((8 * (3 + sizes(&text[..32])[0])).div_ceil(3) * 4);
    let (header, data) = (sizes(header), decode(data));
    let (mut rest, mut bytes) = (&data[..], Vec::new());
    for (index, &size) in header[3..].iter().enumerate() {
        let length =
            flate2::read::ZlibDecoder::new(rest.split_off(..size).unwrap()).read_to_end(&mut bytes).unwrap();
        assert_eq!(length, if index + 1 == header[0] && header[2] > 0 { header[2] } else { header[1] });
    }
    bytes.as_chunks().0.iter().map(|&chunk| read(chunk)).collect()
}

#[test]
fn values_and_cells_read_back() {
    let field = |x: f64, y: f64| x * x - 3.0 * x * y;
    for (triangles, linear, vtk_type) in
        [(false, false, 23), (false, true, 9), (true, false, 22), (true, true, 5)]
    {
        let mesh = two_squares(0.018, triangles);
        let values: Vec<f64> = mesh.nodes.iter().map(|&[x, y]| field(x, y)).collect();
        let ids: Vec<i32> = mesh.elements.iter().map(|element| element.region as i32).collect();
        let errors: Vec<f64> = ids.iter().map(|&id| 0.5 + f64::from(id)).collect();
        let vtu = Vtu {
            point_scalars: vec![("temperature", &values)],
            point_vectors: vec![("heat_flux", &mesh.nodes)],
            cell_ids: vec![CellIds { name: "region", ids: &ids, labels: vec![AWKWARD, "plate"] }],
            cell_scalars: vec![("error", &errors)],
            linear,
            ..Vtu::new(&mesh, 1000.0)
        };
        let text = String::from_utf8(vtu.to_bytes()).unwrap();
        let file = Document::parse(&text).unwrap();
        let floats = |name| array(&file, name, f64::from_le_bytes);
        let (points, flux, temperature) = (floats("Points"), floats("heat_flux"), floats("temperature"));
        assert_eq!(points, flux.iter().map(|x| 1000.0 * x).collect::<Vec<_>>());
        assert_eq!(temperature[..values.len()], values);
        assert!(
            flux.chunks(3).zip(&temperature).all(|(at, value)| (field(at[0], at[1]) - value).abs() < 1e-12)
        );

        let indices = |name| array(&file, name, i32::from_le_bytes);
        let connectivity = indices("connectivity");
        let regions = array(&file, "region", i32::from_le_bytes);
        assert_eq!(floats("error"), Vec::from_iter(regions.iter().map(|&id| 0.5 + f64::from(id))));
        assert_eq!(
            array(&file, "types", u8::from_le_bytes),
            vec![vtk_type; ids.len() * if linear { 4 } else { 1 }]
        );
        let (mut start, mut areas) = (0, [0.0; 2]);
        for (end, region) in indices("offsets").into_iter().zip(regions) {
            let corners = &connectivity[start..][..if triangles { 3 } else { 4 }];
            for (&a, &b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                let (a, b) = (&flux[3 * a as usize..], &flux[3 * b as usize..]);
                areas[region as usize] += 0.5 * (a[0] * b[1] - a[1] * b[0]);
            }
            start = end as usize;
        }
        assert!(areas.iter().all(|area| (area - 1.0).abs() < 1e-9), "{areas:?}");
        assert!(
            file.descendants()
                .any(|node| node.attribute("Name") == Some("region: plate") && node.text() == Some("1"))
        );
    }
}

#[test]
fn a_bare_mesh_has_its_grid_and_no_fields() {
    let mesh = two_squares(0.5, false);
    let text = String::from_utf8(Vtu::new(&mesh, 1.0).to_bytes()).unwrap();
    let file = Document::parse(&text).unwrap();
    let names: Vec<&str> = file.descendants().filter_map(|node| node.attribute("Name")).collect();
    assert_eq!(names, ["Points", "connectivity", "offsets", "types"]);
    assert_eq!(array(&file, "Points", f64::from_le_bytes).len(), 3 * mesh.nodes.len());
}

#[test]
fn a_series_lists_its_steps() {
    let text = pvd(&[(0.0, "a&b_0.vtu"), (1e-7, "a&b_1.vtu")]);
    let file = Document::parse(&text).unwrap();
    let steps = file.descendants().filter_map(|node| node.attribute("timestep").zip(node.attribute("file")));
    assert_eq!(steps.collect::<Vec<_>>(), [("0", "a&b_0.vtu"), ("1e-7", "a&b_1.vtu")]);
}
