//! `studio`: an editor and debugger in the browser, on the real runtime.
//!
//! The page (in `page/`) holds the document and sends it with each question. It knows no dialect
//! and executes nothing.
//!
//! | file | job |
//! |---|---|
//! | [`http`] | connections, their limits, and who may ask |
//! | [`routes`], [`assets`] | what each address answers with |
//! | [`document`] | what is being edited, and positions in it |
//! | [`opening`], [`saving`] | files to documents, and back |
//! | [`analysis`] | the colours, brackets, path and errors of a document |
//! | [`sessions`], [`debugger`], [`snapshot`] | runs, which go on only while the page asks |
//! | [`heat`] | how often each command ran |
//! | [`wire`] | messages and bytes as JSON |

mod analysis;
mod assets;
mod debugger;
mod document;
mod heat;
mod http;
mod opening;
mod routes;
mod saving;
mod sessions;
mod snapshot;
mod wire;

use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

use brainprism::{Limits, Options, Registry, Settings, os};
use serde_json::Value;

use crate::execution::{seconds, size};
use crate::failure::{Failure, Result, Status};
use crate::settings::CompileArguments;
use crate::{Context, files};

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
    #[arg(long, value_name = "SIZE", value_parser = size, default_value = "256M")]
    max_memory: u64,
}

/// What all requests share.
struct Studio {
    registry: Registry,
    settings: Settings,
    limits: Limits,
    /// The file that was named, as it was at the start. No other is ever read.
    file: Value,
    sessions: sessions::Sessions,
    heat: heat::Profiler,
}

impl Arguments {
    pub fn execute(self, context: &Context) -> Result {
        let file = match &self.file {
            Some(path) => opening::named(path, &self.options(context)?, context)?,
            None => Value::Null,
        };
        let mut limits = Limits::default();
        (limits.time, limits.memory) = (Some(self.timeout), self.max_memory);
        let studio = Studio {
            registry: context.registry.clone(),
            settings: self.compile.settings(),
            limits,
            file,
            sessions: Default::default(),
            heat: Default::default(),
        };

        let (listener, port) = self.listen().map_err(|error| {
            let port = self.port.unwrap_or(0);
            let text = format!("cannot listen on port {port}: {}", os::describe(&error));
            Failure::new(Status::Failed, text).help("--port 0 picks a free one")
        })?;
        let address = format!("http://127.0.0.1:{port}/");
        files::print_text(&format!("{address}\n"))?;
        context.reporter.note("the studio is at that address until you press Ctrl-C");
        if !self.no_open && start_browser(&address).is_err() {
            context.reporter.note("no browser could be started, so open the address in one");
        }
        http::serve(&listener, port, |request| routes::answer(&studio, request))
    }

    fn options(&self, context: &Context) -> Result<Options> {
        let options = context.options.clone();
        Ok(match &self.dialect {
            Some(name) => options.dialect(context.registry.find(name)?.name()),
            None => options,
        })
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

fn start_browser(address: &str) -> io::Result<()> {
    let mut opener = Command::new(if cfg!(target_os = "macos") { "open" } else { "xdg-open" });
    opener.arg(address).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    let mut child = opener.spawn()?;
    std::thread::Builder::new().spawn(move || child.wait()).map(drop)
}
