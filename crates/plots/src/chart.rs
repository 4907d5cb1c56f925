//! What a chart holds, and how it is viewed.

use crate::Theme;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Chart {
    pub title: String,
    /// What the chart shows, in words, for screen readers.
    pub summary: String,
    pub x: Axis,
    pub y: Axis,
    /// Drawn in order, so the last is on top.
    pub series: Vec<Series>,
    pub bands: Vec<Band>,
    pub levels: Vec<Level>,
    /// Makes the plot square, with one range for both axes unless they set their own.
    pub square: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Axis {
    pub label: String,
    pub unit: String,
    pub log: bool,
    /// Taken from the data if absent or unusable.
    pub range: Option<(f64, f64)>,
    /// If not empty, the ticks 0, 1, … carry these names.
    pub categories: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Series {
    /// Series of one name share a legend entry and hide together. An empty name has no entry.
    pub name: String,
    /// 0 grey, 1 vermilion, 2 blue, 3 purple, 4 green, and five more; then round again.
    pub colour: usize,
    pub mark: Mark,
    /// A point that an axis cannot show, such as NaN, leaves a gap.
    pub points: Vec<(f64, f64)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Mark {
    #[default]
    Line,
    Dashed,
    Dots,
    LineAndDots,
    /// A thin, translucent line, for earlier runs.
    Faint,
}

/// A shaded range of x, such as a channel.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Band {
    pub from: f64,
    pub to: f64,
    pub label: String,
}

/// A horizontal guide.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Level {
    pub value: f64,
    pub label: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct View {
    /// In CSS pixels, like every position in this crate.
    pub width: u32,
    pub height: u32,
    pub theme: Theme,
    /// Names of series to leave out.
    pub hidden: Vec<String>,
    pub zoom: Option<Zoom>,
    /// Draws the background, title and legend too, for use outside the page.
    pub standalone: bool,
}

/// The ranges to show, in the data's units.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Zoom {
    pub x: (f64, f64),
    pub y: (f64, f64),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LegendEntry {
    pub name: String,
    /// As `#rrggbb`.
    pub colour: String,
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
