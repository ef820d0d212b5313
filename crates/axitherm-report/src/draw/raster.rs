//! From SVG to PNG.

use std::io::Write;

use flate2::{Compression, write::ZlibEncoder};
use resvg::{tiny_skia, usvg};

/// Pixels of the PNG for one of the SVG.
const ZOOM: f32 = 1.5;

/// Renders the SVG of a picture or a chart of this crate, up to about 1400 pixels wide.
pub fn svg_to_png(svg: &str) -> Vec<u8> {
    let mut options = usvg::Options::default();
    let fonts = options.fontdb_mut();
    fonts.load_font_source(usvg::fontdb::Source::Binary(std::sync::Arc::new(super::font::data())));
    fonts.set_sans_serif_family("DejaVu Sans");
    let tree = usvg::Tree::from_str(svg, &options).expect("a canvas writes valid SVG");
    let [width, height] = [tree.size().width(), tree.size().height()].map(|side| (side * ZOOM) as u32);
    let mut pixmap = tiny_skia::Pixmap::new(width, height).expect("a canvas has a modest size");
    resvg::render(&tree, tiny_skia::Transform::from_scale(ZOOM, ZOOM), &mut pixmap.as_mut());
    encode(pixmap.data(), width, height).expect("writing to memory")
}

/// The png crate's own compressors are slow or leave large files, so the rows are compressed here.
fn encode(rgba: &[u8], width: u32, height: u32) -> Result<Vec<u8>, png::EncodingError> {
    let mut rows = ZlibEncoder::new(Vec::new(), Compression::new(2));
    // A row's first byte, 0, says that it is not filtered, which suits flat colours.
    let mut row = vec![0; 1 + 3 * width as usize];
    for pixels in rgba.chunks_exact(4 * width as usize) {
        for (rgb, pixel) in row[1..].as_chunks_mut::<3>().0.iter_mut().zip(pixels.as_chunks::<4>().0) {
            *rgb = [pixel[0], pixel[1], pixel[2]];
        }
        rows.write_all(&row)?;
    }
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_chunk(png::chunk::IDAT, &rows.finish()?)?;
    writer.finish()?;
    Ok(bytes)
}
