//! A small judge: compiles a submission once, and runs it on every test at once, under limits.
//!
//! ```sh
//! cargo run --release --example embed -- [FILE]
//! ```

use std::error::Error;
use std::thread;
use std::time::Duration;

use brainprism::{Executable, Limits, Options, Registry, Settings, Source};

/// Each test's input, and the output that it expects.
const TESTS: [(&str, &str); 3] = [("stressed", "desserts"), ("level", "level"), ("", "")];

fn main() -> Result<(), Box<dyn Error>> {
    let source = match std::env::args_os().nth(1) {
        Some(path) => Source::open(path)?,
        None => Source::from_text("reverse.b", ">,[>,]<[.<]")?,
    };
    let loaded = Registry::bundled().load(&source, &Options::default())?;
    let mut settings = Settings::default();
    settings.count_steps = true;
    let executable = loaded.program.compile(&settings)?;

    thread::scope(|scope| {
        let (source, executable) = (&source, &executable);
        for (input, expected) in TESTS {
            scope.spawn(move || {
                println!("{input:?}: {}", judge(source, executable, input, expected))
            });
        }
    });
    Ok(())
}

fn judge(source: &Source, executable: &Executable, input: &str, expected: &str) -> String {
    let mut limits = Limits::default();
    limits.steps = Some(10_000_000);
    limits.time = Some(Duration::from_secs(1));
    limits.memory = 1 << 20;

    // A buffer of a fixed size limits the output too: writing past its end stops the run.
    let mut output = std::io::Cursor::new([0; 4096]);
    let outcome = executable.run(input.as_bytes(), &mut output, &limits);
    let printed = &output.get_ref()[..output.position() as usize];
    match outcome.result {
        Ok(()) if printed == expected.as_bytes() => {
            format!("passed in {} steps", outcome.steps.unwrap_or_default())
        }
        Ok(()) => format!("printed \"{}\"", printed.escape_ascii()),
        Err(stop) => match stop.place {
            Some(place) => format!("{}: {stop}", source.cite(place)),
            None => stop.to_string(),
        },
    }
}
