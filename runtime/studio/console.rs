//! What one run is given to read: the input box, or what is typed at the terminal.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read};
use std::rc::Rc;

use brainprism_runtime::observe::Session;
use serde_json::{Value, json};

use crate::wire::Bytes;

/// How much of the output is shown, from its end.
const MOST_SHOWN_BYTES: usize = 64 << 10;

/// Its clones are the same console.
#[derive(Clone, Default)]
pub struct Console(Rc<RefCell<Shared>>);

#[derive(Default)]
struct Shared {
    /// What has been typed. An empty entry is an end of input, after which there may be more.
    entries: Vec<String>,
    /// For each entry that the program has begun to read, how many reads came before that.
    begun: Vec<usize>,
    reads: usize,
    unread: VecDeque<u8>,
    /// If not, the input was given whole.
    is_terminal: bool,
}

impl Console {
    /// With no `input`, a terminal.
    pub fn new(input: Option<&[u8]>) -> Self {
        let (is_terminal, unread) = (input.is_none(), input.unwrap_or_default().to_vec().into());
        Self(Rc::new(Shared { is_terminal, unread, ..Shared::default() }.into()))
    }

    /// Takes all that has been typed since the start. If that is not what has been read, says how many
    /// reads still stand.
    pub fn take_typed(&self, entries: &[String]) -> Option<usize> {
        let this = &mut *self.0.borrow_mut();
        let same = this.entries.iter().zip(entries).take_while(|(old, new)| old == new).count();
        if this.is_terminal {
            this.entries = entries.into();
        }
        this.reads = *this.begun.get(same)?;
        this.begun.truncate(same);
        this.unread.clear();
        Some(this.reads)
    }

    /// Adds to a snapshot what the terminal shows.
    pub fn describe(&self, session: &Session, snapshot: &mut Value) {
        let this = self.0.borrow();
        let mut transcript = session.transcript(this.is_terminal);
        transcript.recent.drain(..transcript.recent.len().saturating_sub(MOST_SHOWN_BYTES));
        snapshot["output"] = json!(Bytes(transcript.recent));
        snapshot["shown"] = (transcript.printed + transcript.echoed).into();
        snapshot["written"] = transcript.printed.into();
        let taken = this.begun.partition_point(|&before| before < transcript.reads);
        snapshot["taken"] = json!(this.is_terminal.then_some(taken));
    }
}

impl Read for Console {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let this = &mut *self.0.borrow_mut();
        if this.unread.is_empty() && this.is_terminal {
            let entry = this.entries.get(this.begun.len()).ok_or(ErrorKind::WouldBlock)?;
            this.unread = entry.as_bytes().to_vec().into();
            this.begun.push(this.reads);
        }
        this.reads += 1;
        this.unread.read(buffer)
    }
}
