//! The report as one HTML page that needs no other file. No text of the user's goes into a script.

use std::fmt::{self, Display, Write as _};
use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use brainprism_runtime::observe::{Counts, Loop, Mode};

use super::heat::{self, Heats};
use super::{Findings, heatmap, words};
use crate::looks::{self, Cells, counted, grouped};

const MOST_LOOPS: usize = 300;
/// How many shades the text is coloured in.
const SHADES: usize = 16;
/// Of a longer stretch of text that never ran, only this many bytes at each end are shown.
const COLD_BYTES: usize = 8 << 10;

pub fn write(findings: Findings, to: &mut dyn Write) -> io::Result<()> {
    let Findings { subject, profile, .. } = findings;
    let heats = Heats::of(profile);
    let loops = &profile.loops[..profile.loops.len().min(MOST_LOOPS)];
    // The template alternates between markup and the names of its gaps.
    for (index, piece) in include_str!("page.html").split('§').enumerate() {
        match piece {
            _ if index % 2 == 0 => write!(to, "{piece}"),
            "style" => write!(to, "<style>\n{}{}</style>", include_str!("page.css"), shades()),
            "script" => write!(to, "<script>\n{}</script>", include_str!("page.js")),
            "name" => write!(to, "{}", Escaped(subject.source.name())),
            "dialect" => write!(to, "{}", Escaped(subject.loaded.dialect.name())),
            "summary" => write!(to, "{}", findings.summary()),
            "warning" => write!(to, "{}", findings.shortness().unwrap_or_default()),
            "loops" => table(findings, loops, to),
            "functions" => functions(findings, to),
            _ => match Cells::of(subject) {
                Some(cells) => picture(cells, &heats, to),
                None => text(findings, &heats, loops, to),
            },
        }?;
    }
    Ok(())
}

fn shades() -> String {
    let colour = |shade: usize| heat::colour(shade as f64 / (SHADES - 1) as f64);
    let css = |[red, green, blue]: [u8; 3]| format!("#{red:02x}{green:02x}{blue:02x}");
    let ramp = Vec::from_iter((0..SHADES).map(colour).map(css)).join(", ");
    let classes = (0..SHADES).map(|shade| {
        let ink = if looks::brightness(colour(shade)) > 125 { "#1a1020" } else { "#fff" };
        format!(".h{shade} {{ background: {}; color: {ink}; }}\n", css(colour(shade)))
    });
    format!(":root {{ --ramp: linear-gradient(90deg, {ramp}); }}\n{}", String::from_iter(classes))
}

