//! The C entry points of a [`Dialect`]: they borrow what the host sent, and let no panic out.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::abi::{self, Confidence, Medium, Severity, Status, Text};
use crate::{Builder, Dialect, Easel, Encoding, Host, Message, Picture, Result, Source};

/// A dialect's table, as [`plugin!`](crate::plugin!) builds it.
#[repr(transparent)]
pub struct Descriptor(pub(crate) abi::Dialect);

impl Descriptor {
    /// The table of `D`.
    pub const fn of<D: Dialect>() -> Self {
        Self(abi::Dialect {
            size: size_of::<abi::Dialect>() as u32,
            medium: D::MEDIUM,
            flags: D::FLAGS,
            name: Text::new(D::NAME),
            summary: Text::new(D::SUMMARY),
            extensions: Text::new(D::EXTENSIONS),
            options: D::OPTIONS.as_ptr().cast(),
            option_count: D::OPTIONS.len(),
            recognise: Some(recognise::<D>),
            decode: Some(decode::<D>),
            encode: if D::ENCODER.is_some() { Some(encode::<D>) } else { None },
            present: if D::PRESENTER.is_some() { Some(present::<D>) } else { None },
            version: Text::new(D::VERSION),
            data: std::ptr::null(),
        })
    }

    /// The descriptor of a plugin with these dialects.
    pub const fn plugin(dialects: &'static [&'static Self]) -> abi::Plugin {
        abi::Plugin {
            abi_version: abi::ABI_VERSION,
            size: size_of::<abi::Plugin>() as u32,
            dialects: dialects.as_ptr().cast(),
            dialect_count: dialects.len(),
        }
    }
}

unsafe extern "C" fn recognise<D: Dialect>(
    source: *const abi::Source,
    host: *const abi::Host,
) -> Confidence {
    // SAFETY: the ABI promises that both tables are good for the length of this call.
    let source = unsafe { borrow_source(&*source, host) };
    guard(source.host, || D::recognise(&source)).unwrap_or(Confidence::NO)
}

unsafe extern "C" fn decode<D: Dialect>(
    source: *const abi::Source,
    host: *const abi::Host,
) -> Status {
    // SAFETY: the ABI promises that both tables are good for the length of this call.
    let source = unsafe { borrow_source(&*source, host) };
    status(source.host, || {
        let mut program = Builder::new(source.host);
        D::decode(&source, &mut program)?;
        program.finish()
    })
}

unsafe extern "C" fn encode<D: Dialect>(
    encoding: *const abi::Encoding,
    host: *const abi::Host,
) -> Status {
    let Some(encoder) = D::ENCODER else { return Status::BROKEN };
    // SAFETY: the ABI promises that both tables, and all that they point to, are good for the
    // length of this call.
    let encoding = unsafe {
        let given = &*encoding;
        let commands = slice(given.commands, given.command_count);
        Encoding {
            dialect: Host::new(host).variant().map_or(D::NAME, |it| it.name),
            machine: *given.machine,
            ops: slice(given.ops, given.op_count),
            commands: commands.iter().map(|&name| text(name)).collect(),
            width: Some(given.width).filter(|&width| width != 0),
            scale: given.scale.max(1),
            cover: given.cover.as_ref().map(|cover| borrow_picture(cover)),
            host: Host::new(host),
        }
    };
    status(encoding.host, || encoder(&encoding).map(|output| encoding.host.write(&output)))
}

unsafe extern "C" fn present<D: Dialect>(
    source: *const abi::Source,
    host: *const abi::Host,
    easel: *const abi::Easel,
) -> Status {
    let Some(presenter) = D::PRESENTER else { return Status::BROKEN };
    // SAFETY: the ABI promises that the three tables are good for the length of this call.
    let (source, easel) = unsafe { (borrow_source(&*source, host), Easel::new(&*easel)) };
    guard(source.host, || presenter(&source, &easel)).map_or(Status::BROKEN, |()| Status::OK)
}

fn status(host: Host, call: impl FnOnce() -> Result<()>) -> Status {
    match guard(host, call) {
        Some(Ok(())) => Status::OK,
        Some(Err(error)) => {
            host.send(Severity::ERROR, &error);
            Status::REFUSED
        }
        None => Status::BROKEN,
    }
}

thread_local! {
    /// Whether this thread is inside [`guard`].
    static GUARDED: Cell<bool> = const { Cell::new(false) };
    /// Where the guarded call panicked. Only the panic hook is told that.
    static PANIC_SITE: Cell<Option<String>> = const { Cell::new(None) };
}

/// Makes a call, and turns its panic into an error message.
fn guard<T>(host: Host, call: impl FnOnce() -> T) -> Option<T> {
    // A linked-in dialect shares its hook with the whole program, whose own panics pass through.
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let outer = panic::take_hook();
        panic::set_hook(Box::new(move |panic| match GUARDED.get() {
            true => PANIC_SITE.set(panic.location().map(|site| format!(" at {site}"))),
            false => outer(panic),
        }));
    });
    let was_guarded = GUARDED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(call));
    GUARDED.set(was_guarded);
    result
        .map_err(|payload| {
            let formatted = payload.downcast_ref::<String>().map(String::as_str);
            let cause = formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no cause");
            let site = PANIC_SITE.take().unwrap_or_default();
            host.send(Severity::ERROR, &Message::new(format!("it panicked{site}: {cause}")));
        })
        .ok()
}

/// # Safety
/// Both tables must keep the ABI's promises for as long as `'a`.
unsafe fn borrow_source<'a>(source: &'a abi::Source, host: *const abi::Host) -> Source<'a> {
    // SAFETY: passed on to the caller.
    unsafe {
        let text = if source.medium == Medium::TEXT { text(source.text) } else { "" };
        Source {
            text,
            picture: borrow_picture(source),
            host: Host::new(host).reading(source.flags),
        }
    }
}

/// # Safety
/// The table must keep the ABI's promises for as long as it is borrowed.
unsafe fn borrow_picture(source: &abi::Source) -> Picture<'_> {
    let abi::Source { medium: Medium::PICTURE, pixels, width, height, flags, .. } = *source else {
        return Picture::default();
    };
    // SAFETY: a picture has four bytes for each pixel, and bytes need no alignment.
    let pixels = unsafe { slice(pixels.cast(), width as usize * height as usize) };
    Picture { pixels: pixels.into(), width, height, flags }
}

/// # Safety
/// Unless `count` is 0, `first` must point to that many values, which last as long as `'a`.
pub(crate) unsafe fn slice<'a, T>(first: *const T, count: usize) -> &'a [T] {
    // SAFETY: passed on to the caller.
    if count == 0 { &[] } else { unsafe { std::slice::from_raw_parts(first, count) } }
}

/// # Safety
/// The text must be UTF-8, as the ABI promises, and last as long as `'a`.
pub(crate) unsafe fn text<'a>(text: Text) -> &'a str {
    // SAFETY: passed on to the caller.
    unsafe { std::str::from_utf8_unchecked(slice(text.bytes, text.length)) }
}
