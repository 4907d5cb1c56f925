//! Filled and labelled contours, under a chart's curves.

use crate::layout::Frame;
use crate::palette::hex;
use crate::svg::{self, Point, units};
use crate::text::{self, TICK_SIZE};
use crate::{Theme, number};

/// The palette's sky blue, of which each level adds a translucent layer.
const TINT: usize = 6;
const LAYER_OPACITY: f64 = 0.1;
/// The height of a label, in pixels.
const LABEL_HEIGHT: f64 = 14.0;

/// The depth of a map. See [`crate::Chart::svg_over`].
#[derive(Clone, Debug, PartialEq)]
pub struct Relief {
    /// From the lowest up: a level in dB, and the outlines of what lies below it.
    pub(crate) levels: Vec<(f64, Vec<Vec<Point>>)>,
}

impl Relief {
    pub(crate) fn fills(&self, frame: Frame, theme: Theme) -> String {
        let colour = hex(theme.series(TINT));
        let corner = |point: &Point| {
            let (x, y) = frame.place(*point)?;
            let (x, y) =
                svg::at((x.clamp(frame.left, frame.right), y.clamp(frame.top, frame.bottom)));
            Some(format!("{x} {y} "))
        };
        let outline =
            |ring: &Vec<Point>| format!("M{}z", ring.iter().filter_map(corner).collect::<String>());
        let fill = |(_, rings): &(f64, Vec<Vec<Point>>)| {
            let path: String = rings.iter().map(outline).collect();
            format!("<path fill=\"{colour}\" fill-opacity=\"{LAYER_OPACITY}\" d=\"{path}\"/>\n")
        };
        self.levels.iter().map(fill).collect()
    }

    /// Each level's label goes where its contour is farthest from `taken` and from other labels.
    pub(crate) fn labels(&self, frame: Frame, theme: Theme, mut taken: Vec<Point>) -> String {
        let (ink, halo) = (hex(theme.ink()), hex(theme.background()));
        let mut labels = String::new();
        for (level, rings) in &self.levels {
            let words = format!("{} dB", number::to_step(*level, 1.0));
            let width = text::width(&words, TICK_SIZE);
            // In the label's own size, so that anything above 1 is clear of it.
            let room = |&(x, y): &Point| {
                let across = (x - frame.left).min(frame.right - x) / width;
                let down = (y - frame.top).min(frame.bottom - y) / LABEL_HEIGHT;
                let apart = |other: &Point| {
                    ((x - other.0).abs() / width).max((y - other.1).abs() / LABEL_HEIGHT)
                };
                taken.iter().map(apart).fold(1.5 * across.min(down), f64::min)
            };
            let places = rings.iter().flatten().step_by(4).filter_map(|&point| frame.place(point));
            let best = places.map(|place| (room(&place), place)).max_by(|a, b| a.0.total_cmp(&b.0));
            let Some((1.0.., place)) = best else { continue };
            taken.push(place);
            let (x, y) = svg::at(place);
            labels += &format!(
                "<text x=\"{x}\" y=\"{y}\" dy=\"0.35em\" text-anchor=\"middle\" font-size=\"{}\" \
                 font-family=\"system-ui, sans-serif\" fill=\"{ink}\" stroke=\"{halo}\" \
                 stroke-opacity=\"0.7\" stroke-width=\"{}\" paint-order=\"stroke\">{words}</text>\n",
                units(TICK_SIZE),
                units(3.0)
            );
        }
        labels
    }
}
