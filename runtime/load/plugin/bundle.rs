//! A loaded program as bytes, from which it runs with no plugin and no source file.
//!
//! Only the build that wrote a bundle ever reads it, so the format has no version.

use std::io::{self, ErrorKind, Read, Write};

use super::{Dialect, Loaded, Origin};
use crate::abi::{self, Code, Facing, Medium, Op, Operand, Shape, Status};
use crate::load::source::{Content, Text};
use crate::load::{Picture, Source};
use crate::program::{Edge, Io, Listing, MachineFlags, Overflow, Program, Rules, Services};

const EDGES: [Edge; 4] = [Edge::Grow, Edge::Stay, Edge::Wrap, Edge::Error];
const OVERFLOWS: [Overflow; 2] = [Overflow::Wrap, Overflow::Error];
const IOS: [Io; 3] = [Io::Bytes, Io::Decimal, Io::Utf8];

impl Loaded {
    /// Writes all that a run needs, with as much of the source as its messages quote. The program
    /// must not [call its dialect](Program::calls_dialect).
    pub fn write_bundle(&self, source: &Source, to: &mut dyn Write) -> io::Result<()> {
        let (mut to, (listing, prologue)) = (Writer(to), self.program.parts());
        let (abi::Machine { shape, planes, pointers, registers, slots, widths }, rules) =
            (listing.machine, self.program.rules());
        to.numbers([shape.0, planes, pointers, registers, slots, widths].map(u64::from))?;
        let choices = [
            EDGES.iter().position(|&it| it == rules.edge),
            OVERFLOWS.iter().position(|&it| it == rules.overflow),
            IOS.iter().position(|&it| it == rules.io),
            Some(prologue),
        ];
        to.numbers(choices.map(|it| it.unwrap_or(0) as u64))?;
        to.numbers([rules.tape.unwrap_or(0), self.dialect.flags.into()])?;
        let mut last = 0;
        to.list(&listing.ops, |to, op| {
            // The distance from the last place compresses, where the place itself would not.
            let distance = op.x.wrapping_sub(std::mem::replace(&mut last, op.x));
            let kinds = [op.code.0, op.target.0, op.left.0, op.right.0, op.extra.0, op.facing.0];
            let counts = [op.command, op.steps, op.repeat].map(u16::to_le_bytes);
            let numbers = [op.value as u32, distance, op.y].map(u32::to_le_bytes);
            to.0.write_all(&[&kinds, counts.as_flattened(), numbers.as_flattened()].concat())
        })?;
        to.list(&listing.commands, |to, name| to.bytes(name))?;
        to.list(&listing.names, |to, (operand, name)| {
            to.numbers([operand.0.into()]).and(to.bytes(name))
        })?;
        to.list(&self.program.services().faults, |to, message| to.bytes(message))?;
        to.list(self.input.as_slice(), |to, input| to.bytes(input))?;
        to.list(&self.program.flags().given(), |to, (name, value)| {
            to.bytes(name).and(to.bytes(value))
        })?;
        [self.dialect.name, source.name()].iter().try_for_each(|name| to.bytes(name))?;
        to.list(source.held_text().as_slice(), |to, text| {
            to.bytes(&text.short)?;
            to.list(&text.runs, |to, run| to.numbers([run.offset, run.length].map(u64::from)))
        })
    }

