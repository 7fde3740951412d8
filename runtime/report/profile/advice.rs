//! What would help most, where the runtime can tell.

use std::time::Duration;

use brainprism_runtime::observe::{Fate, Form, Loop, Mode, Obstacle};
use brainprism_runtime::{Activity, Engine, Level, Overflow, Tier};

use super::{Findings, words};
use crate::looks::duration;

/// Less processor time than this is not worth saving.
const NOTICEABLE: Duration = Duration::from_millis(20);
/// A shorter wait for a stream may have been a wait for the processor.
const LONG_WAIT: Duration = Duration::from_millis(200);
/// The least share that is worth advice.
const MUCH: f64 = 0.25;

impl Findings<'_> {
    pub(super) fn advice(self) -> Option<String> {
        match self.profile.mode {
            Mode::Exact => self.on_loops(),
            Mode::Sample => self.on_waiting().or_else(|| {
                (self.work.run >= NOTICEABLE).then_some(())?;
                self.on_flags().or_else(|| self.on_loops())
            }),
        }
    }

    /// If something other than the program's commands took longer than they did. Work is judged by its
    /// processor time, since on a busy machine any stage may have had to wait its turn.
    fn on_waiting(self) -> Option<String> {
        let (accounts, work) = (&self.profile.accounts, self.work);
        let busy = (accounts.running + accounts.compiling).max(Duration::from_nanos(1));
        let share = |time: Duration| work.run.min(busy).mul_f64(time.div_duration_f64(busy));
        let (running, compiling) = (share(accounts.running), share(accounts.compiling));
        let waited = |time: Duration| time >= LONG_WAIT && time > accounts.running;
        let worked = |time: Duration| time >= NOTICEABLE && time > running;
        let compiling = work.compiling_first + compiling;
        let candidates = [
            (
                waited(accounts.input).then_some(accounts.input),
                accounts.input,
                "waiting for input. With --input-file a run has it all at once",
            ),
            (
                waited(accounts.output).then_some(accounts.output),
                accounts.output,
                "writing output. Send it to a file, or to a reader that keeps up",
            ),
            (
                worked(work.loading).then_some(work.loading),
                self.loading,
                "loading. Faster loops would gain little, and a smaller file more",
            ),
            (
                worked(compiling).then_some(compiling),
                self.compiling(),
                "compiling. Faster loops would gain little, and -O1 compiles sooner",
            ),
        ];
        let (_, time, text) = candidates.into_iter().filter(|it| it.0.is_some()).max()?;
        Some(format!("Of {} in all, {} went on {text}.", duration(self.whole()), duration(time)))
    }

    /// If the user has asked for something slow.
    fn on_flags(self) -> Option<String> {
        let (settings, activities) = (self.settings, &self.profile.accounts.activities);
        let is_much = |wanted| activities.iter().any(|it| it.0 == wanted && it.1 >= MUCH);
        let text = match () {
            () if settings.engine == Engine::Interpreter => {
                "Leave out --engine interp: the JIT is several times as fast."
            }
            () if settings.level != Level::O2 => {
                "Leave out -O: the default level has the whole optimiser."
            }
            () if !settings.disabled_passes.is_empty() => {
                "Leave out --disable-pass, for the whole optimiser."
            }
            () if is_much(Activity::Code(Tier::Guarded)) || is_much(Activity::MemoryLimit) => {
                "The program came near the end of its memory, so each move was checked. Raise --max-memory or --tape."
            }
            () if is_much(Activity::StepLimit) => {
                "Loops were interpreted in order to stop at the very step. --timeout limits a run at no cost."
            }
            () if is_much(Activity::Unlowered) && settings.io.is_some() => {
                "Much of the time went on converting for --io. Reading and printing bytes is compiled."
            }
            () if settings.overflow == Some(Overflow::Error) => {
                "--overflow error checks each addition. Leave it out once the program is known to pass."
            }
            () => return None,
        };
        Some(text.into())
    }

    /// If the loops that are slow for one reason have much of the weight between them.
    fn on_loops(self) -> Option<String> {
        let mut groups = Vec::<(_, &Loop, u64, usize)>::new();
        for it in self.profile.loops.iter().take_while(|it| !self.is_noise(it.own)) {
            let Some(reason) = words::reason(it.form) else { continue };
            match groups.iter_mut().find(|group| group.0 == reason) {
                Some((_, _, weight, count)) => (*weight, *count) = (*weight + it.own, *count + 1),
                None => groups.push((reason, it, it.own, 1)),
            }
        }
        let (reason, hottest, weight, count) = groups.into_iter().max_by_key(|group| group.2)?;
        (self.profile.share(weight) >= MUCH && self.shortness().is_none()).then_some(())?;
        let (at, share) = (self.subject.locate(hottest.open), self.percent(weight));
        let whole = if self.profile.mode == Mode::Exact { "steps" } else { "time" };
        let which = match count {
            1 => format!("The loop at {at} takes {share} of the {whole}, and {}.", reason.meaning),
            _ => format!(
                "{count} loops take {share} of the {whole} for the same reason as the one at {at}: {}.",
                reason.meaning
            ),
        };
        Some(format!("{which} {}", remedy(hottest.form)?))
    }
}

fn remedy(form: Form) -> Option<&'static str> {
    Some(match form {
        Form::Optimised(Fate::Loop(obstacle), _) => match obstacle {
            Obstacle::Strided => "Fewer or shorter passes over the data would help most.",
            Obstacle::Wanders => "Fixed moves in place of its scans would help most.",
            Obstacle::InnerLoop => "If the loop inside it became a formula, it might too.",
            Obstacle::Counter => "If it counted down by one, it might become a formula.",
            Obstacle::Branches => {
                "With its test moved before it or after it, it might become a formula."
            }
            Obstacle::NotLinear => "If it only added fixed amounts, it would become a formula.",
            Obstacle::InputOrOutput => {
                "Computing in a loop of its own would let that be optimised."
            }
            Obstacle::Unstructured => "Nest it properly, and define functions elsewhere.",
            _ => return None,
        },
        Form::Interpreted(Activity::Wall) => {
            "If it is meant to have room there, pass --edge grow or a longer --tape."
        }
        Form::Interpreted(Activity::Canvas) => {
            "Going to the far corner first would grow it once and for all."
        }
        Form::Interpreted(Activity::Unlowered) => "Doing that command less often would help most.",
        _ => return None,
    })
}
