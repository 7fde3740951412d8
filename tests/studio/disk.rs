//! Saving to the file that the studio was started on.

use std::fs;
use std::io::{Cursor, Read, Write};

use image::ImageFormat;
use serde_json::{Value, json};

use crate::common::{Scratch, repository};
use crate::server::{Server, report};

/// An order to save the file as it is now, which a test then changes.
fn order(server: &Server) -> Value {
    let disk = server.ask("read", &json!({}));
    json!({ "path": disk["path"], "replaces": disk["stamp"], "document": disk["document"] })
}

fn with_text(mut order: Value, text: &str) -> Value {
    order["document"]["text"] = text.into();
    order
}

#[test]
fn a_text_keeps_its_encoding_and_its_line_ends() {
    let cases: [(&[u8], &[u8]); 5] = [
        (b"+\n", b"-\n\xC3\xA9"),
        (b"+\r\n", b"-\r\n\xC3\xA9"),
        (b"\xEF\xBB\xBF+\r", b"\xEF\xBB\xBF-\r\xC3\xA9"),
        (b"\xFF\xFE+\0\n\0", b"\xFF\xFE-\0\n\0\xE9\0"),
        (b"\xFE\xFF\0+\0\n", b"\xFE\xFF\0-\0\n\0\xE9"),
    ];
    let scratch = Scratch::new();
    for (old, new) in cases {
        let path = scratch.write("a.b", old);
        let server = Server::with([&path]);
        let saved = server.ask("write", &with_text(order(&server), "-\né"));
        assert_eq!(fs::read(&path).unwrap(), new);
        assert_eq!(saved["stamp"], server.ask("status", &json!({}))["file"]["stamp"]);
    }
}

#[test]
fn a_compressed_file_stays_compressed() {
    let (scratch, mut text) = (Scratch::new(), String::new());
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packer.write_all(b"+\r\n").unwrap();
    let path = scratch.write("a.b.gz", packer.finish().unwrap());
    let server = Server::with([&path]);
    server.ask("write", &with_text(order(&server), "-\n"));
    flate2::read::GzDecoder::new(fs::File::open(path).unwrap()).read_to_string(&mut text).unwrap();
    assert_eq!(text, "-\r\n");
}

#[test]
fn a_picture_keeps_its_format_and_its_scale() {
    let (scratch, hello) = (Scratch::new(), image::open(repository("examples/hello.png")).unwrap());
    for (name, format) in
        [("a.png", ImageFormat::Png), ("a.bmp", ImageFormat::Bmp), ("a.gif", ImageFormat::Gif)]
    {
        let mut file = Cursor::new(Vec::new());
        hello.write_to(&mut file, format).unwrap();
        let path = scratch.write(name, file.into_inner());
        let server = Server::with([&path]);
        assert_eq!(server.ask("write", &order(&server))["outcome"], "saved", "{name}");
        let saved = image::load_from_memory_with_format(&fs::read(path).unwrap(), format).unwrap();
        assert!(saved.to_rgba8() == hello.to_rgba8(), "{name}");
    }
}

#[test]
fn nothing_is_replaced_that_the_user_has_not_agreed_to() {
    let scratch = Scratch::new();
    let path = scratch.write("a.b", "+");
    let server = Server::with([&path]);
    let stale = with_text(order(&server), "mine");
    // Its line ends are mixed, so no form gives it back.
    fs::write(&path, "-\r\n\n").unwrap();
    let mut fresh = with_text(order(&server), "mine");
    assert_eq!(server.ask("write", &stale)["outcome"], "changed");
    assert_eq!(server.ask("write", &fresh)["outcome"], "reforms");
    let mut elsewhere = fresh.clone();
    elsewhere["path"] = json!(scratch.path("other.b"));
    assert!(report(&server.expect(422, "write", &elsewhere)).contains("was not started on"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "-\r\n\n");

    fresh["reforms"] = true.into();
    server.ask("write", &fresh);
    assert_eq!(fs::read_to_string(&path).unwrap(), "mine");
    fs::remove_file(&path).unwrap();
    server.ask("write", &stale);
    assert_eq!(fs::read_to_string(&path).unwrap(), "mine");
    assert_eq!(scratch.folder().read_dir().unwrap().count(), 1);
}