    /// Reads what [`Loaded::write_bundle`] wrote in this same build. The source serves for messages
    /// only, and the dialect can read no other.
    pub fn read_bundle(from: &mut dyn Read) -> io::Result<(Source, Self)> {
        let mut from = Reader(from);
        let [shape, planes, pointers, registers, slots, widths] =
            from.numbers()?.map(|it| it as u32);
        let machine =
            abi::Machine { shape: Shape(shape), planes, pointers, registers, slots, widths };
        let ([edge, overflow, io, prologue], [tape, flags]) =
            (from.numbers()?.map(|it| it as usize), from.numbers()?);
        let mut last = 0_u32;
        let ops = from.list(|from| {
            let mut bytes = [0; 24];
            from.0.read_exact(&mut bytes)?;
            let [command, steps, repeat] =
                [3, 4, 5].map(|at| u16::from_le_bytes(bytes.as_chunks().0[at]));
            let [value, distance, y] =
                [3, 4, 5].map(|at| u32::from_le_bytes(bytes.as_chunks().0[at]));
            let [target, left, right, extra] = [1, 2, 3, 4].map(|at| Operand(bytes[at]));
            last = last.wrapping_add(distance);
            let (code, facing, value) = (Code(bytes[0]), Facing(bytes[5]), value as i32);
            Ok(Op {
                code,
                target,
                left,
                right,
                extra,
                facing,
                command,
                steps,
                repeat,
                value,
                x: last,
                y,
            })
        })?;
        let commands = from.list(Reader::text)?;
        let names = from.list(|from| Ok((Operand(from.numbers::<1>()?[0] as u8), from.text()?)))?;
        let (faults, input) = (from.list(Reader::text)?, from.list(Reader::bytes)?.pop());
        let mut carried = MachineFlags::default();
        from.list(|from| carried.set(&from.text()?, &from.text()?).map_err(io::Error::other))?;
        let (dialect, name) = (from.text()?, from.text()?);
        let run = |from: &mut Reader| {
            from.numbers()
                .map(|[offset, length]| abi::Run { offset: offset as u32, length: length as u32 })
        };
        let text = from.list(|from| Ok((from.text()?, from.list(run)?)))?.pop();
        // A compressed stream is checked at its end, which must come before any of this is trusted.
        io::copy(&mut from.0, &mut io::sink())?;

        let (content, medium) = match text {
            Some((short, runs)) => (Content::Text(Text::new(short, runs)), Medium::TEXT),
            None => (Content::Picture(Picture::new(0, 0, Vec::new(), 0)), Medium::PICTURE),
        };
        let choices = EDGES.get(edge).zip(OVERFLOWS.get(overflow)).zip(IOS.get(io));
        let ((&edge, &overflow), &io) = choices.ok_or(ErrorKind::InvalidData)?;
        let program =
            Program::verify(Listing { machine, ops, commands, names }).map_err(io::Error::other)?;
        let program =
            program.with_rules(Rules { tape: (tape > 0).then_some(tape), edge, overflow, io });
        let program =
            program.with_prologue(prologue).with_services(Services { faults, escape: None });
        let program = program.with_flags(carried).map_err(io::Error::other)?;
        let dialect = Dialect::absent(dialect.leak(), medium, flags as u32);
        Ok((
            Source::new(name, content),
            Self { program, dialect, cells: None, remarks: Vec::new(), input },
        ))
    }
}

impl Dialect {
    /// What is known of a dialect whose code is not here.
    fn absent(name: &'static str, medium: Medium, flags: u32) -> Self {
        extern "C" fn refuse(_: *const abi::Source, _: *const abi::Host) -> Status {
            Status::REFUSED
        }
        let (summary, extensions, version, data, options, recognise, encode, present) =
            Default::default();
        let (origin, decode) = (Origin::BuiltIn, refuse);
        Self {
            name,
            summary,
            extensions,
            version,
            data,
            options,
            medium,
            flags,
            origin,
            recognise,
            decode,
            encode,
            present,
        }
    }
}

struct Writer<'a>(&'a mut dyn Write);

impl Writer<'_> {
    fn numbers<const N: usize>(&mut self, numbers: [u64; N]) -> io::Result<()> {
        self.0.write_all(numbers.map(u64::to_le_bytes).as_flattened())
    }

    fn bytes(&mut self, bytes: impl AsRef<[u8]>) -> io::Result<()> {
        self.numbers([bytes.as_ref().len() as u64])?;
        self.0.write_all(bytes.as_ref())
    }

    fn list<T>(
        &mut self,
        items: &[T],
        mut write: impl FnMut(&mut Self, &T) -> io::Result<()>,
    ) -> io::Result<()> {
        self.numbers([items.len() as u64])?;
        items.iter().try_for_each(|item| write(self, item))
    }
}

struct Reader<'a>(&'a mut dyn Read);

impl Reader<'_> {
    fn numbers<const N: usize>(&mut self) -> io::Result<[u64; N]> {
        let mut bytes = [[0; 8]; N];
        self.0.read_exact(bytes.as_flattened_mut())?;
        Ok(bytes.map(u64::from_le_bytes))
    }

    fn bytes(&mut self) -> io::Result<Vec<u8>> {
        let ([length], mut bytes) = (self.numbers()?, Vec::new());
        let is_whole = self.0.take(length).read_to_end(&mut bytes)? as u64 == length;
        if is_whole { Ok(bytes) } else { Err(ErrorKind::UnexpectedEof.into()) }
    }

    fn text(&mut self) -> io::Result<String> {
        String::from_utf8(self.bytes()?).map_err(io::Error::other)
    }

    fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> io::Result<T>) -> io::Result<Vec<T>> {
        let ([length], mut items) = (self.numbers()?, Vec::new());
        items.try_reserve_exact(length as usize).map_err(io::Error::other)?;
        (0..length).try_for_each(|_| read(self).map(|item| items.push(item)))?;
        Ok(items)
    }
}
