//! The tables of loops and of functions. A cell that can be sorted by has its number as `data-key`.

use std::io::{self, Write};

use brainprism_runtime::observe::{Counts, Mode};

use super::{Escaped, MOST_LOOPS, Page};
use crate::looks::{counted, grouped};
use crate::profile::{Findings, words};

impl Page<'_> {
    pub(super) fn loops(&self, to: &mut dyn Write) -> io::Result<()> {
        let findings @ Findings { subject, profile, .. } = self.findings;
        let counts: &[_] =
            if profile.mode == Mode::Exact { &["entries", "iterations"] } else { &[] };
        headings(&[&["self", "total"], counts].concat(), &["at", "compiled as", "loop"], to)?;
        for (index, it) in self.listed.iter().map(|&index| (index, &profile.loops[index])) {
            let (open, close) = (it.open, it.close);
            let class =
                if it.total > 0 && findings.is_noise(it.total) { " class=noise" } else { "" };
            write!(to, "<tr tabindex=0 data-scope=l{index}{class} ")?;
            write!(to, r#"data-cells="{} {} {} {}">"#, open.x, open.y, close.x, close.y)?;
            self.shares(it.own, it.total, to)?;
            for count in
                it.counts.iter().flat_map(|&Counts { entries, iterations }| [entries, iterations])
            {
                write!(to, "<td class=number data-key={count}>{}", grouped(count))?;
            }
            let form = words::compiled_as(it.form);
            write!(to, "<td>{}<td data-key=\"{}\">", subject.locate(open), form.name)?;
            words::part_in_form(it).map_or(Ok(()), |part| write!(to, "<small>{part}%</small> "))?;
            write!(to, r#"<span title="{}">{}</span>"#, form.meaning, form.name)?;
            if let Some(words::Term { name, meaning }) = words::reason(it.form) {
                write!(to, r#" <abbr title="{meaning}">{name}</abbr>"#)?;
            }
            writeln!(to, "<td><code>{}</code>", Escaped(&findings.excerpt(it, 60)))?;
        }
        match profile.loops.len() - self.listed.len() {
            0 if self.listed.is_empty() => {
                writeln!(to, "<tfoot><tr><td colspan=7>No loop was seen to run.")
            }
            0 => Ok(()),
            rest => {
                writeln!(to, "<tfoot><tr><td colspan=7>and {}", counted(rest as u64, "cooler loop"))
            }
        }
    }

    pub(super) fn functions(&self, to: &mut dyn Write) -> io::Result<()> {
        let Findings { subject, profile, .. } = self.findings;
        if !profile.functions.is_empty() {
            headings(&["self", "total"], &["at", "function"], to)?;
        }
        for (index, it) in profile.functions.iter().take(MOST_LOOPS[0]).enumerate() {
            let (x, y) = (it.head.x, it.head.y);
            write!(to, r#"<tr tabindex=0 data-scope=f{index} data-cells="{x} {y} {x} {y}">"#)?;
            self.shares(it.own, it.total, to)?;
            writeln!(to, "<td>{}<td><code>{}</code>", subject.locate(it.head), Escaped(&it.name))?;
        }
        Ok(())
    }

    fn shares(&self, own: u64, total: u64, to: &mut dyn Write) -> io::Result<()> {
        let findings = self.findings;
        write!(
            to,
            "<td class=number data-key={own}><b class=h{}>{}</b>",
            self.shade(own),
            findings.percent(own)
        )?;
        if findings.profile.mode == Mode::Sample {
            write!(to, "<small class=margin>{}</small>", findings.margin(own))?;
        }
        write!(to, "<td class=number data-key={total}>{}", findings.percent(total))
    }
}

fn headings(numbers: &[&str], others: &[&str], to: &mut dyn Write) -> io::Result<()> {
    write!(to, "<thead><tr>")?;
    for (index, name) in numbers.iter().enumerate() {
        let order = if index == 0 { " aria-sort=descending" } else { "" };
        write!(to, "<th class=number{order}><button>{name}</button>")?;
    }
    others.iter().try_for_each(|name| write!(to, "<th><button>{name}</button>"))?;
    writeln!(to, "<tbody>")
}
