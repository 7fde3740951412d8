//! Whom the server answers, and how much it takes. `tiny_http` speaks the protocol.

use std::borrow::Cow;
use std::io::{self, Read};
use std::net::TcpListener;
use std::panic::{self, AssertUnwindSafe};
use std::thread;

use tiny_http::{Header, Method};

use super::secret::Secret;
use crate::wire::Code;

const MOST_BODY_BYTES: usize = 32 << 20;

/// The page may load nothing from elsewhere, run no inline script, and be framed by no one. The
/// text editor makes its own style sheet.
const HEADERS: [(&str, &str); 6] = [
    (
        "Content-Security-Policy",
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; \
         img-src 'self' data:; worker-src blob:; connect-src 'self'; base-uri 'none'; \
         form-action 'none'; frame-ancestors 'none'",
    ),
    ("Cross-Origin-Resource-Policy", "same-origin"),
    ("X-Content-Type-Options", "nosniff"),
    ("Referrer-Policy", "same-origin"),
    ("Allow", "GET, HEAD, POST"),
    ("Cache-Control", "no-store"),
];

/// A request that is known to come from the studio's own page, or from no page at all.
pub enum Request {
    /// Anyone may send this, so it must get nothing of the user's.
    Get { path: String },
    /// This came with the secret.
    Post { path: String, json: Vec<u8> },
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
}

/// Answers requests, each on a thread of its own, until no more can be accepted.
pub fn serve(
    listener: TcpListener,
    secret: &Secret,
    answer: impl Fn(Request) -> Response + Sync,
) -> io::Result<()> {
    // A short last packet would otherwise wait 40 ms. Each connection inherits this.
    socket2::SockRef::from(&listener).set_tcp_nodelay(true)?;
    let server = tiny_http::Server::from_listener(listener, None).map_err(io::Error::other)?;
    let answer = &answer;
    thread::scope(|scope| {
        loop {
            let request = server.recv()?;
            // With no thread the request is dropped, which `tiny_http` answers with status 500.
            let _ =
                thread::Builder::new().spawn_scoped(scope, || converse(request, secret, answer));
        }
    })
}

fn converse(
    mut incoming: tiny_http::Request,
    secret: &Secret,
    answer: impl Fn(Request) -> Response,
) {
    let Response { code, media_type, body } = match admit(&mut incoming, secret) {
        Ok(request) => panic::catch_unwind(AssertUnwindSafe(|| answer(request)))
            .unwrap_or_else(|_| Response::refusal(Code::Broken, "this is a bug in the studio")),
        Err(refusal) => refusal,
    };
    let headers = HEADERS.into_iter().chain([("Content-Type", media_type)]);
    let headers = headers.filter_map(|(name, value)| Header::from_bytes(name, value).ok());
    let (status, length) = ((code as u16).into(), Some(body.len()));
    let response = tiny_http::Response::new(status, headers.collect(), &*body, length, None);
    // A client that has gone needs no telling.
    let _ = incoming.respond(response.with_chunked_threshold(usize::MAX));
}

/// Decides by its head whether a request is answered, and only then reads a POST's body.
///
/// `Host` keeps out a site whose name was made to lead here, `Origin` every other site, and the
/// secret every other user. The port is no part of that, since one that is forwarded has another
/// number. The secret is not a cookie, which a browser would send to every port of the machine.
fn admit(incoming: &mut tiny_http::Request, secret: &Secret) -> Result<Request, Response> {
    let all = |name: &'static str| {
        let named = incoming.headers().iter().filter(move |it| it.field.equiv(name));
        named.map(|header| header.value.as_str().to_ascii_lowercase())
    };
    let only = |name| <[_; 1]>::try_from(Vec::from_iter(all(name))).ok().map(|[value]| value);
    let is_ours = |host: &String| {
        let with_port = host.rsplit_once(':').filter(|it| it.1.parse::<u16>().is_ok());
        matches!(with_port.map_or(&**host, |it| it.0), "127.0.0.1" | "localhost" | "[::1]")
    };
    let Some(host) = only("host").filter(is_ours) else {
        let reason = "the studio answers only to the names 127.0.0.1, localhost and [::1]";
        return Err(Response::refusal(Code::Forbidden, reason));
    };
    if all("origin").any(|origin| origin != format!("http://{host}")) {
        return Err(Response::refusal(Code::Forbidden, "the studio answers only its own page"));
    }
    let path = incoming.url().split('?').next().unwrap_or_default().into();
    match incoming.method() {
        Method::Get | Method::Head => return Ok(Request::Get { path }),
        Method::Post => {}
        _ => return Err(Response::refusal(Code::MethodNotAllowed, "use GET, HEAD or POST")),
    }
    let credentials = only("authorization").unwrap_or_default();
    if !credentials.strip_prefix("bearer ").is_some_and(|token| secret.matches(token)) {
        let reason = "open the address that `brainprism studio` printed, which holds its secret";
        return Err(Response::refusal(Code::Unauthorized, reason));
    }
    if only("content-type").is_none_or(|it| it.split(';').next() != Some("application/json")) {
        return Err(Response::refusal(Code::UnsupportedType, "send application/json"));
    }
    let length = match incoming.body_length() {
        Some(length @ ..=MOST_BODY_BYTES) => length,
        Some(_) => {
            let reason = format!("the studio takes at most {} MiB at once", MOST_BODY_BYTES >> 20);
            return Err(Response::refusal(Code::TooLarge, reason));
        }
        None => return Err(Response::refusal(Code::LengthRequired, "give a Content-Length")),
    };
    let mut json = Vec::new();
    match incoming.as_reader().take(length as u64).read_to_end(&mut json) {
        Ok(count) if count == length => Ok(Request::Post { path, json }),
        _ => Err(Response::refusal(Code::BadRequest, "the request is cut off")),
    }
}
