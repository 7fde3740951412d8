//! The host's table behind safe calls.

use std::ptr;

use crate::abi::{self, Medium, Setting, Severity, Text};
use crate::entry::{slice, text};
use crate::{Machine, Message, Op, Operand, Output, Rules, Variant};

/// The host, for the length of one call.
#[derive(Clone, Copy)]
pub struct Host<'a> {
    table: &'a abi::Host,
    /// Those of the source that the call is about.
    flags: u32,
}

impl<'a> Host<'a> {
    /// # Safety
    /// The table must keep the ABI's promises for as long as `'a`.
    pub(crate) unsafe fn new(table: *const abi::Host) -> Self {
        // SAFETY: passed on to the caller.
        Self { table: unsafe { &*table }, flags: 0 }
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
        unsafe { slice(self.table.runs, self.table.run_count) }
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

    /// The variant that the call is for, unless it is for a plain dialect.
    pub fn variant(self) -> Option<&'static Variant> {
        // SAFETY: the host gives back the dialect's own `data`, which only `Variant` ever sets.
        unsafe { self.table.data.cast::<Variant>().as_ref() }
    }

    pub(crate) fn fault(self, message: &str) -> i32 {
        // SAFETY: `new` vouches for the table, and the text outlives the call.
        unsafe { (self.table.fault)(self.table.context, Text::new(message)) }
    }

    pub(crate) fn start(self, cells: &[i32]) {
        // SAFETY: `new` vouches for the table, and the cells outlive the call.
        unsafe { (self.table.start)(self.table.context, cells.as_ptr(), cells.len()) }
    }

    pub(crate) fn escape(self, table: &abi::Escape) {
        // SAFETY: `new` vouches for the table, and the escape outlives the call.
        unsafe { (self.table.escape)(self.table.context, table) }
    }

    pub(crate) fn rules(self, rules: &Rules) {
        // SAFETY: `new` vouches for the table, and the rules outlive the call.
        unsafe { (self.table.rules)(self.table.context, rules) }
    }

    pub(crate) fn input(self, offset: u32) {
        // SAFETY: `new` vouches for the table.
        unsafe { (self.table.input)(self.table.context, offset) }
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
