//! Draws each tool's times in rising order, on a logarithmic scale, as SVG.

use std::ops::Range;

const ACROSS: Range<f64> = 70.0..600.0;
const DOWN: Range<f64> = 50.0..330.0;
/// The scale's decades from 1 ms on.
const DECADES: [&str; 5] = ["1 ms", "10 ms", "100 ms", "1 s", "10 s"];
/// Told apart with any colour vision.
const COLORS: [&str; 4] = ["#0072b2", "#009e73", "#777777", "#d55e00"];

/// Each curve is a name and its sorted times in milliseconds.
pub fn svg(title: &str, curves: &[(&str, Vec<f64>)]) -> String {
    let x = |share: f64| ACROSS.start + share * (ACROSS.end - ACROSS.start);
    let y = |milliseconds: f64| {
        let share = (milliseconds.log10() + 0.5) / (DECADES.len() as f64 - 0.25);
        DOWN.end - share.clamp(0.0, 1.0) * (DOWN.end - DOWN.start)
    };
    let text = |x: f64, y: f64, style: &str, text: &str| {
        format!(r#"<text x="{x:.0}" y="{y:.0}" dy="4" {style}>{text}</text>"#)
    };
    let centred = r#"text-anchor="middle""#;
    let mut parts = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 385" font-family="sans-serif" font-size="13">"#.into(),
        r#"<rect width="720" height="385" fill="white"/>"#.into(),
        text(ACROSS.start, 24.0, r#"font-size="15" font-weight="bold""#, title),
        text(x(0.5), DOWN.end + 36.0, centred, "files, from each tool's fastest to its slowest"),
    ];
    for (power, label) in (0..).zip(DECADES) {
        let (y, Range { start, end }) = (y(10_f64.powi(power)), ACROSS);
        parts.push(format!(r##"<path d="M{start} {y:.0}H{end}" stroke="#ddd"/>"##));
        parts.push(text(start - 8.0, y, r#"text-anchor="end""#, label));
    }
    for percent in (0..=100).step_by(25) {
        parts.push(text(
            x(f64::from(percent) / 100.0),
            DOWN.end + 14.0,
            centred,
            &format!("{percent}%"),
        ));
    }
    let mut labels = Vec::new();
    for ((name, times), color) in curves.iter().zip(COLORS) {
        let point = |(rank, &time)| {
            format!("{:.1},{:.1}", x(rank as f64 / (times.len() - 1) as f64), y(time))
        };
        let points = times.iter().enumerate().map(point).collect::<Vec<_>>().join(" ");
        parts.push(format!(
            r#"<polyline points="{points}" fill="none" stroke="{color}" stroke-width="2"/>"#
        ));
        labels.push((y(times[times.len() - 1]), name, color));
    }
    // A name stands at its curve's end, or just under the name above it.
    labels.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut free = 0.0;
    for (y, name, color) in labels {
        parts.push(text(ACROSS.end + 8.0, y.max(free), &format!(r#"fill="{color}""#), name));
        free = y.max(free) + 15.0;
    }
    parts.join("\n") + "\n</svg>\n"
}
