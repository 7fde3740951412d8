//! Runs the tools of the machine that built the tests, such as Cargo and the C compiler.

use std::ffi::OsStr;
use std::fs;
use std::process::Command;
use std::time::Duration;

/// Whether these tests were built for Windows on another system, and so run under Wine.
pub fn is_under_wine() -> bool {
    cfg!(windows) && env!("CARGO").starts_with('/')
}

/// Runs a tool, which must succeed.
pub fn succeed(command: &mut Command) {
    let (is_success, errors) = if is_under_wine() {
        outside_wine(command)
    } else {
        let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        (output.status.success(), output.stderr)
    };
    assert!(is_success, "{command:?}:\n{}", String::from_utf8_lossy(&errors));
}

/// Wine starts a program of its host, but can neither wait for it nor read from it. So a script
/// leaves what came of it in files.
fn outside_wine(command: &Command) -> (bool, Vec<u8>) {
    let quoted = |word: &OsStr| {
        let word = word.to_str().unwrap().replace("Z:", "");
        let word = if word.starts_with('-') { word } else { word.replace('\\', "/") };
        format!("'{}'", word.replace('\'', r"'\''"))
    };
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let [script, errors, status] = ["script", "errors", "status"].map(|it| folder.path().join(it));
    let words =
        Vec::from_iter([command.get_program()].into_iter().chain(command.get_args()).map(quoted));
    let place = quoted(command.get_current_dir().unwrap_or(folder.path()).as_os_str());
    let [to_errors, to_status] = [&errors, &status].map(|it| quoted(it.as_os_str()));
    let path = quoted(env!("PATH").as_ref());
    let text = format!(
        "export PATH={path}; cd {place} && {} >{to_errors} 2>&1; echo $? >{to_status}",
        words.join(" ")
    );
    fs::write(&script, text).unwrap();
    let _ = Command::new("/bin/sh").arg(quoted(script.as_os_str()).trim_matches('\'')).spawn();
    for _ in 0..20_000 {
        if let Some(code) = fs::read_to_string(&status).ok().filter(|it| it.ends_with('\n')) {
            return (code == "0\n", fs::read(errors).unwrap_or_default());
        }
        std::thread::sleep(Duration::from_millis(30));
    }
    (false, b"it never ended".into())
}

/// On Unix, a file that this process had open for writing could be busy in a child of another test.
pub fn copy_executable(from: &std::path::Path, to: &std::path::Path) {
    match cfg!(windows) {
        true => _ = fs::copy(from, to).unwrap(),
        false => succeed(Command::new("cp").arg(from).arg(to)),
    }
}

/// Says that a test lacks what it needs. `eprintln!` would be shown only if the test failed.
pub fn skip(why: &str) {
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    let line = format!("SKIPPED {test}: {why}\n");
    thread_local!(static LAST: std::cell::Cell<String> = const { std::cell::Cell::new(String::new()) });
    if LAST.replace(line.clone()) != line {
        std::io::Write::write_all(&mut std::io::stderr(), line.as_bytes()).unwrap();
    }
}

/// Whether `ulimit` can cap the binary's memory. An emulator would take that for itself.
pub fn can_cap_memory() -> bool {
    let can = cfg!(target_os = "linux") && !super::is_emulated();
    if !can {
        skip("its cap on memory needs Linux, and no emulator");
    }
    can
}

/// Tests that run in the background ignore some signals, and the binary would inherit that.
pub(super) fn heed_signals() {
    #[cfg(unix)]
    for signal in [libc::SIGINT, libc::SIGQUIT, libc::SIGHUP, libc::SIGTSTP] {
        // SAFETY: the default action runs no code.
        unsafe { libc::signal(signal, libc::SIG_DFL) };
    }
}
