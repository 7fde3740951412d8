//! Measures one run of a command, from its start to its exit.
//!
//! A child's peak memory starts from its parent's, because the kernel keeps the high-water mark
//! across `exec`. The benchmark holds megabytes of programs, so it starts a fresh, small copy of
//! itself for each run. That copy forks the command, times it, and prints what it saw.

use std::env;
use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::mem::MaybeUninit;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

/// The first argument of the copy that does the measuring.
pub const FLAG: &str = "--stopwatch";

/// Keeps a command that prints for ever from filling the disk.
const OUTPUT_LIMIT: libc::rlim_t = 256 << 20;

/// Bytes in one unit of `ru_maxrss`.
const MEMORY_UNIT: u64 = if cfg!(target_os = "macos") { 1 } else { 1024 };

#[derive(Clone, Copy)]
pub struct Sample {
    pub time: Duration,
    /// Peak resident memory, in bytes.
    pub memory: u64,
}

pub enum Run {
    Finished(Sample),
    TimedOut,
    /// The command could not start or did not succeed, for this reason.
    Failed(String),
}

pub fn measure(
    command: &[OsString],
    input: Option<&Path>,
    output: &Path,
    timeout: Duration,
) -> Result<Run> {
    let report = Command::new(env::current_exe()?)
        .arg(FLAG)
        .arg(timeout.as_secs_f64().to_string())
        .arg(output)
        .args(command)
        .stdin(input.map(File::open).transpose()?.map_or(Stdio::null(), Stdio::from))
        .output()
        .context("cannot start the stopwatch")?;
    let errors = String::from_utf8_lossy(&report.stderr);
    let complaint = errors.lines().next().unwrap_or_default();
    let report = String::from_utf8(report.stdout)?;
    let [nanoseconds, memory, status] = report.split_whitespace().collect::<Vec<_>>()[..] else {
        return Ok(Run::Failed(complaint.to_owned()));
    };
    let time = Duration::from_nanos(nanoseconds.parse()?);
    let status = ExitStatus::from_raw(status.parse()?);
    Ok(if time >= timeout {
        Run::TimedOut
    } else if status.success() {
        Run::Finished(Sample { time, memory: memory.parse()? })
    } else {
        Run::Failed(format!("{status}; {complaint}"))
    })
}

/// The other side of [`measure`]. The command inherits standard input and standard error.
pub fn serve(mut arguments: impl Iterator<Item = OsString>) -> Result<()> {
    let (Some(timeout), Some(output), Some(executable)) =
        (arguments.next(), arguments.next(), arguments.next())
    else {
        bail!("usage: {FLAG} SECONDS OUTPUT COMMAND...");
    };
    let timeout = Duration::try_from_secs_f64(timeout.to_string_lossy().parse()?)?;
    let mut command = Command::new(&executable);
    command.args(arguments).stdout(File::create(output)?);
    // A hook also makes this a true fork, which counts only our written pages against the child.
    // SAFETY: the hook makes one system call, and neither allocates nor locks.
    unsafe { command.pre_exec(limit_output) };

    let start = Instant::now();
    let mut child = match command.spawn() {
        Ok(child) => child,
        Err(error) => bail!("cannot start {}: {error}", executable.display()),
    };
    let process = libc::pid_t::try_from(child.id())?;
    let (sender, ended) = mpsc::channel();
    thread::spawn(move || sender.send((wait(process), start.elapsed())));
    let (ending, time) = match ended.recv_timeout(timeout) {
        Ok(ending) => ending,
        Err(_) => {
            child.kill()?;
            ended.recv()?
        }
    };
    let (status, memory) = ending?;
    println!("{} {memory} {status}", time.as_nanos());
    Ok(())
}

fn limit_output() -> io::Result<()> {
    let limit = libc::rlimit { rlim_cur: OUTPUT_LIMIT, rlim_max: OUTPUT_LIMIT };
    // SAFETY: `limit` outlives the call. It fails only where a lower limit already holds.
    unsafe { libc::setrlimit(libc::RLIMIT_FSIZE, &limit) };
    Ok(())
}

/// Waits for a child to end, and gives its raw status and its peak memory in bytes.
fn wait(process: libc::pid_t) -> io::Result<(i32, u64)> {
    let mut status = 0;
    let mut usage = MaybeUninit::<libc::rusage>::zeroed();
    // SAFETY: both pointers are to locals of the right types.
    if unsafe { libc::wait4(process, &mut status, 0, usage.as_mut_ptr()) } < 0 {
        return Err(io::Error::last_os_error());
    }
    // SAFETY: `rusage` holds only integers, and all of them were zeroed.
    let usage = unsafe { usage.assume_init() };
    Ok((status, u64::try_from(usage.ru_maxrss).unwrap_or(0) * MEMORY_UNIT))
}
