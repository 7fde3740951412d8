//! Translates a whole program to one file of C99, from its optimised IR.
//!
//! Plain Brainfuck becomes `main` and little else. A program that can meet a wall or a fault also
//! gets its ops one by one, to stand in for the interpreter.

mod functions;
mod ops;
mod statements;
mod support;
mod values;

use std::collections::BTreeSet;
use std::fmt::Write;

use self::ops::Ops;
pub(crate) use self::ops::Places;
use self::statements::Main;
use super::ir::Variable;
use super::{Optimised, Outline, Pass, Task, pipeline};
use crate::abi::{Code, Shape};
use crate::program::Eof;
use crate::program::{Edge, MOST, Program};

/// C99 promises 127 levels of blocks, of which a loop with braces is two.
const MOST_NESTING: usize = 60;
/// The slack of the JIT, and as much again as a pointer that the interpreter gives back is away.
const REACHES_OF_SLACK: u64 = 6;

/// C99 alone cannot keep the output at a signal, so the system's own calls are used where it has them.
const HEADERS: &str = "\
#if defined __unix__ || defined __APPLE__
#define IS_POSIX 1
#undef _XOPEN_SOURCE
#define _XOPEN_SOURCE 700
#include <unistd.h>
#else
#define IS_POSIX 0
#endif
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif
#include <ctype.h>
#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
";

/// What a translation needs besides the program.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub places: Places<'a>,
    /// The program's input, if that is not to be standard input.
    pub input: Option<&'a [u8]>,
    /// The most bytes of cells.
    pub memory: u64,
    /// Whether CR LF in the input is read as LF.
    pub crlf: bool,
}

/// Whether a pass is known to make only statements that have a translation.
pub(crate) fn suits(pass: Pass) -> bool {
    pass <= Pass::Acceleration && pass != Pass::Dispatch || pass == Pass::Checks
}

/// The task is the program's only region.
pub(crate) fn translate(outline: &Outline, task: &Task, how: Surroundings) -> String {
    let text = pipeline::optimise(outline, task, |it| file(it, outline, task, how));
    if functions::nesting(&text) <= MOST_NESTING {
        return text;
    }
    // Labels kept a deep nest in one function, so its outer loops become jumps.
    file(pipeline::run_passes(outline, task, MOST_NESTING as u32 / 2), outline, task, how)
}

fn file(
    Optimised { unit, .. }: Optimised,
    outline: &Outline,
    task: &Task,
    how: Surroundings,
) -> String {
    let (program, width) = (&outline.program, task.plan.width);
    let ops = Ops { program, places: how.places, width, held: None };
    let main = Main::of(&unit.body, (unit.graph, unit.edges), outline.home, ops);
    let slack = REACHES_OF_SLACK * unit.reach.cells as u64 + main.reach;
    let interpreter =
        if main.exits.is_empty() { String::new() } else { ops.interpreter(&main.exits) };
    let is_grid = program.machine().shape == Shape::GRID;
    let (parts, statements) = main.text();
    let before = interpreter + &parts;
    let code = before.clone() + &frame(&statements, &before, is_grid);
    let support = support::needed_by(&code, |condition| match condition {
        "grid" | "line" => (condition == "grid") == is_grid,
        "crlf" | "no-crlf" => (condition == "crlf") == how.crlf,
        _ => (condition == "given-input") == how.input.is_some(),
    });
    let used =
        BTreeSet::from_iter(support::identifiers(&support).chain(support::identifiers(&code)));
    heading(program, task, slack, how, &used) + &support + &code
}

/// `main`, with the variables that its statements and the `functions` that they call use.
fn frame(statements: &str, functions: &str, is_grid: bool) -> String {
    let used = BTreeSet::from_iter(support::identifiers(statements));
    let uses = |name| used.contains(name);
    let has_pointers = uses("pointers") || functions.contains("pointers[");
    let ends = functions::ends_used_by(statements);
    let lines = [
        (
            true,
            if is_grid { "int main(int count, char **arguments) {" } else { "int main(void) {" },
        ),
        (true, "    cell *p = begin();"),
        (!ends.is_empty(), ends.trim_end()),
        (uses("next"), "    long next;"),
        (has_pointers, "    for (int each = 0; each < POINTERS; each++) pointers[each] = p;"),
        (!has_pointers && !statements.contains("p["), "    (void)p;"),
        (is_grid, "    if (count > 1) check_name(arguments[1]);"),
        (true, &format!("\n{}", statements.trim_end())),
        (
            statements.contains("write_bit(") || functions.contains("write_bit("),
            "    if (gathered.count) put(gathered.byte);",
        ),
        (is_grid, "    return finish() | (count > 1 && save_canvas(arguments[1]));"),
        (!is_grid, "    return finish();"),
    ];
    lines.iter().filter(|line| line.0).map(|line| format!("{}\n", line.1)).collect::<String>()
        + "}\n"
}

