//! Every kind of chart, judged by the text and the size of its SVG.

use quintet_chart::{
    Format, Labels, Matrix, Numbers, Options, Positions, Result, Scene, bars, boxes, heatmap,
    histogram, lines, scatter,
};

fn numbers(values: &[f64]) -> Numbers {
    Numbers { name: String::new(), values: values.into() }
}

fn labels(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Labels {
    let mut labels = Labels::default();
    texts.into_iter().for_each(|text| labels.push(Some(text.as_ref())));
    labels
}

fn svg(chart: Result<Scene>) -> String {
    String::from_utf8(chart.unwrap().encode(Format::Svg).unwrap()).unwrap()
}

fn texts(svg: &str) -> Vec<&str> {
    svg.lines().filter_map(|line| line.strip_suffix("</text>")?.rsplit('>').next()).collect()
}

fn every_chart(values: &[f64], options: &Options) -> [Result<Scene>; 6] {
    let groups = || labels((0..values.len()).map(|row| ["first group", "second group"][row % 2]));
    let xs = || Positions::Numbers(numbers(values));
    let matrix = Matrix { rows: 1, columns: values.len(), cells: values.into() };
    [
        lines(xs(), numbers(values), Some(groups()), options),
        scatter(xs(), numbers(values), Some(groups()), options),
        bars(groups(), numbers(values), None, options),
        boxes(groups(), numbers(values), None, options),
        histogram(numbers(values), None, Some(groups()), options),
        heatmap(&matrix, None, None, options),
    ]
}

#[test]
fn awkward_values_are_drawn_at_any_size() {
    let awkward: [&[f64]; 9] = [
        &[],
        &[0.0],
        &[f64::NAN, f64::INFINITY],
        &[-2.5, -2.5, f64::NAN],
        &[1e-320, 2e-320],
        &[-1e299, 1e299],
        &[1e-200, 1e200],
        &[1e15, 1e15 + 1.0],
        &[0.1, 0.1 + 1e-12, 0.1],
    ];
    for values in awkward {
        for (width, height) in [(100, 100), (800, 500), (100, 3000)] {
            for logarithmic in [false, true] {
                let log_y = logarithmic && values.iter().all(|&value| value > 0.0);
                for chart in
                    every_chart(values, &Options { width, height, log_y, ..Options::default() })
                {
                    if width == height && !log_y {
                        chart.as_ref().unwrap().encode(Format::Png).unwrap();
                    }
                    let svg = svg(chart);
                    assert!(!svg.contains("\"NaN") && !svg.contains("\"inf"), "{values:?}");
                    assert!(svg.len() < 60_000, "{values:?}");
                }
            }
        }
    }
}

#[test]
fn many_points_give_a_small_file() {
    let values: Vec<f64> = (0..100_000).map(|index| f64::from(index).sin()).collect();
    for chart in every_chart(&values, &Options::default()) {
        assert!(svg(chart).len() < 100_000);
    }
}

#[test]
fn text_is_escaped() {
    let options = Options { title: Some("a<b & c\0d".into()), ..Options::default() };
    assert_eq!(
        texts(&svg(histogram(numbers(&[1.0]), None, None, &options)))[0],
        "a&lt;b &amp; c d"
    );
}

#[test]
fn ticks_are_round() {
    let options = Options { log_y: true, ..Options::default() };
    let xs = Positions::Numbers(numbers(&[-0.3, 0.31]));
    assert_eq!(
        texts(&svg(scatter(xs, numbers(&[0.1, 20_000.0]), None, &options))).join(" "),
        "0.1 1 10 100 1,000 10,000 −0.3 −0.2 −0.1 0.0 0.1 0.2 0.3"
    );
}

#[test]
fn dates_make_a_time_axis() {
    let days = Positions::Labels(labels(["2031-03-20", "2030-11-10"]));
    let svg = svg(lines(days, numbers(&[1.0, 2.0]), None, &Options::default()));
    assert_eq!(texts(&svg), ["1", "2", "Dec 2030", "Jan 2031", "Feb 2031", "Mar 2031"]);
}

#[test]
fn groups_beyond_the_palette_are_counted() {
    let by = labels((0..25).map(|group| format!("group {group}")));
    let svg = svg(histogram(numbers(&[1.0; 25]), Some(3), Some(by), &Options::default()));
    assert!(texts(&svg).ends_with(&["group 9", "15 more"]));
}

#[test]
fn numbered_groups_ascend() {
    let groups = labels(["10", "9", "10"]).in_numeric_order();
    let svg = svg(boxes(groups, numbers(&[1.0, 2.0, 1.0]), None, &Options::default()));
    assert_eq!(texts(&svg), ["1", "2", "9", "10"]);
}

#[test]
fn long_labels_keep_their_ends() {
    let names = labels(["north", "south"].map(|end| "very ".repeat(40) + end));
    let svg = svg(bars(names, numbers(&[1.0, 2.0]), None, &Options::default()));
    assert!(svg.contains('…') && svg.contains("north<") && svg.contains("south<"));
}