fn table(findings: Findings, loops: &[Loop], to: &mut dyn Write) -> io::Result<()> {
    let Findings { subject, profile, .. } = findings;
    let counts = "<th class=number>entries<th class=number>iterations";
    let counts = if profile.mode == Mode::Exact { counts } else { "" };
    writeln!(to, "<thead><tr><th class=number>self<th><th class=number>total{counts}")?;
    writeln!(to, "<th>at<th>compiled as<th>loop<tbody>")?;
    for (index, it) in loops.iter().enumerate() {
        let (open, close) = (it.open, it.close);
        let [own, total] = [it.own, it.total].map(|weight| findings.percent(weight));
        write!(to, "<tr tabindex=0 data-loop={index} ")?;
        write!(to, r#"data-cells="{} {} {} {}">"#, open.x, open.y, close.x, close.y)?;
        let length = 100 * u128::from(it.own) / u128::from(loops[0].own.max(1));
        write!(to, r#"<td class="number own">{own}<td><i class=bar style="--length: {length}%">"#)?;
        write!(to, "</i><td class=number>{total}")?;
        if let Some(Counts { entries, iterations }) = it.counts {
            write!(to, "<td class=number>{}", grouped(entries))?;
            write!(to, "<td class=number>{}", grouped(iterations))?;
        }
        write!(to, "<td>{}<td>{}", subject.locate(open), words::compiled_as(it.fate))?;
        if let Some(words::Reason { name, meaning }) = words::reason(it.fate) {
            write!(to, r#" <abbr title="{meaning}">{name}</abbr>"#)?;
        }
        writeln!(to, "<td><code>{}</code>", Escaped(&findings.excerpt(it, 60)))?;
    }
    match profile.loops.len() - loops.len() {
        0 if loops.is_empty() => writeln!(to, "<tr><td colspan=8>No loop was seen to run."),
        0 => Ok(()),
        rest => writeln!(to, "<tr><td colspan=8>and {}", counted(rest as u64, "cooler loop")),
    }
}

fn functions(findings: Findings, to: &mut dyn Write) -> io::Result<()> {
    let Findings { subject, profile, .. } = findings;
    if !profile.functions.is_empty() {
        writeln!(to, "<thead><tr><th class=number>self<th class=number>total<th>at<th>function")?;
        writeln!(to, "<tbody>")?;
    }
    for it in profile.functions.iter().take(MOST_LOOPS) {
        let [own, total] = [it.own, it.total].map(|weight| findings.percent(weight));
        write!(to, r#"<tr><td class="number own">{own}<td class=number>{total}"#)?;
        writeln!(to, "<td>{}<td><code>{}</code>", subject.locate(it.head), Escaped(&it.name))?;
    }
    Ok(())
}

fn picture(cells: Cells, heats: &Heats, to: &mut dyn Write) -> io::Result<()> {
    let mut png = Vec::new();
    heatmap::over_picture(cells, heats, &mut png)?;
    let (Cells { columns, rows, .. }, png) = (cells, BASE64_STANDARD.encode(png));
    write!(to, r#"<figure style="--columns: {columns}; --rows: {rows}">"#)?;
    write!(to, r#"<img alt="The program, coloured by heat" src="data:image/png;base64,{png}">"#)?;
    write!(to, "<b class=pin hidden></b><b class=pin hidden></b></figure>")
}

fn text(findings: Findings, heats: &Heats, loops: &[Loop], to: &mut dyn Write) -> io::Result<()> {
    let text = findings.subject.source.text().unwrap_or_default();
    let ends = loops.iter().enumerate().flat_map(|(index, it)| {
        let end = it.close.x as usize + it.close.y as usize;
        [(it.open.x as usize, format!("open{index}")), (end, format!("close{index}"))]
    });
    let mut anchors = Vec::from_iter(ends);
    anchors.sort_by(|one, other| other.cmp(one));

    // Neighbours of equal weight make one span.
    let mut spans = Vec::<(std::ops::Range<usize>, f64)>::new();
    for (&(start, length), &weight) in &heats.weights {
        let range = start as usize..start as usize + length as usize;
        match spans.last_mut() {
            Some(last) if last.0.end == range.start && last.1 == weight => last.0.end = range.end,
            Some(last) if last.0.end > range.start => {}
            _ => spans.push((range, weight)),
        }
    }

    let mut done = 0;
    let mut copy_until = |end: usize, to: &mut dyn Write| -> io::Result<()> {
        while let Some((offset, id)) = anchors.pop_if(|anchor| anchor.0 <= end) {
            abridged(text.get(done..offset).unwrap_or_default(), to)?;
            write!(to, "<a id={id}></a>")?;
            done = done.max(offset);
        }
        let start = std::mem::replace(&mut done, end);
        abridged(text.get(start..end).unwrap_or_default(), to)
    };
    // A line end right after the tag is dropped, which must not be one of the text's.
    writeln!(to, "<pre>")?;
    for (range, weight) in spans {
        copy_until(range.start, to)?;
        let shade = (heats.warmth(weight) * (SHADES - 1) as f64).round();
        let title = match findings.profile.mode {
            Mode::Exact => counted(weight.round() as u64, "step"),
            Mode::Sample => format!("{:.2}%", 100.0 * weight / findings.profile.weight as f64),
        };
        write!(to, r#"<span class=h{shade} title="{title} a command">"#)?;
        copy_until(range.end, to)?;
        write!(to, "</span>")?;
    }
    copy_until(text.len(), to)?;
    write!(to, "</pre>")
}

fn abridged(text: &str, to: &mut dyn Write) -> io::Result<()> {
    if text.len() <= 3 * COLD_BYTES {
        return write!(to, "{}", Escaped(text));
    }
    let boundary = |from| (from..).find(|&at| text.is_char_boundary(at)).unwrap_or(from);
    let [head, tail] = [COLD_BYTES, text.len() - COLD_BYTES].map(boundary);
    let gap = grouped((tail - head) as u64);
    let [head, tail] = [&text[..head], &text[tail..]].map(Escaped);
    write!(to, "{head}<em>{gap} bytes are left out</em>{tail}")
}

/// Text that stays text: in an element, in an attribute, and on a terminal.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '<' => formatter.write_str("&lt;"),
            '>' => formatter.write_str("&gt;"),
            '&' | '"' | '\'' => write!(formatter, "&#{};", u32::from(character)),
            '\n' | '\r' | '\t' => formatter.write_char(character),
            _ => formatter.write_char(looks::harmless(character)),
        })
    }
}
