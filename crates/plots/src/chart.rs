//! What a chart holds, and how it is viewed.

use crate::Theme;
use serde::{Deserialize, Serialize};

/// The data of one plot.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Chart {
    /// Its heading.
    pub title: String,
    /// What the chart shows, in words, for screen readers.
    pub summary: String,
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// Drawn in order, so the last is on top.
    pub series: Vec<Series>,
    /// Shaded ranges of x.
    pub bands: Vec<Band>,
    /// Horizontal guides.
    pub levels: Vec<Level>,
    /// Makes the plot square, with one range for both axes unless they set their own.
    pub square: bool,
}

/// One axis of a chart.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Axis {
    /// The quantity.
    pub label: String,
    /// Its unit, or nothing.
    pub unit: String,
    /// Whether the scale is logarithmic.
    pub log: bool,
    /// Taken from the data if absent or unusable.
    pub range: Option<(f64, f64)>,
    /// If not empty, the ticks 0, 1, … carry these names.
    pub categories: Vec<String>,
}

/// One curve, or one cloud of dots.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Series {
    /// Series of one name share a legend entry and hide together. An empty name has no entry.
    pub name: String,
    /// 0 grey, 1 vermilion, 2 blue, 3 purple, 4 green, and five more; then round again.
    pub colour: usize,
    /// How its points are drawn.
    pub mark: Mark,
    /// A point that an axis cannot show, such as NaN, leaves a gap.
    pub points: Vec<(f64, f64)>,
}

/// How a series is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Mark {
    /// A solid line.
    #[default]
    Line,
    /// A dashed line.
    Dashed,
    /// A dot at each point.
    Dots,
    /// A solid line with a dot at each point.
    LineAndDots,
    /// A thin, translucent line, for earlier runs.
    Faint,
}

/// A shaded range of x, such as a channel.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Band {
    /// Its lower edge.
    pub from: f64,
    /// Its upper edge.
    pub to: f64,
    /// Its name, or nothing.
    pub label: String,
}

/// A horizontal guide.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Level {
    /// Its place on the vertical axis.
    pub value: f64,
    /// Its name, or nothing.
    pub label: String,
}

/// One way of showing a chart.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct View {
    /// In CSS pixels, like every position in this crate.
    pub width: u32,
    /// In CSS pixels.
    pub height: u32,
    /// Light or dark.
    pub theme: Theme,
    /// Names of series to leave out.
    pub hidden: Vec<String>,
    /// The whole chart is shown if this is absent.
    pub zoom: Option<Zoom>,
    /// Draws the background, title and legend too, for use outside the page.
    pub standalone: bool,
}

/// The ranges to show, in the data's units.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Zoom {
    /// The horizontal range.
    pub x: (f64, f64),
    /// The vertical range.
    pub y: (f64, f64),
}

/// One line of a legend.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LegendEntry {
    /// The series' name.
    pub name: String,
    /// As `#rrggbb`.
    pub colour: String,
    /// How the series is drawn.
    pub mark: Mark,
}

impl Default for View {
    fn default() -> Self {
        Self {
            width: 720,
            height: 400,
            theme: Theme::Light,
            hidden: Vec::new(),
            zoom: None,
            standalone: false,
        }
    }
}

impl Axis {
    /// A linear axis that takes its range from the data.
    pub fn new(label: impl Into<String>, unit: impl Into<String>) -> Self {
        Self { label: label.into(), unit: unit.into(), ..Self::default() }
    }

    pub(crate) fn title(&self) -> String {
        match self.unit.as_str() {
            "" => self.label.clone(),
            unit => format!("{} ({unit})", self.label).trim_start().to_owned(),
        }
    }

    pub(crate) fn category(&self, value: f64) -> Option<&str> {
        let index = value.round();
        self.categories.get(index as usize).filter(|_| index >= 0.0).map(String::as_str)
    }
}

impl Chart {
    /// One entry for each distinct name, in order of first appearance.
    pub fn legend(&self, theme: Theme) -> Vec<LegendEntry> {
        let entry = |series: &Series| LegendEntry {
            name: series.name.clone(),
            colour: theme.css(series.colour),
            mark: series.mark,
        };
        first_of_each_name(self.series.iter()).into_iter().map(entry).collect()
    }

    /// Without the guides, which are faint lines with no name.
    pub(crate) fn data(&self) -> impl Iterator<Item = &Series> {
        self.series.iter().filter(|series| series.mark != Mark::Faint || !series.name.is_empty())
    }

    pub(crate) fn visible<'a>(&'a self, view: &'a View) -> impl Iterator<Item = &'a Series> {
        self.series.iter().filter(|series| !view.hidden.contains(&series.name))
    }
}

pub(crate) fn first_of_each_name<'a>(all: impl Iterator<Item = &'a Series>) -> Vec<&'a Series> {
    let mut firsts: Vec<&Series> = Vec::new();
    for series in all.filter(|series| !series.name.is_empty()) {
        if firsts.iter().all(|first| first.name != series.name) {
            firsts.push(series);
        }
    }
    firsts
}
