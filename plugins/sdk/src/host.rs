//! The host's table behind safe calls.

use std::ptr;

use crate::abi::{self, Medium, Setting, Severity, Text};
use crate::entry::{slice, text};
use crate::{Machine, Message, Op, Operand, Output, Result, Rules, Variant};

/// The host, for the length of one call.
#[derive(Clone, Copy)]
pub struct Host<'a> {
    table: &'a abi::Host,
    /// The same table, if it is long enough to have the later fields.
    later: Option<&'a abi::Host2>,
    /// Those of the source that the call is about.
    flags: u32,
}

impl<'a> Host<'a> {
    /// # Safety
    /// The table must keep the ABI's promises for as long as `'a`.
    pub(crate) unsafe fn new(table: *const abi::Host) -> Self {
        // SAFETY: the table's size vouches for that many bytes.
        unsafe {
            let is_long = (*table).size as usize >= size_of::<abi::Host2>();
            Self { table: &*table, later: is_long.then(|| &*table.cast()), flags: 0 }
        }
    }

    /// The host in a call about a source with these flags.
    pub(crate) fn reading(self, flags: u32) -> Self {
        Self { flags, ..self }
    }

    /// Whether the dialect was [named](abi::Source::NAMED), so that the source is to be read
    /// to the letter.
    pub fn is_dialect_named(self) -> bool {
        self.flags & abi::Source::NAMED != 0
    }

    /// Whether the source's name has an extension, which no dialect claims.
    pub fn is_extension_unknown(self) -> bool {
        self.flags & abi::Source::UNKNOWN_EXTENSION != 0
    }

    /// Tells the user something that they may like to know.
    pub fn note(self, message: Message) {
        self.send(Severity::NOTE, &message);
    }

    /// Tells the user of something that is probably a mistake.
    pub fn warn(self, message: Message) {
        self.send(Severity::WARNING, &message);
    }

    pub(crate) fn send(self, severity: Severity, message: &Message) {
        let message = abi::Message {
            severity,
            place: message.place.as_ref().map_or(ptr::null(), ptr::from_ref),
            text: Text::new(&message.text),
            help: Text::new(&message.help),
        };
        // SAFETY: `new` vouches for the table, and the message outlives the call.
        unsafe { (self.table.message)(self.table.context, &message) }
    }

    pub(crate) fn setting(self, name: &str) -> Option<&'a str> {
        // SAFETY: `new` vouches for the settings and their texts.
        unsafe {
            let settings = slice(self.table.settings, self.table.setting_count);
            settings.iter().rfind(|setting| text(setting.name) == name).map(|it| text(it.value))
        }
    }

    /// The runs that were shortened in the source's text. There are none unless the dialect has the
    /// flag [`TAKES_RUNS`](abi::Dialect::TAKES_RUNS).
    pub fn runs(self) -> &'a [abi::Run] {
        // SAFETY: `new` vouches for the runs.
        self.later.map_or(&[], |host| unsafe { slice(host.runs, host.run_count) })
    }

    pub(crate) fn require(self, name: &str, value: &str) {
        let setting = Setting { name: Text::new(name), value: Text::new(value) };
        // SAFETY: `new` vouches for the table, and both texts outlive the call.
        unsafe { (self.table.setting)(self.table.context, setting) }
    }

    pub(crate) fn machine(self, machine: &Machine) {
        // SAFETY: `new` vouches for the table, and the machine outlives the call.
        unsafe { (self.table.machine)(self.table.context, machine) }
    }

    /// The later fields, which `what` needs.
    fn offering(self, what: &str) -> Result<&'a abi::Host2> {
        self.later.ok_or_else(|| lacks(what))
    }

    /// Whether the host has the ops that the first ones lacked, and allows jumps that take no step.
    pub(crate) fn has_later_ops(self) -> bool {
        self.later.is_some()
    }

    /// The variant that the call is for, unless it is for a plain dialect.
    pub fn variant(self) -> Option<&'static Variant> {
        // SAFETY: the host gives back the dialect's own `data`, which only `Variant` ever sets.
        unsafe { self.later?.data.cast::<Variant>().as_ref() }
    }

    pub(crate) fn fault(self, message: &str) -> Result<i32> {
        let host = self.offering("the op FAULT")?;
        // SAFETY: `new` vouches for the table, and the text outlives the call.
        Ok(unsafe { (host.fault)(host.base.context, Text::new(message)) })
    }

    pub(crate) fn start(self, cells: &[i32]) -> Result<()> {
        let host = self.offering("starting cells")?;
        // SAFETY: `new` vouches for the table, and the cells outlive the call.
        unsafe { (host.start)(host.base.context, cells.as_ptr(), cells.len()) };
        Ok(())
    }

    pub(crate) fn escape(self, table: &abi::Escape) -> Result<()> {
        let host = self.offering("the op ESCAPE")?;
        // SAFETY: `new` vouches for the table, and the escape outlives the call.
        unsafe { (host.escape)(host.base.context, table) };
        Ok(())
    }

    pub(crate) fn rules(self, rules: &Rules) -> Result<()> {
        let host = self.offering("rules for its tape and its streams")?;
        // SAFETY: `new` vouches for the table, and the rules outlive the call.
        unsafe { (host.rules)(host.base.context, rules) };
        Ok(())
    }

    pub(crate) fn input(self, offset: u32) -> Result<()> {
        let host = self.offering("input that is part of the source")?;
        // SAFETY: `new` vouches for the table.
        unsafe { (host.input)(host.base.context, offset) };
        Ok(())
    }

    pub(crate) fn name(self, operand: Operand, name: &str) {
        // SAFETY: `new` vouches for the table, and the name outlives the call.
        unsafe { (self.table.name)(self.table.context, operand, Text::new(name)) }
    }

    pub(crate) fn cells(self, columns: u32, rows: u32) {
        // SAFETY: `new` vouches for the table.
        unsafe { (self.table.cells)(self.table.context, columns, rows) }
    }

    pub(crate) fn command(self, name: &str) -> u16 {
        // SAFETY: `new` vouches for the table, and the name outlives the call.
        unsafe { (self.table.command)(self.table.context, Text::new(name)) }
    }

    pub(crate) fn ops(self, ops: &[Op]) {
        // SAFETY: `new` vouches for the table, and the ops outlive the call.
        unsafe { (self.table.ops)(self.table.context, ops.as_ptr(), ops.len()) }
    }

    pub(crate) fn write(self, output: &Output) {
        let blank = abi::Source {
            size: size_of::<abi::Source>() as u32,
            medium: Medium::TEXT,
            text: Text::new(""),
            pixels: ptr::null(),
            width: 0,
            height: 0,
            flags: 0,
        };
        let source = match output {
            Output::Text(text) => abi::Source { text: Text::new(text), ..blank },
            Output::Picture(picture) => abi::Source {
                medium: Medium::PICTURE,
                pixels: picture.pixels.as_ptr().cast(),
                width: picture.width,
                height: picture.height,
                flags: picture.flags & abi::Source::HAS_ALPHA,
                ..blank
            },
        };
        // SAFETY: `new` vouches for the table, and the output outlives the call.
        unsafe { (self.table.write)(self.table.context, &source) }
    }
}

pub(crate) fn lacks(what: &str) -> Message {
    Message::new(format!("this dialect needs {what}, which this brainprism lacks"))
        .help("install a newer brainprism")
}
