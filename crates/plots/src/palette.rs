//! Colours.

use plotters::style::RGBColor;
use serde::{Deserialize, Serialize};

/// A set of colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Theme {
    /// For a light background.
    #[default]
    Light,
    /// For a dark background.
    Dark,
}

/// Light and dark versions of each series colour. The hues start from Okabe and Ito's set for
/// colour-blind readers, moved until every pair is 16 CIELAB units apart under simulated
/// protanopia, deuteranopia and tritanopia.
const SERIES: [(u32, u32); 10] = [
    (0x797f87, 0x878e98), // grey
    (0xb84c0c, 0xff8a3d), // vermilion
    (0x0065b8, 0x56b0e4), // blue
    (0x651a6f, 0xa45fe8), // purple
    (0x00a969, 0x50f4ab), // green
    (0xc48800, 0xf0e442), // gold
    (0x3d90ed, 0xbfe1ff), // sky
    (0xd466b9, 0xf5b0c5), // pink
    (0x6f3e13, 0xb08650), // brown
    (0x1c2430, 0xf4f9f5), // ink
];

impl Theme {
    fn pick(self, (light, dark): (u32, u32)) -> RGBColor {
        let [_, red, green, blue] = if self == Self::Light { light } else { dark }.to_be_bytes();
        RGBColor(red, green, blue)
    }

    pub(crate) fn series(self, index: usize) -> RGBColor {
        self.pick(SERIES[index % SERIES.len()])
    }

    pub(crate) fn css(self, index: usize) -> String {
        hex(self.series(index))
    }

    pub(crate) fn background(self) -> RGBColor {
        self.pick((0xffffff, 0x161a20))
    }

    pub(crate) fn ink(self) -> RGBColor {
        self.pick((0x1c2430, 0xe6e9ee))
    }

    pub(crate) fn muted(self) -> RGBColor {
        self.pick((0x59626e, 0xa4adb9))
    }
}

pub(crate) fn hex(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
