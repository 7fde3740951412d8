//! Calls a text dialect as the host would, so that its tests need no `brainprism` binary.

use std::ffi::c_void;
use std::ptr;

use crate::abi::{self, Severity, Status, Text};
use crate::entry::{slice, text};
use crate::{Action, Descriptor, Dialect, Machine, Medium, Message, Op, Operand, Result, Rules};

/// A program that a dialect has decoded.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decoded {
    /// The machine that it runs on.
    pub machine: Machine,
    /// The rules that it runs by.
    pub rules: Rules,
    /// Its ops.
    pub ops: Vec<Op>,
    /// The names of its commands, indexed by [`Op::command`].
    pub commands: Vec<String>,
}

impl Decoded {
    /// Decodes `source` as `D`, with no options.
    pub fn new<D: Dialect>(source: &str) -> Result<Self> {
        let source = abi::Source {
            size: size_of::<abi::Source>() as u32,
            medium: Medium::TEXT,
            text: Text::new(source),
            pixels: ptr::null(),
            width: 0,
            height: 0,
            flags: 0,
        };
        let decode = Descriptor::of::<D>().0.decode.expect("every dialect decodes");
        // SAFETY: the source and the host's table outlive the call.
        Ok(record(|host| unsafe { decode(&source, host) })?.program)
    }

    /// What the program does, with each run of like commands written out.
    pub fn actions(&self) -> Vec<Action> {
        self.ops.iter().flat_map(|op| vec![Action::of(op); usize::from(op.repeat)]).collect()
    }

    /// The program written as `D`.
    pub fn encode<D: Dialect>(&self) -> Result<String> {
        let commands: Vec<_> = self.commands.iter().map(|name| Text::new(name)).collect();
        let encoding = abi::Encoding {
            size: size_of::<abi::Encoding>() as u32,
            width: 0,
            scale: 1,
            machine: &self.machine,
            ops: self.ops.as_ptr(),
            op_count: self.ops.len(),
            commands: commands.as_ptr(),
            command_count: commands.len(),
            cover: ptr::null(),
        };
        let encode = Descriptor::of::<D>().0.encode.ok_or(Message::new("it has no encoder"))?;
        // SAFETY: the encoding, what it points to and the host's table outlive the call.
        Ok(record(|host| unsafe { encode(&encoding, host) })?.written)
    }
}

/// What a dialect told the host in one call.
struct Record {
    program: Decoded,
    written: String,
    error: Message,
}

fn record(call: impl FnOnce(*const abi::Host) -> Status) -> Result<Record> {
    let program = Decoded {
        machine: Machine::CLASSIC,
        rules: Rules::USUAL,
        ops: Vec::new(),
        commands: Vec::new(),
    };
    let mut record = Record { program, written: String::new(), error: Message::new("") };
    let host = abi::Host {
        size: size_of::<abi::Host>() as u32,
        context: (&raw mut record).cast(),
        settings: ptr::null(),
        setting_count: 0,
        message,
        machine,
        name,
        cells,
        command,
        ops,
        write,
        setting,
        runs: ptr::null(),
        run_count: 0,
        rules,
        input,
        fault,
        start,
        escape,
        data: ptr::null(),
    };
    if call(&host) == Status::OK { Ok(record) } else { Err(record.error) }
}

unsafe extern "C" fn message(context: *mut c_void, message: *const abi::Message) {
    // SAFETY: the context is the record, and the message is good for the length of the call.
    unsafe {
        let abi::Message { severity: Severity::ERROR, place, text: what, help } = *message else {
            return;
        };
        let error = Message::new(text(what)).help(text(help));
        (*context.cast::<Record>()).error = Message { place: place.as_ref().copied(), ..error };
    }
}

unsafe extern "C" fn machine(context: *mut c_void, machine: *const Machine) {
    // SAFETY: the context is the record, and the machine is good for the length of the call.
    unsafe { (*context.cast::<Record>()).program.machine = *machine }
}

unsafe extern "C" fn rules(context: *mut c_void, rules: *const Rules) {
    // SAFETY: the context is the record, and the rules are good for the length of the call.
    unsafe { (*context.cast::<Record>()).program.rules = *rules }
}

unsafe extern "C" fn command(context: *mut c_void, name: Text) -> u16 {
    // SAFETY: the context is the record, and the name is good for the length of the call.
    let (record, name) = unsafe { (&mut *context.cast::<Record>(), text(name)) };
    record.program.commands.push(name.to_owned());
    (record.program.commands.len() - 1) as u16
}

unsafe extern "C" fn ops(context: *mut c_void, first: *const Op, count: usize) {
    // SAFETY: the context is the record, and the ops are good for the length of the call.
    unsafe { (*context.cast::<Record>()).program.ops.extend(slice(first, count)) }
}

unsafe extern "C" fn write(context: *mut c_void, source: *const abi::Source) {
    // SAFETY: the context is the record, and the source is good for the length of the call.
    unsafe { (*context.cast::<Record>()).written = text((*source).text).to_owned() }
}

extern "C" fn name(_: *mut c_void, _: Operand, _: Text) {}

extern "C" fn cells(_: *mut c_void, _: u32, _: u32) {}

extern "C" fn setting(_: *mut c_void, _: abi::Setting) {}

extern "C" fn input(_: *mut c_void, _: u32) {}

extern "C" fn fault(_: *mut c_void, _: Text) -> i32 {
    0
}

extern "C" fn start(_: *mut c_void, _: *const i32, _: usize) {}

extern "C" fn escape(_: *mut c_void, _: *const abi::Escape) {}
