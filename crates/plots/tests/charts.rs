//! Charts are read back with an XML parser, as a browser would.

use dpd_plots::{Axis, Band, Chart, Level, Mark, Series, Theme, View, Zoom};
use proptest::{collection::vec, option, prelude::*, sample::select, test_runner::RngSeed};
use roxmltree::Document;

fn line(name: &str, points: &[(f64, f64)]) -> Series {
    Series { name: name.into(), colour: 2, mark: Mark::Line, points: points.to_vec() }
}

fn chart(series: Vec<Series>) -> Chart {
    Chart {
        x: Axis { range: Some((0.0, 10.0)), ..Axis::new("Time", "s") },
        y: Axis { range: Some((-40.0, 0.0)), ..Axis::new("Error", "dB") },
        series,
        ..Chart::default()
    }
}

/// Each piece of text, with its position in pixels.
fn texts(svg: &str) -> Vec<(String, f64, f64)> {
    let document = Document::parse(svg).unwrap();
    let nodes = document.descendants().filter(|node| node.has_tag_name("text"));
    nodes
        .map(|node| {
            let pixels = |name| node.attribute(name).unwrap().parse::<f64>().unwrap() / 10.0;
            (node.text().unwrap().trim().to_owned(), pixels("x"), pixels("y"))
        })
        .collect()
}

/// Where the tick labels say that a point lies.
fn by_ticks(svg: &str, x: &str, y: &str) -> (f64, f64) {
    let find = |label| texts(svg).into_iter().find(|text| text.0 == label).expect(label);
    (find(x).1, find(y).2)
}

/// The blue lines, in pixels.
fn lines(svg: &str) -> Vec<Vec<(f64, f64)>> {
    let pixels = |text: &str| text.parse::<f64>().unwrap() / 10.0;
    let point = |pair: &str| pair.split_once(',').map(|(x, y)| (pixels(x), pixels(y))).unwrap();
    let document = Document::parse(svg).unwrap();
    let blue = document.descendants().filter(|node| node.attribute("stroke") == Some("#0065B8"));
    blue.map(|node| node.attribute("points").unwrap().split_whitespace().map(point).collect())
        .collect()
}

#[track_caller]
fn assert_near(a: (f64, f64), b: (f64, f64)) {
    assert!((a.0 - b.0).abs() <= 0.6 && (a.1 - b.1).abs() <= 0.6, "{a:?} is not at {b:?}");
}

#[test]
fn a_line_leaves_the_plot_where_it_crosses_the_edge() {
    let points = [(2.0, -20.0), (6.0, -60.0), (10.0, -20.0)];
    let svg = chart(vec![line("a", &points)]).svg(&View::default());
    let [down, up] = &lines(&svg)[..] else { panic!("expected two stretches") };
    assert_near(down[0], by_ticks(&svg, "2", "−20"));
    assert_near(down[1], by_ticks(&svg, "4", "−40"));
    assert_near(up[0], by_ticks(&svg, "8", "−40"));
}

#[test]
fn a_logarithmic_axis_spaces_decades_evenly_and_skips_zero() {
    let mut chart =
        chart(vec![line("a", &[(0.0, -5.0), (0.1, -10.0), (1.0, -20.0), (10.0, -30.0)])]);
    chart.x = Axis { log: true, ..Axis::new("Time", "s") };
    let svg = chart.svg(&View::default());
    let [first, middle, last] = lines(&svg)[0][..] else { panic!("expected three points") };
    assert_near(middle, by_ticks(&svg, "1", "−20"));
    assert_near(middle, ((first.0 + last.0) / 2.0, (first.1 + last.1) / 2.0));
}

#[test]
fn a_long_line_is_thinned_but_keeps_a_spike() {
    let sample = |index| (f64::from(index) / 1e4, if index == 40_003 { -10.0 } else { -30.0 });
    let points: Vec<_> = (0..100_000).map(sample).collect();
    let svg = chart(vec![line("a", &points)]).svg(&View::default());
    let drawn = &lines(&svg)[0];
    assert!(drawn.len() < 3000);
    let highest = drawn.iter().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    assert_near(*highest, by_ticks(&svg, "4", "−10"));
}

#[test]
fn hovering_reads_the_visible_lines() {
    let chart = chart(vec![
        line("a", &[(0.0, -1.0), (4.0, -12.345), (10.0, -30.0)]),
        line("hidden", &[(0.0, -2.0), (10.0, -2.0)]),
        line("ended", &[(0.0, -3.0), (1.0, -3.0)]),
    ]);
    let view = View { hidden: vec!["hidden".into()], ..View::default() };
    let svg = chart.svg(&view);
    assert_eq!(lines(&svg).len(), 2);
    let (x, y) = by_ticks(&svg, "5", "−20");
    let read = chart.read_out(&view, x, y).unwrap();
    let [row] = &read.rows[..] else { panic!("expected one row") };
    assert_eq!([&read.heading, &row.name, &row.text], ["4 s", "a", "−12.35 dB"]);
    assert_near((row.x_px, row.y_px), lines(&svg)[0][1]);
    assert_eq!(chart.read_out(&view, 1.0, 1.0), None);
}

#[test]
fn dragging_zooms_to_the_box() {
    let (chart, view) = (chart(vec![]), View::default());
    let svg = chart.svg(&view);
    let (from, to) = (by_ticks(&svg, "6", "−30"), by_ticks(&svg, "2", "−10"));
    let Zoom { x, y } = chart.zoom_to(&view, from.0, from.1, to.0, to.1).unwrap();
    for (got, wanted) in [(x.0, 2.0), (x.1, 6.0), (y.0, -30.0), (y.1, -10.0)] {
        assert!((got - wanted).abs() < 0.1, "{got} is not {wanted}");
    }
    assert_eq!(chart.zoom_to(&view, from.0, from.1, from.0 + 1.0, from.1), None);
}

