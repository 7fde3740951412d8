//! Packed Brainfuck, as RISC-BF writes it: a run is one command and a count, such as `+{48}`.

use brainprism_sdk::{
    Action, BRAINFUCK, Builder, Code, Confidence, Declaration, Dialect, Encoder, Encoding, Machine,
    Output, Presenter, Result, Source, abi,
};

use crate::conventions;
use crate::counts::{COUNTS, Counts};
use crate::reader::{self, BANG, RESTORE};

pub(crate) struct PackedBrainfuck;

impl Dialect for PackedBrainfuck {
    const NAME: &str = "packed-brainfuck";
    const SUMMARY: &str = "Brainfuck with repeat counts in hexadecimal, as in +{48}";
    const EXTENSIONS: &str = "bpk";
    const FLAGS: u32 = abi::Dialect::TAKES_RUNS;
    const OPTIONS: &[Declaration] = &[BANG.declare(), COUNTS.declare(), RESTORE.declare()];
    const ENCODER: Option<Encoder> = Some(encode);
    const PRESENTER: Option<Presenter> = Some(|it, easel| easel.words(it.text, &BRAINFUCK));

    fn recognise(source: &Source) -> Confidence {
        conventions::packed_count(source).map_or(Confidence::NO, |offset| source.claim(offset))
    }

    fn decode(source: &Source, program: &mut Builder) -> Result<()> {
        let counts = Counts::given(source.host).unwrap_or(Counts::Braces);
        reader::read_counted(source, program, &BRAINFUCK, Some(counts))
    }
}

/// Runs go from op to op and are never written out, unless some op is not one of the eight commands.
fn encode(encoding: &Encoding) -> Result<Output> {
    let as_run = |op: &abi::Op| {
        let (action, count) = Action::of(op).in_units(&encoding.machine);
        let word = BRAINFUCK.iter().position(|word| word.1 == action)?;
        Some((word, u64::from(count) * u64::from(op.repeat)))
    };
    let plain = encoding.ops.iter().filter(|op| op.code != Code::NOTHING).map(as_run).collect();
    let mut runs: Vec<_> = match plain {
        Some(runs) => runs,
        None => encoding
            .spell(Machine::CLASSIC, &BRAINFUCK)?
            .into_iter()
            .map(|it| (it.into(), 1))
            .collect(),
    };
    runs.dedup_by(|next, run| {
        let is_same = next.0 == run.0 && "+-<>".contains(BRAINFUCK[run.0].0);
        run.1 += if is_same { next.1 } else { 0 };
        is_same
    });
    let spelt = runs.into_iter().map(|(word, count)| match count {
        ..=4 => BRAINFUCK[word].0.repeat(count as usize),
        _ => format!("{}{{{count:x}}}", BRAINFUCK[word].0),
    });
    encoding.text(spelt, "")
}
