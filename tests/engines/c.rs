//! Holds a program's translation to C against the interpreter, under the sanitisers.

use std::fs::{self, File};
use std::process::Command;

use brainprism::{CompileError, Engine, Level, Limits, Source, Translation};

use super::agreement;
use super::case::Case;

const FLAGS: &str = "-std=c99 -pedantic -Wall -Wextra -Werror -O2";
const SANITISERS: &str = "-fsanitize=address,undefined -fno-sanitize-recover=all -O0";

pub fn check(case: &Case) -> Result<(), String> {
    let (mut limits, mut output) = (Limits::default(), Vec::new());
    (limits.steps, limits.memory) = (Some(200_000), 1 << 20);
    let reference =
        case.program.compile(&agreement::settings(case, Engine::Interpreter, Level::O0));
    let outcome = reference.expect("it compiles").run(&case.input[..], &mut output, &limits);
    let source = Source::from_text("case", " ".repeat(1 << 16)).unwrap();
    let fault = match &outcome.result {
        Ok(()) => None,
        Err(stop) if stop.cause.is_fault() => {
            Some(format!("error: {}: {stop}\n", source.cite(stop.place.unwrap())))
        }
        Err(_) => return Ok(()),
    };
    let canvas = outcome.canvas.filter(|_| fault.is_none());
    if canvas.as_ref().is_some_and(|it| it.width().max(it.height()) > 600) {
        return Ok(());
    }
    let mut how = Translation::of(&source);
    how.memory =
        if case.program.machine().planes > 1 || canvas.is_some() { 1 << 28 } else { 1 << 26 };
    let text = match case.program.to_c(&agreement::settings(case, Engine::Auto, Level::O2), how) {
        Err(CompileError::CallsDialect) => return Ok(()),
        text => text.expect("it translates"),
    };

    let folder = tempfile::tempdir().unwrap();
    let [code, program, input, picture] =
        ["a.c", "a", "in", "a.ppm"].map(|it| folder.path().join(it));
    fs::write(&code, &text).and(fs::write(&input, &case.input)).unwrap();
    let complaint = |what: &str, said: &[u8]| {
        format!("{what}: {}\n{case:?}\n{text}", String::from_utf8_lossy(said))
    };
    for flags in [FLAGS, SANITISERS] {
        let mut compiler = Command::new("cc");
        let compiled = compiler
            .args(flags.split(' '))
            .arg("-DCOLUMNS=2048")
            .arg(&code)
            .arg("-o")
            .arg(&program)
            .output()
            .unwrap();
        if !compiled.status.success() {
            return Err(complaint("it does not compile", &compiled.stderr));
        }
        let mut run = Command::new(&program);
        let run = run
            .arg(&picture)
            .env("ASAN_OPTIONS", "detect_leaks=0")
            .stdin(File::open(&input).unwrap())
            .output()
            .unwrap();
        let status = if fault.is_some() { 3 } else { 0 };
        if (run.status.code(), &run.stdout, &run.stderr[..])
            != (Some(status), &output, fault.as_deref().unwrap_or("").as_bytes())
        {
            return Err(complaint(
                &format!("expected {output:?} and {fault:?}, saw {:?}", run.stdout),
                &run.stderr,
            ));
        }
    }
    let Some(canvas) = canvas else { return Ok(()) };
    let pixels = (0..canvas.height()).flat_map(|y| (0..canvas.width()).map(move |x| (x, y)));
    let lines =
        pixels.map(|(x, y)| canvas.pixel(x, y)).map(|[r, g, b]| format!("{r:03} {g:03} {b:03}\n"));
    let expected =
        format!("P3 {} {} 255\n{}", canvas.width(), canvas.height(), String::from_iter(lines));
    let saved = fs::read(picture).unwrap();
    if saved == expected.as_bytes() { Ok(()) } else { Err(complaint("the canvas differs", &saved)) }
}
