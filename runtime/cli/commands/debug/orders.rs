//! The commands of the debugger, which are gdb's.

use brainprism_runtime::observe::{Spot, Watchpoint};

use crate::flags::watchpoint;

pub const HELP: &str = "\
break PLACE [if CELL OP VALUE]  stops before LINE, LINE:COLUMN, X,Y, a section, or FILE:LINE of the source
watch CELL [OP VALUE]           stops where the cell changes; OP is =, !=, <, <=, > or >=
delete [N]                      deletes that breakpoint or watchpoint, or all of them
info                            lists them
continue, reverse-continue      runs forwards or backwards to one
step [N], reverse-step [N]      goes forwards or backwards by commands
next                            steps, but through a whole loop or call
finish                          runs to the end of this loop or call
goto STEP                       goes to where that many steps have been taken
print CELL, print FROM..TO      shows cells; in a grid a cell is X,Y or X,Y,PLANE
backtrace                       shows the loops and calls that the run is in
list                            shows more of the code
quit                            ends the session, as Ctrl-D does
";

/// Each command, and its short forms.
const NAMES: [&str; 16] = [
    "break b br",
    "watch w",
    "delete d del",
    "info i",
    "continue c cont run r",
    "reverse-continue rc",
    "step s stepi si",
    "reverse-step rs rsi",
    "next n ni",
    "finish fin",
    "goto g",
    "print p",
    "backtrace bt where",
    "list l",
    "help h ?",
    "quit q exit",
];

#[derive(Clone)]
pub enum Order {
    Break {
        place: String,
        condition: Option<Watchpoint>,
    },
    Watch(Watchpoint),
    Delete(Option<u64>),
    Info,
    Move(Motion),
    /// A cell, and the last of a row of them.
    Print(Spot, i64),
    Backtrace,
    List,
    Help,
    Quit,
}

#[derive(Clone, Copy)]
pub enum Motion {
    Continue,
    ReverseContinue,
    Step(u64),
    ReverseStep(u64),
    Next,
    Finish,
    Goto(u64),
}

pub fn parse(line: &str) -> Result<Order, String> {
    let (word, rest) =
        line.split_once(char::is_whitespace).map_or((line, ""), |it| (it.0, it.1.trim()));
    let known = NAMES.iter().find(|names| names.split(' ').any(|name| name == word));
    let name =
        known.and_then(|it| it.split(' ').next()).ok_or(format!("there is no command `{word}`"))?;
    // Reports group their digits, and are copied from.
    let number =
        || rest.replace([',', '_'], "").parse().map_err(|_| format!("`{name}` takes a number"));
    let count = || if rest.is_empty() { Ok(1) } else { number() };
    Ok(match (name, rest) {
        ("break" | "watch" | "print", "") => return Err(format!("`{name}` needs to be told what")),
        ("break", _) => breakpoint(rest)?,
        ("watch", _) => Order::Watch(watchpoint::parse(rest)?),
        ("delete", _) => Order::Delete((!rest.is_empty()).then(number).transpose()?),
        ("info", _) => Order::Info,
        ("step", _) => Order::Move(Motion::Step(count()?)),
        ("reverse-step", _) => Order::Move(Motion::ReverseStep(count()?)),
        ("goto", _) => Order::Move(Motion::Goto(number()?)),
        ("print", _) => cells(rest)?,
        ("help", _) => Order::Help,
        ("continue", "") => Order::Move(Motion::Continue),
        ("reverse-continue", "") => Order::Move(Motion::ReverseContinue),
        ("next", "") => Order::Move(Motion::Next),
        ("finish", "") => Order::Move(Motion::Finish),
        ("backtrace", "") => Order::Backtrace,
        ("list", "") => Order::List,
        ("quit", "") => Order::Quit,
        _ => return Err(format!("`{name}` takes nothing after it")),
    })
}

fn breakpoint(text: &str) -> Result<Order, String> {
    // The name of a section may well have an `if` in it.
    let is_condition = |it: &(&str, &str)| {
        it.1.trim_start().starts_with(|it: char| it == '-' || it.is_ascii_digit())
    };
    let Some((place, condition)) = text.rsplit_once(" if ").filter(is_condition) else {
        return Ok(Order::Break { place: text.into(), condition: None });
    };
    if !condition.contains(['=', '<', '>']) {
        return Err("a condition is a cell, a comparison and a value, as in `if 3 > 200`".into());
    }
    Ok(Order::Break { place: place.trim().into(), condition: Some(watchpoint::parse(condition)?) })
}

fn cells(text: &str) -> Result<Order, String> {
    const MOST_CELLS: u64 = 1 << 16;
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let [first, last] = [first, last].map(|it| watchpoint::parse(it).map(|it| it.spot));
    match (first?, last?) {
        (first, last) if first != (Spot { x: first.x, ..last }) => {
            Err("give two cells of one row".into())
        }
        (first, last) if first.x > last.x || first.x.abs_diff(last.x) >= MOST_CELLS => {
            Err(format!("give the lower cell first, and no more than {MOST_CELLS} cells"))
        }
        (first, last) => Ok(Order::Print(first, last.x)),
    }
}
