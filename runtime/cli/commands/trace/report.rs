//! Takes steps one at a time, and writes a line for each.

use brainprism_runtime::Cause;
use brainprism_runtime::observe::{Change, Session, Watchpoint};

use super::sink::Sink;
use brainprism_report::trace::{Lines, Step};

/// A trace that is being written.
pub struct Report<'a> {
    pub lines: Box<dyn Lines + 'a>,
    pub sink: Sink,
}

impl Report<'_> {
    /// Takes and reports at most `count` steps, up to one that meets the watchpoint.
    pub fn write(
        &mut self,
        session: &mut Session,
        count: u64,
        watchpoint: Option<&Watchpoint>,
    ) -> Result<Option<Change>, Cause> {
        let result = self.fill(session, count, watchpoint);
        self.sink.flush();
        result
    }

    fn fill(
        &mut self,
        session: &mut Session,
        count: u64,
        watchpoint: Option<&Watchpoint>,
    ) -> Result<Option<Change>, Cause> {
        let Self { lines, sink } = self;
        for _ in 0..count {
            // Whoever is to give the input must see the steps that led up to it.
            if sink.is_full() || session.state().is_about_to_read() {
                let is_open = sink.flush();
                session.safepoint()?;
                if !is_open {
                    break;
                }
            }
            let watched = watchpoint.map(|it| (it, session.state().cell(it.spot)));
            let Some(command) = session.step()? else { break };
            let state = session.state();
            let _ =
                lines.push(&Step { command, printed: session.printed(), state }, &mut sink.buffer);
            if let Some((watchpoint, old)) = watched {
                let new = state.cell(watchpoint.spot);
                if new != old && watchpoint.is_met_by(new) {
                    return Ok(Some(Change { place: command.place, old, new }));
                }
            }
        }
        Ok(None)
    }
}
