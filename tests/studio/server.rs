//! A studio that a test has started on 127.0.0.1, and requests to it.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, Shutdown, TcpStream};
use std::process::Child;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use crate::common::{Invocation, Scratch, brainprism};

pub const SECRET: &str = "Authorization: Bearer TOKEN";

pub struct Server {
    child: Child,
    /// The data folder, unless the test has one of its own.
    data: Option<Scratch>,
    pub port: u16,
    pub token: String,
}

pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: Vec<u8>,
}

impl Server {
    pub fn new() -> Self {
        Self::with::<&str>([])
    }

    pub fn with<S: AsRef<OsStr>>(arguments: impl IntoIterator<Item = S>) -> Self {
        let data = Scratch::new();
        let studio = brainprism(["studio", "--port", "0", "--no-open"]).args(arguments);
        let mut server = Self::of(studio.env("XDG_DATA_HOME", data.folder()));
        server.data = Some(data);
        server
    }

    pub fn of(studio: Invocation) -> Self {
        let (mut child, mut address) = (studio.spawn(), String::new());
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut address).unwrap();
        let rest = address.trim_end().strip_prefix("http://127.0.0.1:");
        match rest.and_then(|it| it.split_once("/?token=")) {
            Some((port, token)) => {
                Self { child, data: None, port: port.parse().unwrap(), token: token.into() }
            }
            None => panic!("it printed {address:?}, and no address: {:?}", studio.finish(child)),
        }
    }

    pub fn connect(&self) -> TcpStream {
        TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).unwrap()
    }

    /// Sends the lines of a head, in which `PORT` and `TOKEN` stand for those, and a body.
    pub fn send(&self, head: &[&str], body: &str) -> Reply {
        let (mut stream, mut reply) = (self.connect(), Vec::new());
        let head = head.join("\r\n").replace("PORT", &self.port.to_string());
        let head = head.replace("TOKEN", &self.token);
        stream.write_all(format!("{head}\r\nConnection: close\r\n\r\n{body}").as_bytes()).unwrap();
        stream.shutdown(Shutdown::Write).unwrap();
        stream.read_to_end(&mut reply).unwrap();
        let end = reply.windows(4).position(|it| it == b"\r\n\r\n").unwrap();
        let head = String::from_utf8(reply[..end].into()).unwrap();
        Reply { status: head[9..12].parse().unwrap(), head, body: reply[end + 4..].into() }
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send(&[&format!("GET {path} HTTP/1.1"), "Host: 127.0.0.1:PORT"], "")
    }

    pub fn post(&self, name: &str, body: &str) -> Reply {
        let line = format!("POST /api/{name} HTTP/1.1");
        let length = format!("Content-Length: {}", body.len());
        self.send(
            &[&line, "Host: 127.0.0.1:PORT", SECRET, "Content-Type: application/json", &length],
            body,
        )
    }

    /// The answer to a question, which must have this status.
    #[track_caller]
    pub fn expect(&self, status: u16, name: &str, question: &Value) -> Value {
        let reply = self.post(name, &question.to_string());
        assert_eq!(reply.status, status, "{name}: {}", String::from_utf8_lossy(&reply.body));
        serde_json::from_slice(&reply.body).unwrap()
    }

    #[track_caller]
    pub fn ask(&self, name: &str, question: &Value) -> Value {
        self.expect(200, name, question)
    }

    /// The document of one of the gallery's examples.
    pub fn example(&self, name: &str) -> Value {
        let file = self.get(&format!("/examples/{name}")).body;
        self.ask("open", &upload(name, &file))["document"].take()
    }

    pub fn start(&self, document: &Value, input: &str, breakpoints: &[usize]) -> Session<'_> {
        self.start_job(&json!({ "document": document, "input": input }), breakpoints)
    }

    pub fn start_job(&self, job: &Value, breakpoints: &[usize]) -> Session<'_> {
        let answer = self.ask("start", &json!({ "job": job, "breakpoints": breakpoints }));
        Session { server: self, number: answer["session"].clone() }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

pub struct Session<'a> {
    server: &'a Server,
    pub number: Value,
}

impl Session<'_> {
    /// One slice of the way to a goal.
    pub fn slice(&self, mut goal: Value) -> Value {
        goal["session"] = self.number.clone();
        goal["window"] = json!({ "first": 0, "count": 4, "follows": true });
        self.server.ask("advance", &goal)
    }

    /// As many slices as it takes to get from one step to another, or to whatever comes first.
    pub fn go(&self, from: u64, to: Option<u64>) -> Value {
        let (leaves, to) = (to != Some(from), to.map(|to| to.to_string()));
        let mut snapshot =
            self.slice(json!({ "from": from.to_string(), "to": to, "leaves": leaves }));
        while snapshot["status"] == "running" || snapshot["status"] == "seeking" {
            let at = steps(&snapshot).max(from);
            let goal = json!({ "from": at.to_string(), "to": to, "leaves": leaves && at == from, "continues": true });
            snapshot = self.slice(goal);
        }
        snapshot
    }
}

pub fn text(dialect: &str, text: &str) -> Value {
    json!({ "name": "test", "dialect": dialect, "text": text })
}

pub fn picture(dialect: &str, width: usize, colours: &[[u8; 3]]) -> Value {
    let pixels = colours.iter().flat_map(|&[red, green, blue]| [red, green, blue, u8::MAX]);
    let (height, pixels) = (colours.len() / width, BASE64_STANDARD.encode(Vec::from_iter(pixels)));
    json!({ "name": "test", "dialect": dialect, "width": width, "height": height, "pixels": pixels })
}

pub fn upload(name: &str, file: &[u8]) -> Value {
    json!({ "name": name, "bytes": BASE64_STANDARD.encode(file) })
}

/// The numbers in a field of base 64.
pub fn numbers<T: bytemuck::Pod>(field: &Value) -> Vec<T> {
    bytemuck::pod_collect_to_vec(&BASE64_STANDARD.decode(field.as_str().unwrap()).unwrap())
}

pub fn steps(snapshot: &Value) -> u64 {
    snapshot["steps"].as_str().unwrap().parse().unwrap()
}

/// An answer's messages, as the command line would print them.
pub fn report(answer: &Value) -> String {
    answer["messages"].as_array().unwrap().iter().map(|it| it["report"].as_str().unwrap()).collect()
}
