//! Plotters' SVG, in fractions of a pixel and with an accessible name.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::text::{self, printable};

/// In pixels from the top left.
pub type Point = (f64, f64);
pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
/// Writing to a string cannot fail, but plotters cannot know that.
pub type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// Plotters rounds to whole units, so it draws this much larger and the view box scales it back.
const UNITS_PER_PIXEL: f64 = 10.0;
/// Plotters divides font sizes by this.
const FONT_FACTOR: f64 = 1.24;

pub fn units(pixels: f64) -> i32 {
    (pixels * UNITS_PER_PIXEL).round() as i32
}

pub fn at((x, y): Point) -> (i32, i32) {
    (units(x), units(y))
}

pub fn pixels(units: i32) -> f64 {
    f64::from(units) / UNITS_PER_PIXEL
}

pub fn area(document: &mut String, size: Point) -> Area<'_> {
    SVGBackend::with_string(document, (units(size.0) as u32, units(size.1) as u32))
        .into_drawing_area()
}

pub fn pen(colour: RGBAColor, width: f64) -> ShapeStyle {
    colour.stroke_width(units(width) as u32)
}

/// Text whose position is level with the middle of its letters.
pub fn lettering(size: f64, colour: RGBColor, align: HPos) -> TextStyle<'static> {
    let family = FontFamily::Name("system-ui, sans-serif");
    let font = FontDesc::new(family, size * UNITS_PER_PIXEL * FONT_FACTOR, FontStyle::Normal);
    font.color(&colour).pos(Pos::new(align, VPos::Center))
}

/// Writes `words`, cut short if they are wider than `room`.
pub fn write(area: &Area, words: &str, room: f64, place: Point, style: &TextStyle) -> Drawn {
    let size = style.font.get_size() / UNITS_PER_PIXEL / FONT_FACTOR;
    match words {
        "" => Ok(()),
        _ => area.draw_text(&printable(&text::fit(words, size, room)), style, at(place)),
    }
}

/// What is inside plotters' `document`.
pub fn body(document: &str) -> String {
    let body = document.split_once('\n').and_then(|(_, rest)| rest.rsplit_once("</svg>"));
    // Lines of one pixel are axes and guides, which are sharp only on whole pixels.
    let hairline = format!("stroke-width=\"{}\"", units(1.0));
    body.map_or("", |(body, _)| body)
        .replace(&hairline, &format!("{hairline} shape-rendering=\"crispEdges\""))
}

/// `body` at its true size, with `description` as its name.
pub fn document(body: &str, (width, height): Point, description: &str) -> String {
    let label = printable(description)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;");
    let (right, bottom) = at((width, height));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {right} {bottom}\" role=\"img\" aria-label=\"{label}\" \
         stroke-linecap=\"round\" stroke-linejoin=\"round\" \
         text-rendering=\"geometricPrecision\">\n{body}</svg>\n"
    )
}
