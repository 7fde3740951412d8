//! `studio`: serves the editor, and opens it in a browser.

use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use brainprism_os as os;
use brainprism_runtime::Limits;
use brainprism_studio::{File, Studio};

use crate::failure::{Failure, Result, Status};
use crate::limits::seconds;
use crate::settings::CompileArguments;
use crate::streams::Inlet;
use crate::{Context, files, report};

/// A browser keeps unsaved edits by port, so a restarted studio should come back on the same one.
const USUAL_PORT: u16 = 8246;

#[derive(clap::Args)]
pub struct Arguments {
    /// A program to open: a text or a picture
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: Option<PathBuf>,

    /// Read the program in this dialect, in place of the one that is detected
    #[arg(short, long, value_name = "NAME", requires = "file")]
    dialect: Option<String>,

    /// The port on 127.0.0.1; 0 picks a free one [default: 8246, or else a free one]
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
        let address = format!("http://127.0.0.1:{port}/");
        files::print_text(&format!("{address}\n"))?;
        context.reporter.note("the studio is at that address until you press Ctrl-C");
        if !self.no_open {
            let reporter = context.reporter;
            let open = move || {
                if !open_browser(&address) {
                    reporter.note(format!("no browser could be opened, so visit {address} in one"));
                }
            };
            // An opener may not end before its browser does. With no thread, the address must do.
            let _ = std::thread::Builder::new().spawn(open);
        }
        let studio = Studio::new(context.registry.clone(), self.compile.settings(), limits);
        brainprism_studio::serve(&listener, &studio, file.as_ref())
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
        File::open(path, Inlet, &options, &context.registry, show)?
            .ok_or(Failure::quiet(Status::Failed))
    }

    fn listen(&self) -> io::Result<(TcpListener, u16)> {
        let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        let listener = match bind(self.port.unwrap_or(USUAL_PORT)) {
            Err(error) if self.port.is_none() && error.kind() == ErrorKind::AddrInUse => bind(0),
            bound => bound,
        }?;
        let port = listener.local_addr()?.port();
        Ok((listener, port))
    }
}

fn open_browser(address: &str) -> bool {
    let mut opener = os::paths::browser();
    opener.arg(address).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    opener.status().is_ok_and(|status| status.success())
}
