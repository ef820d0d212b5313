//! The built-in font, and the room that text takes in it.

use std::sync::LazyLock;

use ttf_parser::Face;

/// About as wide as Arial and Helvetica, so a layout also holds in a browser that lacks it.
pub fn data() -> &'static [u8] {
    dejavu::sans_condensed::regular()
}

static FACE: LazyLock<Face> = LazyLock::new(|| Face::parse(data(), 0).expect("the built-in font is valid"));

fn advance(c: char, size: f64) -> f64 {
    let units = FACE.glyph_index(c).and_then(|glyph| FACE.glyph_hor_advance(glyph));
    units.map_or(size, |units| size * f64::from(units) / f64::from(FACE.units_per_em()))
}

pub fn width_of(text: &str, size: f64) -> f64 {
    text.chars().map(|c| advance(c, size)).sum()
}

/// `text`, cut short with an ellipsis if it is wider than `room`.
pub fn fit(text: &str, size: f64, room: f64) -> String {
    if width_of(text, size) <= room + 0.01 {
        return text.into();
    }
    let mut used = advance('…', size);
    let fits = |&c: &char| {
        used += advance(c, size);
        used <= room
    };
    text.chars().take_while(fits).chain(['…']).collect()
}
