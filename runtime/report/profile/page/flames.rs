//! The flame graph: each loop under the one that it ran in, as wide as its share.

use std::collections::HashMap;
use std::io::{self, Write};

use brainprism_runtime::observe::Frame;

use super::{Escaped, Page};
use crate::profile::{Findings, words};

/// A narrower frame could hardly be seen, and is left out.
const LEAST_SHARE: f64 = 0.002;
/// And so are those below this many levels.
const MOST_LEVELS: usize = 32;

struct Flame<'a> {
    frame: Frame<'a>,
    level: usize,
    /// The weight that is left of it, its total, and its own.
    start: u64,
    total: u64,
    own: u64,
}

impl Page<'_> {
    pub(super) fn flames(&self, to: &mut dyn Write) -> io::Result<()> {
        let findings @ Findings { subject, profile, .. } = self.findings;
        let loops = self.listed.iter().map(|&at| (profile.loops[at].open, format!("l{at}")));
        let functions =
            profile.functions.iter().enumerate().map(|(at, it)| (it.head, format!("f{at}")));
        let scopes = HashMap::<_, _>::from_iter(loops.chain(functions));
        for Flame { frame, level, start, total, own } in self.lay_out() {
            let (Frame::Loop(command) | Frame::Function(command)) = frame;
            let (name, shade) = (words::frame(frame, subject), self.shade(own));
            let [left, width] = [start, total].map(|weight| 100.0 * profile.share(weight));
            write!(
                to,
                r#"<button class=h{shade} style="--level: {}; --left: {left:.3}%; "#,
                level + 1
            )?;
            write!(
                to,
                r#"--width: {width:.3}%" title="{}: {}""#,
                Escaped(&name),
                findings.percent(total)
            )?;
            scopes.get(&command.place).map_or(Ok(()), |it| write!(to, " data-scope={it}"))?;
            writeln!(to, " tabindex=-1>{}</button>", Escaped(name.trim_start_matches("loop ")))?;
        }
        Ok(())
    }

    /// Stacks come in order, so a frame is as wide as the run of those that begin with its own.
    fn lay_out(&self) -> Vec<Flame<'_>> {
        let profile = self.findings.profile;
        let (mut flames, mut open, mut passed) = (Vec::new(), Vec::<Flame>::new(), 0);
        for (stack, weight) in profile.stacks().chain([(Vec::new(), 0)]) {
            let shared =
                open.iter().zip(&stack).take_while(|(open, frame)| open.frame == **frame).count();
            flames.extend(open.drain(shared..).filter(|it| profile.share(it.total) >= LEAST_SHARE));
            let begun = stack.iter().enumerate().take(MOST_LEVELS).skip(shared);
            open.extend(begun.map(|(level, &frame)| Flame {
                frame,
                level,
                start: passed,
                total: 0,
                own: 0,
            }));
            open.iter_mut().for_each(|flame| flame.total += weight);
            open.last_mut().into_iter().for_each(|flame| flame.own += weight);
            passed += weight;
        }
        flames
    }
}