#[test]
fn names_stay_text() {
    let name = "=1+1,<b>\"&";
    let mut chart = chart(vec![line(name, &[(1.0, -2.5)]), line(name, &[(2.0, f64::NAN)])]);
    chart.summary = name.into();
    let svg = chart.svg(&View { standalone: true, ..View::default() });
    assert_eq!(texts(&svg).iter().filter(|text| text.0 == name).count(), 1);
    assert_eq!(Document::parse(&svg).unwrap().root_element().attribute("aria-label"), Some(name));
    let cell = "\"'=1+1,<b>\"\"&\"";
    assert_eq!(
        chart.csv(),
        format!("Series,Time (s),Error (dB)\r\n{cell},1.0,-2.5\r\n{cell},2.0,\r\n")
    );
}

/// WCAG 2 asks for 3 : 1 between a graphic and its background.
#[test]
fn every_colour_stands_out_from_the_background() {
    let luminance = |css: &str| {
        let channel = |at: usize| f64::from(u8::from_str_radix(&css[at..at + 2], 16).unwrap());
        let linear = |at| ((channel(at) / 255.0 + 0.055) / 1.055).powf(2.4);
        0.2126 * linear(1) + 0.7152 * linear(3) + 0.0722 * linear(5) + 0.05
    };
    let series = |colour: usize| Series { colour, ..line(&colour.to_string(), &[]) };
    for (theme, background) in [(Theme::Light, "#ffffff"), (Theme::Dark, "#161a20")] {
        for entry in chart((0..10).map(series).collect()).legend(theme) {
            let ratio = luminance(&entry.colour) / luminance(background);
            assert!(ratio.max(1.0 / ratio) >= 3.0, "{} on {background}", entry.colour);
        }
    }
}

fn number() -> impl Strategy<Value = f64> {
    let awkward = [0.0, 1.0, 1.0 + 1e-9, -1e99, 1e-99, 1e-320, f64::MAX, f64::INFINITY, f64::NAN];
    prop_oneof![select(awkward.to_vec()), -100.0..100.0, any::<f64>()]
}

fn name() -> impl Strategy<Value = String> {
    vec(any::<char>(), 0..30).prop_map(String::from_iter)
}

prop_compose! {
    fn any_axis()(
        label in name(), log: bool, range in option::of((number(), number())),
        categories in prop_oneof![3 => Just(vec![]), 1 => vec(name(), 0..40)],
    ) -> Axis {
        Axis { unit: label.clone(), label, log, range, categories }
    }
}

prop_compose! {
    fn any_series()(
        name in name(), colour: usize, points in vec((number(), number()), 0..6),
        mark in select(vec![Mark::Line, Mark::Dashed, Mark::Dots, Mark::LineAndDots, Mark::Faint]),
    ) -> Series {
        Series { name, colour, mark, points }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_chart_is_well_formed(
        x in any_axis(), y in any_axis(), series in vec(any_series(), 0..4), label in name(),
        (a, b, c, d) in (number(), number(), number(), number()),
        (width, height) in (0..900u32, 0..600u32),
        (square, standalone, zoomed) in any::<(bool, bool, bool)>(),
    ) {
        let bands = vec![Band { from: a, to: c, label: label.clone() }];
        let levels = vec![Level { value: d, label: label.clone() }];
        let chart = Chart { title: label.clone(), summary: label, x, y, series, bands, levels, square };
        let zoom = zoomed.then_some(Zoom { x: (a, b), y: (c, d) });
        let view = View { width, height, standalone, zoom, ..View::default() };

        let svg = chart.svg(&view);
        for node in Document::parse(&svg)?.descendants() {
            for attribute in node.attributes().filter(|a| a.name() != "aria-label") {
                prop_assert!(attribute.name() != "style");
                prop_assert!(!["NaN", "inf"].iter().any(|bad| attribute.value().contains(bad)));
            }
        }
        let read = chart.read_out(&view, f64::from(width) / 2.0, f64::from(height) / 2.0);
        prop_assert!(read.iter().flat_map(|read| &read.rows).all(|row| row.y_px.is_finite()));
        if let Some(Zoom { x, y }) = chart.zoom_to(&view, a, b, c, d) {
            prop_assert!([x.0, x.1, y.0, y.1].iter().all(|end| end.is_finite()));
        }
    }
}

#[test]
fn a_level_has_its_label_where_no_curve_is() {
    let label_of = |curves: &[&[(f64, f64)]]| {
        let series = curves.iter().map(|points| line("", points)).collect();
        let levels = vec![Level { value: -20.0, label: "limit".into() }];
        let svg = Chart { levels, ..chart(series) }.svg(&View::default());
        let (_, x, y) = texts(&svg).into_iter().find(|text| text.0 == "limit").unwrap();
        let middle = by_ticks(&svg, "4", "−20");
        (x < middle.0, y < middle.1)
    };
    assert_eq!(label_of(&[&[(0.0, -35.0), (10.0, -35.0)]]), (true, true));
    assert_eq!(label_of(&[&[(0.0, -19.0), (10.0, -19.0)]]), (true, false));
    assert_eq!(label_of(&[&[(0.0, -25.0), (0.3, -15.0), (10.0, -5.0)]]), (false, true));
}
