//! The studio as a server on this machine.

mod assets;
mod file;
mod folder;
mod form;
mod http;
mod mirror;
mod secret;

use std::io;
use std::net::TcpListener;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use serde_json::json;

pub use self::file::{File, Writer};
pub use self::folder::Folder;
use self::http::{Request, Response};
pub use self::secret::Secret;
use crate::routes::{self, call};
use crate::sessions::{Sessions, unpredictable_number};
use crate::state::Studio;
use crate::wire::{Answer, Code, Refusal, Reply};

/// Sessions that nobody asks about for this long give their memory back.
const MOST_IDLE_TIME: Duration = Duration::from_secs(15 * 60);

/// A question's name and text, and where its reply goes.
type Errand = (String, Vec<u8>, Sender<Reply>);

/// A studio, with what it has of this machine.
pub struct Server {
    /// What answers the questions about programs.
    pub studio: Studio,
    /// What a question must come with.
    pub secret: Secret,
    /// The file that the page starts with and saves to. The page can reach no other.
    pub file: Option<File>,
    /// Where the documents are mirrored.
    pub mirror: Option<Folder>,
}

impl Server {
    /// Answers the page's requests on `listener`, until it fails or the process is ended.
    pub fn serve(&self, listener: TcpListener) -> io::Result<()> {
        let (errands, inbox) = mpsc::channel();
        let (own, launch) = (self.studio.clone(), unpredictable_number());
        thread::Builder::new().spawn(move || keep_sessions(&own, &inbox))?;
        let answer = |name: &str, json: Vec<u8>| match (name, &self.file, &self.mirror) {
            ("start" | "advance", ..) => {
                let (reply, replies) = mpsc::channel();
                let _ = errands.send((name.into(), json, reply));
                let broken = |_| Err(Refusal::coded(Code::Broken, "the run broke down")).into();
                replies.recv().unwrap_or_else(broken)
            }
            ("status", ..) => self.status(launch).into(),
            ("read", Some(file), _) => Ok(file.read(&self.studio)).into(),
            ("write", Some(file), _) => routes::with_tables(&self.studio, &json, |studio| {
                call(&json, |it| file.write(studio, it))
            })
            .into(),
            ("mirror", _, Some(folder)) => call(&json, |it| mirror::obey(folder, it)).into(),
            _ => routes::answer(&self.studio, &mut Sessions::default(), name, &json),
        };
        http::serve(listener, &self.secret, |request| {
            let found = match request {
                Request::Get { path } => assets::find(&path),
                Request::Post { path, json } => path.strip_prefix("/api/").map(|name| {
                    let Reply { code, json } = answer(name, json);
                    let body = json.into_bytes().into();
                    Response { code, media_type: "application/json", body }
                }),
            };
            found.unwrap_or_else(|| {
                Response::refusal(Code::NotFound, "there is nothing at this address")
            })
        })
    }

    /// What the page watches. By `launch` it knows that the server was started again.
    fn status(&self, launch: u64) -> Answer {
        let file = self.file.as_ref().map(File::status);
        Ok(json!({ "launch": launch, "file": file, "hasMirror": self.mirror.is_some() }))
    }
}

/// A session cannot move between threads, so one thread has them all.
fn keep_sessions(studio: &Studio, inbox: &Receiver<Errand>) {
    let mut sessions = Sessions::default();
    loop {
        let is_whole = match inbox.recv_timeout(MOST_IDLE_TIME) {
            Ok((name, json, reply)) => {
                let answer = || reply.send(routes::answer(studio, &mut sessions, &name, &json));
                panic::catch_unwind(AssertUnwindSafe(answer)).is_ok()
            }
            Err(RecvTimeoutError::Timeout) => false,
            Err(RecvTimeoutError::Disconnected) => return,
        };
        if !is_whole {
            sessions = Sessions::default();
        }
    }
}