/// The headers, and those of the definitions that are `used`.
fn heading(
    program: &Program,
    task: &Task,
    slack: u64,
    how: Surroundings,
    used: &BTreeSet<&str>,
) -> String {
    let (machine, rules, bits) = (program.machine(), program.rules(), task.plan.width.bits());
    let is_grid = machine.shape == Shape::GRID;
    let mut text = format!(
        "/* Translated by brainprism, for cells of {bits} bits. It needs any C99 compiler."
    );
    text += if is_grid {
        "\n * Give it the name of a PPM file to save the canvas in. */\n\n"
    } else {
        " */\n\n"
    };
    text += HEADERS;
    let _ = writeln!(
        text,
        "\n#ifndef MEMORY\n#define MEMORY {} /* The most bytes of cells. */\n#endif",
        how.memory.clamp(1024, 1 << 60)
    );
    text += if is_grid { "#ifndef COLUMNS\n#define COLUMNS 16384\n#endif\n" } else { "" };
    let edge = match rules.edge {
        Edge::Grow => "GROW",
        Edge::Stay => "STAY",
        Edge::Wrap => "WRAP",
        Edge::Error => "ERROR",
    };
    let at_end = match task.plan.eof.stores(task.plan.width) {
        None => "old",
        Some(0) => "0",
        Some(_) => "(cell)-1",
    };
    let definitions = [
        ("SOURCE", literal(how.places.name)),
        ("PLACE", literal(if how.places.are_pixels { ": pixel %ld,%ld" } else { ":%ld:%ld" })),
        ("LIMITS", literal(if is_grid { "-DMEMORY or -DCOLUMNS" } else { "-DMEMORY" })),
        ("BITS", bits.to_string()),
        ("WORD", format!("uint{}_t", bits.max(32))),
        ("SLACK", format!("{slack}LL")),
        ("LENGTH", rules.tape.map_or("INT64_MAX".into(), |_| format!("{}LL", rules.cells().end))),
        ("EDGE", format!("{edge}\nenum {{ GROW, STAY, WRAP, ERROR }};")),
        ("AT_END", at_end.into()),
        ("KEEPS_AT_END", u8::from(task.plan.eof == Eof::Keep).to_string()),
        ("PLANES", machine.planes.to_string()),
        ("POINTERS", machine.pointers.to_string()),
        ("REGISTERS", (MOST + usize::from(Variable::TEMPORARIES)).to_string()),
        ("SLOTS", machine.slots.to_string()),
    ];
    let faults = program.ops().iter().filter(|op| op.code == Code::FAULT).map(|op| op.value);
    let messages = BTreeSet::from_iter(faults).into_iter().map(|number| {
        let message = program.services().faults.get(number as usize).cloned();
        (
            format!("MESSAGE_{}", number as u32),
            literal(&message.unwrap_or_else(|| format!("fault {number}"))),
        )
    });
    for (name, value) in definitions.into_iter().map(|it| (it.0.into(), it.1)).chain(messages) {
        let _ = if used.contains(name.as_str()) {
            writeln!(text, "#define {name} {value}")
        } else {
            Ok(())
        };
    }
    if let Some(input) = how.input.filter(|_| used.contains("INPUT")) {
        let rows =
            input.chunks(24).map(|row| String::from_iter(row.iter().map(|it| format!(" {it},"))));
        let _ = writeln!(
            text,
            "static const unsigned char INPUT[] = {{\n   {} 0\n}};",
            Vec::from_iter(rows).join("\n   ")
        );
    }
    text + &format!("\ntypedef uint{bits}_t cell;\n\n")
}

/// A string that prints as a text, with what a terminal would obey spelt out.
fn literal(text: &str) -> String {
    let is_obeyed = |it: char| {
        it.is_control() || matches!(it, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    let shown = String::from_iter(
        text.chars()
            .map(|it| if is_obeyed(it) { it.escape_default().to_string() } else { it.into() }),
    );
    let bytes = shown.bytes().map(|byte| match byte {
        b' '..=b'~' if !b"\"\\?".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    });
    format!("\"{}\"", String::from_iter(bytes))
}
