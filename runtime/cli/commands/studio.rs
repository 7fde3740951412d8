//! `studio`: serves the editor, and opens it in a browser.

use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, TcpListener};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use brainprism_os as os;
use brainprism_runtime::Limits;
use brainprism_studio::{File, Folder, Secret, Server, Studio};

use crate::Context;
use crate::flags::limits::seconds;
use crate::flags::settings::CompileArguments;
use crate::output::failure::{Failure, Result, Status};
use crate::output::streams::Inlet;
use crate::output::{files, report};

/// The first of these that is free is taken, so a restarted studio comes back to its open page.
const USUAL_PORTS: Range<u16> = 8246..8256;

#[derive(clap::Args)]
pub struct Arguments {
    /// A program to open, and to save to: a text or a picture
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: Option<PathBuf>,

    /// Read the program in this dialect, in place of the one that is detected
    #[arg(short, long, value_name = "NAME", requires = "file")]
    dialect: Option<String>,

    /// The port on 127.0.0.1; 0 picks a free one [default: 8246, or the next that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,

    /// Do not start a browser
    #[arg(long)]
    no_open: bool,

    #[command(flatten)]
    compile: CompileArguments,

    /// Pause a run that has gone on for this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60")]
    timeout: Duration,

    /// Stop a run whose cells would take more than this
    #[arg(long, value_name = "SIZE", value_parser = brainprism_report::parse_size, default_value = "256M")]
    max_memory: u64,
}

impl Arguments {
    pub fn execute(self, context: &Context) -> Result {
        let file = self.file.as_ref().map(|path| self.open(path, context)).transpose()?;
        let mut limits = Limits::default();
        (limits.time, limits.memory) = (Some(self.timeout), self.max_memory);

        let (listener, port) = self.listen().map_err(|error| {
            let port = self.port.unwrap_or(0);
            let text = format!("cannot listen on port {port}: {}", os::describe(&error));
            Failure::new(Status::Failed, text).help("--port 0 picks a free one")
        })?;
        let (secret, folder) = match keep_secret() {
            Ok((secret, folder)) => (secret, Some(folder)),
            Err(why) => {
                let text =
                    "so the address is new at each start, and documents stay with their port";
                context.reporter.warn(format!("{why}, {text}"));
                (Secret::new().map_err(|error| broken(&error))?, None)
            }
        };
        let address = format!("http://127.0.0.1:{port}/?token={secret}");
        files::print_text(&format!("{address}\n"))?;
        context.reporter.note("the studio is at that address until you press Ctrl-C");
        if !self.no_open {
            let page = folder.as_ref().and_then(|it| redirection(it, port, &address).ok());
            let reporter = context.reporter;
            let open = move || {
                if !page.is_some_and(|page| open_browser(&page)) {
                    reporter.note("no browser could be opened, so visit that address in one");
                }
            };
            // An opener may not end before its browser does. With no thread, the address must do.
            let _ = std::thread::Builder::new().spawn(open);
        }
        let studio = Studio::new(context.registry.clone(), self.compile.settings(), limits);
        let mirror = folder.and_then(|it| Folder::at(it.path().join("documents")).ok());
        Server { studio, secret, file, mirror }.serve(listener).map_err(|error| broken(&error))
    }

    /// Opens the file, and shows what is the matter with it.
    fn open(&self, path: &Path, context: &Context) -> Result<File> {
        let mut options = context.options.clone();
        if let Some(name) = &self.dialect {
            options = options.dialect(context.registry.find(name)?.name());
        }
        let show = |text: &str, is_error| {
            if is_error || !context.reporter.silent {
                report::print(text);
            }
        };
        File::open(
            path,
            (Inlet, save),
            (&options, self.dialect.is_some()),
            &context.registry,
            show,
        )?
        .ok_or(Failure::quiet(Status::Failed))
    }

    fn listen(&self) -> io::Result<(TcpListener, u16)> {
        let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        let is_taken = |bound: &io::Result<_>| {
            bound.as_ref().is_err_and(|error| error.kind() == ErrorKind::AddrInUse)
        };
        let listener = match self.port {
            Some(port) => bind(port),
            None => USUAL_PORTS.map(bind).find(|it| !is_taken(it)).unwrap_or_else(|| bind(0)),
        }?;
        let port = listener.local_addr()?.port();
        Ok((listener, port))
    }
}

fn broken(error: &io::Error) -> Failure {
    Failure::new(Status::Failed, format!("the studio cannot serve: {}", os::describe(error)))
}

fn save(path: &Path, bytes: &[u8]) -> std::result::Result<(), String> {
    let saved = files::save(path, |file| file.write_all(bytes));
    saved.map_err(|it| it.report.map_or("the save was interrupted".into(), |it| it.message.text))
}

/// The user's secret and the folder that it is kept in, or why there are none.
fn keep_secret() -> std::result::Result<(Secret, Folder), String> {
    let data = os::paths::data_folder().ok_or("there is no folder for your data")?;
    let path = data.join("brainprism").join("studio");
    let kept = Folder::at(path.clone()).and_then(|it| Ok((Secret::kept_in(&it)?, it)));
    kept.map_err(|error| format!("cannot use {}: {}", path.display(), os::describe(&error)))
}

/// A private page that leads to the address. Any user can read a command's arguments, so the
/// browser is not started on the address itself.
fn redirection(folder: &Folder, port: u16, address: &str) -> io::Result<PathBuf> {
    let page = format!(
        "<!doctype html>\n<meta http-equiv=\"refresh\" content=\"0; url={address}\">\n\
         <title>brainprism studio</title>\n<a href=\"{address}\">Open the studio</a>\n"
    );
    folder.write(&format!("open-{port}.html"), page.as_bytes())
}

fn open_browser(page: &Path) -> bool {
    let mut opener = os::paths::browser();
    opener.arg(page).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    opener.status().is_ok_and(|status| status.success())
}
