//! As much of HTTP as one local page needs: a thread and one request for each connection.
//!
//! `httparse` reads the head. The rest is here so that every limit is checked before anything is
//! allocated for a request.

use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

const MOST_HEAD_BYTES: usize = 64 << 10;
const MOST_BODY_BYTES: usize = 32 << 20;
const MOST_CONNECTIONS: usize = 64;
/// How long a client may take to send its request, or to take a part of the answer.
const PATIENCE: Duration = Duration::from_secs(15);

/// The page may load nothing from elsewhere, run no inline script, and be framed by no one.
const HEADERS: &str = "Content-Security-Policy: default-src 'none'; script-src 'self'; \
    style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; \
    frame-ancestors 'none'\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\n\
    X-Content-Type-Options: nosniff\r\n\
    Cache-Control: no-store\r\n\
    Connection: close\r\n";

/// A request that is known to come from the studio's own page, or from no page at all.
pub enum Request {
    Get { path: String },
    Post { path: String, json: Vec<u8> },
}

#[derive(Clone, Copy)]
pub enum Code {
    Ok = 200,
    BadRequest = 400,
    Forbidden = 403,
    NotFound = 404,
    MethodNotAllowed = 405,
    Gone = 410,
    LengthRequired = 411,
    TooLarge = 413,
    UnsupportedType = 415,
    Unprocessable = 422,
    HeadTooLarge = 431,
    Broken = 500,
}

pub struct Response {
    pub code: Code,
    pub media_type: &'static str,
    pub body: Cow<'static, [u8]>,
}

impl Response {
    pub fn refusal(code: Code, reason: impl Into<String>) -> Self {
        let body = reason.into().into_bytes().into();
        Self { code, media_type: "text/plain; charset=utf-8", body }
    }

    fn write(&self, mut stream: &TcpStream) -> io::Result<()> {
        let (code, media_type, length) = (self.code as u16, self.media_type, self.body.len());
        let head = format!(
            "HTTP/1.1 {code} \r\nContent-Type: {media_type}\r\nContent-Length: {length}\r\n\
             {HEADERS}\r\n"
        );
        stream.write_all(head.as_bytes())?;
        stream.write_all(&self.body)
    }
}

/// Answers requests until the process is ended.
pub fn serve(listener: &TcpListener, port: u16, answer: impl Fn(Request) -> Response + Sync) -> ! {
    let (open, answer) = (&AtomicUsize::new(0), &answer);
    thread::scope(|scope| {
        loop {
            let has_room = open.load(Ordering::SeqCst) < MOST_CONNECTIONS;
            let Some((stream, _)) = has_room.then(|| listener.accept().ok()).flatten() else {
                thread::sleep(Duration::from_millis(20));
                continue;
            };
            open.fetch_add(1, Ordering::SeqCst);
            let started = thread::Builder::new().spawn_scoped(scope, move || {
                // A client that has gone needs no telling.
                let _ = converse(&stream, port, answer);
                open.fetch_sub(1, Ordering::SeqCst);
            });
            open.fetch_sub(usize::from(started.is_err()), Ordering::SeqCst);
        }
    })
}

fn converse(stream: &TcpStream, port: u16, answer: impl Fn(Request) -> Response) -> io::Result<()> {
    stream.set_nodelay(true)?;
    stream.set_write_timeout(Some(PATIENCE))?;
    let mut incoming = Incoming { stream, deadline: Instant::now() + PATIENCE };
    match read(&mut incoming, port)? {
        Ok(request) => panic::catch_unwind(AssertUnwindSafe(|| answer(request)))
            .unwrap_or_else(|_| Response::refusal(Code::Broken, "this is a bug in the studio"))
            .write(stream),
        Err(refusal) => {
            refusal.write(stream)?;
            stream.shutdown(Shutdown::Write)?;
            // Closing with bytes unread would reset the connection, and lose the refusal.
            io::copy(&mut incoming, &mut io::sink()).map(drop)
        }
    }
}

/// A stream with one deadline for all its reads, so that a trickle cannot hold it open.
struct Incoming<'a> {
    stream: &'a TcpStream,
    deadline: Instant,
}

impl Read for Incoming<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // A timeout of zero is an error, which is what is wanted then.
        let left = self.deadline.saturating_duration_since(Instant::now());
        self.stream.set_read_timeout(Some(left))?;
        self.stream.read(buffer)
    }
}

fn read(incoming: &mut Incoming, port: u16) -> io::Result<Result<Request, Response>> {
    let (mut received, mut chunk) = (Vec::new(), [0; 4096]);
    loop {
        match incoming.read(&mut chunk)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            count => received.extend(&chunk[..count]),
        }
        let mut headers = [httparse::EMPTY_HEADER; 100];
        let mut head = httparse::Request::new(&mut headers);
        let end = match head.parse(&received) {
            Ok(httparse::Status::Complete(end)) => end,
            Ok(_) if received.len() < MOST_HEAD_BYTES => continue,
            Ok(_) => return Ok(Err(Response::refusal(Code::HeadTooLarge, "the head is too long"))),
            Err(error) => return Ok(Err(Response::refusal(Code::BadRequest, error.to_string()))),
        };
        let path = head.path.and_then(|path| path.split('?').next()).unwrap_or_default().into();
        return Ok(match admit(&head, port) {
            Ok(None) => Ok(Request::Get { path }),
            Ok(Some(length)) => {
                let mut json = Vec::new();
                (&received[end..]).chain(incoming).take(length as u64).read_to_end(&mut json)?;
                Ok(Request::Post { path, json })
            }
            Err(refusal) => Err(refusal),
        });
    }
}

/// Decides by its head whether a request is answered, and gives the length of a POST's body.
///
/// `Host` keeps out a site whose name was made to lead here, and `Origin` every other site. A form
/// cannot send JSON, and a script elsewhere must ask first, which is refused.
fn admit(head: &httparse::Request, port: u16) -> Result<Option<usize>, Response> {
    let all = |name: &'static str| {
        let named = head.headers.iter().filter(move |it| it.name.eq_ignore_ascii_case(name));
        named.map(|header| String::from_utf8_lossy(header.value).to_ascii_lowercase())
    };
    let only = |name| <[_; 1]>::try_from(Vec::from_iter(all(name))).ok().map(|[value]| value);
    let is_ours = |host: &String| {
        let (name, given) = host.split_once(':').unwrap_or((host, "80"));
        matches!(name, "127.0.0.1" | "localhost") && given == port.to_string()
    };
    let Some(host) = only("host").filter(is_ours) else {
        let reason = format!("the studio answers only to http://127.0.0.1:{port}/");
        return Err(Response::refusal(Code::Forbidden, reason));
    };
    if all("origin").any(|origin| origin != format!("http://{host}")) {
        return Err(Response::refusal(Code::Forbidden, "the studio answers only its own page"));
    }
    match head.method {
        Some("GET") => return Ok(None),
        Some("POST") => {}
        _ => return Err(Response::refusal(Code::MethodNotAllowed, "use GET or POST")),
    }
    if only("content-type").is_none_or(|it| it.split(';').next() != Some("application/json")) {
        return Err(Response::refusal(Code::UnsupportedType, "send application/json"));
    }
    match only("content-length").and_then(|length| length.parse().ok()) {
        Some(length @ ..=MOST_BODY_BYTES) => Ok(Some(length)),
        Some(_) => {
            let reason = format!("the studio takes at most {} MiB at once", MOST_BODY_BYTES >> 20);
            Err(Response::refusal(Code::TooLarge, reason))
        }
        None => Err(Response::refusal(Code::LengthRequired, "give a Content-Length")),
    }
}
