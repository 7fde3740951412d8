//! The tables of loops, functions, groups and changes. A cell that can be sorted by has its number as `data-key`.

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

    /// The buttons that choose a view, if there is more than the loops.
    pub(super) fn tabs(&self, to: &mut dyn Write) -> io::Result<()> {
        let Findings { by, earlier, .. } = self.findings;
        let chosen = by
            .filter(|by| self.views.iter().any(|it| it.0 == *by))
            .map_or("loop", |it| it.words()[0]);
        let names = self.views.iter().map(|it| it.0.words()[0]).chain(earlier.map(|_| "change"));
        for name in ["loop"]
            .into_iter()
            .chain(names)
            .filter(|_| earlier.is_some() || !self.views.is_empty())
        {
            write!(
                to,
                "<button data-view={name} aria-pressed={}>by {name}</button>",
                name == chosen
            )?;
        }
        Ok(())
    }

    pub(super) fn views(&self, to: &mut dyn Write) -> io::Result<()> {
        let findings = self.findings;
        for (by, groups) in &self.views {
            let [row, joined] = by.words();
            write!(to, "<table data-view={row} hidden>")?;
            headings(&["self", joined], &["hottest at", row], to)?;
            for it in groups.iter().take(MOST_LOOPS[0]) {
                let leads_to =
                    it.hottest_loop.map_or(String::new(), |at| format!(" data-loop=l{at}"));
                write!(to, "<tr{leads_to}>")?;
                self.own_share(it.weight(), to)?;
                write!(to, "<td class=number data-key={}>{}", it.count, grouped(it.count as u64))?;
                writeln!(
                    to,
                    "<td>{}<td><code>{}</code>",
                    findings.subject.locate(it.place),
                    Escaped(&it.name)
                )?;
            }
            write!(to, "</table>")?;
        }
        let Some(earlier) = findings.earlier else { return Ok(()) };
        write!(to, "<table data-view=change hidden>")?;
        headings(&["change", "before", "after"], &["since the earlier profile"], to)?;
        for it in findings.changes(earlier).iter().take(MOST_LOOPS[0]) {
            write!(to, "<tr>")?;
            for (words, key) in
                findings.change_in_words(it).iter().zip([it.after - it.before, it.before, it.after])
            {
                write!(to, "<td class=number data-key={:.0}>{words}", key.abs() * 1e6)?;
            }
            writeln!(to, "<td><code>{}</code>", Escaped(&it.name))?;
        }
        write!(to, "</table>")
    }

    fn shares(&self, own: u64, total: u64, to: &mut dyn Write) -> io::Result<()> {
        self.own_share(own, to)?;
        write!(to, "<td class=number data-key={total}>{}", self.findings.percent(total))
    }

    fn own_share(&self, own: u64, to: &mut dyn Write) -> io::Result<()> {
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
        Ok(())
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
