//! Draws the speed-ups of a race as an SVG bar chart.
//!
//! The background is clear and every colour is a middle tone, so that one file reads on light and
//! dark pages alike. A page's theme need not be the system's, so a media query would not do.

use std::fmt::{self, Write};

use anyhow::{Context, Result};

use crate::standings::{CAP, Row, Standings};
use crate::table;

const WIDTH: f64 = 800.0;
/// Where the bars start, and how long the longest may be.
const LEFT: f64 = 140.0;
const SPAN: f64 = 400.0;
const TOP: f64 = 58.0;
const ROW: f64 = 28.0;
const BAR: f64 = 18.0;

const INK: &str = "#768190";
const AHEAD: &str = "#3986e5";
const BEHIND: &str = "#d9632b";
const MEAN: &str = "#9a68e8";

struct Bar {
    name: String,
    length: f64,
    colour: &'static str,
    figure: String,
    detail: String,
}

pub fn draw(standings: &Standings) -> Result<String> {
    let mean = standings.mean().context("no chart: the race gave no mean speed-up")?;
    let mut bars: Vec<Bar> = standings.rows.iter().filter_map(|row| bar(standings, row)).collect();
    bars.sort_by(|left, right| right.length.total_cmp(&left.length));
    bars.push(Bar {
        name: "geometric mean".to_owned(),
        length: mean,
        colour: MEAN,
        figure: table::ratio(mean),
        detail: format!("each capped at {CAP}×"),
    });
    let mut svg = String::new();
    write_chart(&mut svg, &bars)?;
    Ok(svg)
}

fn bar(standings: &Standings, row: &Row) -> Option<Bar> {
    let speed_up = row.speed_up()?;
    let theirs = match row.fastest_peer() {
        Some((peer, time)) => format!("{} {}", standings.peers[peer], table::milliseconds(time)),
        None => "no peer finished".to_owned(),
    };
    Some(Bar {
        name: row.program.clone(),
        length: speed_up.capped(),
        colour: if speed_up.capped() < 1.0 { BEHIND } else { AHEAD },
        figure: speed_up.to_string(),
        detail: format!("{} · {theirs}", table::time(row.ours)),
    })
}

fn write_chart(svg: &mut String, bars: &[Bar]) -> fmt::Result {
    let scale = SPAN / bars.iter().map(|bar| bar.length).fold(1.0, f64::max);
    let bottom = TOP + ROW * bars.len() as f64;
    let height = bottom + 26.0;
    let title = "Speed-up over the fastest peer on each program";
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" font-family="system-ui, Helvetica, Arial, sans-serif" font-size="14" fill="{INK}">
<title>{title}</title>
<text x="{LEFT}" y="20" font-size="16" font-weight="600">{title}</text>
<text x="{LEFT}" y="40" font-size="12">Whole process, start to exit. Longer is faster; bars stop at {CAP}×.</text>"#
    )?;
    let level = LEFT + scale;
    writeln!(
        svg,
        r#"<path d="M{level:.1} {}V{}" stroke="{INK}" stroke-dasharray="3 3"/>
<text x="{level:.1}" y="{}" font-size="12" text-anchor="middle">1× is the peer</text>"#,
        TOP - 6.0,
        bottom + 2.0,
        bottom + 17.0,
    )?;
    for (index, bar) in bars.iter().enumerate() {
        write_bar(svg, bar, TOP + ROW * index as f64, scale)?;
    }
    writeln!(svg, "</svg>")
}

fn write_bar(svg: &mut String, bar: &Bar, top: f64, scale: f64) -> fmt::Result {
    let Bar { colour, figure, .. } = bar;
    let (name, detail) = (escape(&bar.name), escape(&bar.detail));
    let (length, baseline) = (bar.length * scale, top + BAR - 4.0);
    // The label of a bar that falls short still starts clear of the 1× line.
    let label = LEFT + length.max(scale) + 8.0;
    writeln!(
        svg,
        r#"<text x="{}" y="{baseline}" text-anchor="end">{name}</text>
<rect x="{LEFT}" y="{top}" width="{length:.1}" height="{BAR}" rx="3" fill="{colour}"/>
<text x="{label:.1}" y="{baseline}"><tspan font-weight="700" fill="{colour}">{figure}</tspan><tspan dx="8" font-size="12">{detail}</tspan></text>"#,
        LEFT - 10.0,
    )
}

fn escape(text: &str) -> String {
    table::printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
