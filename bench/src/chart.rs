//! Draws ratios as bars that grow from 1, on a logarithmic axis.

use std::fmt::{self, Write};

const WIDTH: f64 = 880.0;
const PLOT_LEFT: f64 = 190.0;
const PLOT_RIGHT: f64 = 690.0;
const PLOT_TOP: f64 = 84.0;
const ROW_HEIGHT: f64 = 22.0;

const STYLE: &str = "\
    text { font: 13px sans-serif; fill: #1f2328 }
    .title { font-size: 17px; font-weight: bold }
    .quiet { font-size: 12px; fill: #59636e }
    .right { text-anchor: end }
    .centre { text-anchor: middle }
    .grid { stroke: #e1e4e8 }
    .parity { stroke: #59636e }
    .target { stroke: #1f2328; stroke-width: 2 }
    .faster { fill: #4c8fd6 }
    .slower { fill: #e08a3c }";

pub struct Bar {
    pub name: String,
    pub ratio: f64,
    pub target: Option<f64>,
    pub rival: String,
}

pub fn draw(bars: &[Bar], machine: &str) -> Result<String, fmt::Error> {
    let axis = Axis::covering(bars);
    let bottom = PLOT_TOP + ROW_HEIGHT * bars.len() as f64;
    let height = bottom + 36.0;
    let mut svg = String::new();
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" role="img">
<style>{STYLE}</style>
<rect width="100%" height="100%" fill="white"/>"#
    )?;
    text(&mut svg, "title", 16.0, 28.0, "How many times faster acmatch scans than its rival")?;
    let key = "The rival is the fastest peer, or the aho-corasick DFA on hostile and near-miss \
               texts. A black tick is the target.";
    text(&mut svg, "quiet", 16.0, 48.0, key)?;
    text(&mut svg, "quiet", 16.0, 65.0, machine)?;

    for power in axis.lowest_power..=axis.highest_power {
        let ratio = 2f64.powi(power);
        let class = if power == 0 { "parity" } else { "grid" };
        upright(&mut svg, class, axis.x(ratio), PLOT_TOP, bottom)?;
        text(&mut svg, "quiet centre", axis.x(ratio), bottom + 18.0, &format!("{ratio}×"))?;
    }
    for (row, bar) in bars.iter().enumerate() {
        draw_bar(&mut svg, bar, &axis, PLOT_TOP + ROW_HEIGHT * row as f64)?;
    }
    writeln!(svg, "</svg>")?;
    Ok(svg)
}

fn draw_bar(svg: &mut String, bar: &Bar, axis: &Axis, top: f64) -> fmt::Result {
    let (parity, tip) = (axis.x(1.0), axis.x(bar.ratio));
    writeln!(
        svg,
        r#"<rect class="{}" x="{:.1}" y="{}" width="{:.1}" height="{}"/>"#,
        if bar.ratio < 1.0 { "slower" } else { "faster" },
        parity.min(tip),
        top + 4.0,
        (tip - parity).abs(),
        ROW_HEIGHT - 8.0,
    )?;
    if let Some(target) = bar.target {
        upright(svg, "target", axis.x(target), top + 2.0, top + ROW_HEIGHT - 2.0)?;
    }
    let baseline = top + 15.5;
    text(svg, "right", PLOT_LEFT - 12.0, baseline, &bar.name)?;
    text(svg, "right", PLOT_RIGHT + 48.0, baseline, &format!("{:.1}×", bar.ratio))?;
    text(svg, "quiet", PLOT_RIGHT + 56.0, baseline, &bar.rival)
}

fn text(svg: &mut String, class: &str, x: f64, y: f64, words: &str) -> fmt::Result {
    let words = words.replace('&', "&amp;").replace('<', "&lt;");
    writeln!(svg, r#"<text class="{class}" x="{x:.1}" y="{y}">{words}</text>"#)
}

fn upright(svg: &mut String, class: &str, x: f64, top: f64, bottom: f64) -> fmt::Result {
    writeln!(svg, r#"<path class="{class}" d="M{x:.1} {top}V{bottom}"/>"#)
}

/// Runs between two powers of two.
struct Axis {
    lowest_power: i32,
    highest_power: i32,
}

impl Axis {
    fn covering(bars: &[Bar]) -> Self {
        let powers = bars.iter().flat_map(|bar| [Some(bar.ratio), bar.target]).flatten();
        let powers = powers.map(f64::log2);
        Self {
            lowest_power: powers.clone().fold(0.0, f64::min).floor() as i32,
            highest_power: powers.fold(1.0, f64::max).ceil() as i32,
        }
    }

    fn x(&self, ratio: f64) -> f64 {
        let span = f64::from(self.highest_power - self.lowest_power);
        let share = (ratio.log2() - f64::from(self.lowest_power)) / span;
        PLOT_LEFT + share * (PLOT_RIGHT - PLOT_LEFT)
    }
}
