//! Draws ratios as bars that grow from 1, on a logarithmic axis.

use std::fmt::{self, Write};

use crate::summary::geometric_mean;

const WIDTH: f64 = 880.0;
const PLOT_LEFT: f64 = 190.0;
const PLOT_RIGHT: f64 = 690.0;
const PLOT_TOP: f64 = 76.0;
const ROW_HEIGHT: f64 = 20.0;
/// A section's heading, and the labels of its axis.
const HEADING_HEIGHT: f64 = 36.0;
const AXIS_HEIGHT: f64 = 24.0;

const STYLE: &str = "\
    text { font: 13px sans-serif; fill: #1f2328 }
    .title { font-size: 17px; font-weight: bold }
    .heading { font-size: 14px; font-weight: bold }
    .quiet { font-size: 12px; fill: #59636e }
    .right { text-anchor: end }
    .centre { text-anchor: middle }
    .grid { stroke: #e1e4e8 }
    .parity { stroke: #59636e }
    .faster { fill: #4c8fd6 }
    .slower { fill: #e08a3c }";

pub struct Bar {
    pub name: String,
    pub ratio: f64,
    pub rival: String,
}

/// The bars of one group of workloads.
pub struct Section {
    pub group: String,
    pub bars: Vec<Bar>,
}

impl Section {
    fn heading(&self) -> String {
        let title = match self.group.as_str() {
            "real" => "Lists that people use",
            "sampled" => "Lists sampled from dictionaries and programs",
            "varied" => "Variations, and further lists",
            other => other,
        };
        let mean = geometric_mean(self.bars.iter().map(|bar| bar.ratio));
        format!("{title}: {mean:.1}× as a geometric mean")
    }

    fn height(&self) -> f64 {
        HEADING_HEIGHT + ROW_HEIGHT * self.bars.len() as f64 + AXIS_HEIGHT
    }
}

pub fn draw(sections: &[Section], machine: &str) -> Result<String, fmt::Error> {
    let axis = Axis::covering(sections.iter().flat_map(|section| &section.bars));
    let height = PLOT_TOP + sections.iter().map(Section::height).sum::<f64>() + 8.0;
    let mut svg = String::new();
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" role="img">
<style>{STYLE}</style>
<rect width="100%" height="100%" fill="white"/>"#
    )?;
    let title = "How many times faster acmatch finds every match than the fastest other library";
    text(&mut svg, "title", 16.0, 28.0, title)?;
    let key = "The others are Vectorscan, aho-corasick and daachorse. The fastest is named beside \
               each bar.";
    text(&mut svg, "quiet", 16.0, 48.0, key)?;
    text(&mut svg, "quiet", 16.0, 65.0, machine)?;

    let mut top = PLOT_TOP;
    for section in sections {
        draw_section(&mut svg, section, &axis, top)?;
        top += section.height();
    }
    writeln!(svg, "</svg>")?;
    Ok(svg)
}

fn draw_section(svg: &mut String, section: &Section, axis: &Axis, top: f64) -> fmt::Result {
    let (first_row, bottom) = (top + HEADING_HEIGHT, top + section.height() - AXIS_HEIGHT);
    text(svg, "heading", 16.0, first_row - 10.0, &section.heading())?;
    for power in axis.lowest_power..=axis.highest_power {
        let ratio = 2f64.powi(power);
        let class = if power == 0 { "parity" } else { "grid" };
        upright(svg, class, axis.x(ratio), first_row, bottom)?;
        text(svg, "quiet centre", axis.x(ratio), bottom + 16.0, &format!("{ratio}×"))?;
    }
    for (row, bar) in section.bars.iter().enumerate() {
        draw_bar(svg, bar, axis, first_row + ROW_HEIGHT * row as f64)?;
    }
    Ok(())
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
    let baseline = top + 14.5;
    text(svg, "right", PLOT_LEFT - 12.0, baseline, &bar.name)?;
    text(svg, "right", PLOT_RIGHT + 56.0, baseline, &format!("{:.2}×", bar.ratio))?;
    text(svg, "quiet", PLOT_RIGHT + 64.0, baseline, &bar.rival)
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
    fn covering<'a>(bars: impl Iterator<Item = &'a Bar> + Clone) -> Self {
        let powers = bars.map(|bar| bar.ratio.log2());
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
