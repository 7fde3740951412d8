//! Opening and downloading agree with the command line.

use std::fs;

use serde_json::{Value, json};

use crate::common::{Scratch, brainprism, repository};
use crate::server::{Server, numbers, report, text, upload};

/// Saves a document into a scratch folder, and gives the file's name.
fn download(server: &Server, scratch: &Scratch, document: &Value, to: &str, scale: u8) -> String {
    let file = server.ask("save", &json!({ "document": document, "to": to, "scale": scale }));
    let name = file["name"].as_str().unwrap();
    scratch.write(name, numbers::<u8>(&file["bytes"]));
    name.into()
}

#[test]
fn every_example_opens_and_downloads_as_the_same_program() {
    let (server, scratch) = (Server::new(), Scratch::new());
    let setup = server.ask("setup", &json!({}));
    let [examples, dialects] = ["examples", "dialects"].map(|it| setup[it].as_array().unwrap());
    for dialect in dialects {
        assert!(examples.iter().any(|it| it["dialect"] == dialect["name"]), "{dialect}");
    }
    for example in examples {
        let [name, dialect] = ["name", "dialect"].map(|it| example[it].as_str().unwrap());
        let commands = || scratch.brainprism([name, "--simplify"]).run().exits(0).text();
        scratch.write(name, server.get(&format!("/examples/{name}")).body);
        let original = commands();
        assert_eq!(download(&server, &scratch, &server.example(name), dialect, 3), name);
        assert_eq!(commands(), original, "{name}");
    }
}

#[test]
fn a_download_in_any_dialect_runs_on_the_command_line_with_no_flag() {
    let (server, scratch) = (Server::new(), Scratch::new());
    let (hello, greeting) = (server.example("hello.b"), fs::read(repository("examples/hello.out")));
    for dialect in server.ask("setup", &json!({}))["dialects"].as_array().unwrap() {
        let name = download(&server, &scratch, &hello, dialect["name"].as_str().unwrap(), 2);
        scratch.brainprism([name]).run().succeeds_with(greeting.as_ref().unwrap());
    }
}

#[test]
fn a_command_that_the_target_lacks_is_an_error_at_its_place() {
    let order =
        json!({ "document": text("brainfuck-x", "+\n v"), "to": "brainloller", "scale": 1 });
    let refusal = Server::new().expect(422, "save", &order);
    assert_eq!(refusal["messages"][0]["at"]["name"], "2:2");
}

#[test]
fn a_bad_file_gets_the_message_of_the_command_line() {
    let (server, scratch) = (Server::new(), Scratch::new());
    let picture = fs::read(repository("examples/hello.png")).unwrap();
    let cases: [(&str, &[u8]); 4] = [
        ("open.b", b"+\n[[-]"),
        ("comment.rbbf", b"(never closed"),
        ("cut.png", &picture[..picture.len() / 2]),
        ("archive.b", b"PK\x03\x04\0\0\0\0"),
    ];
    for (name, content) in cases {
        scratch.write(name, content);
        let reply = server.post("open", &upload(name, content).to_string());
        let answer: Value = serde_json::from_slice(&reply.body).unwrap();
        assert_eq!(report(&answer), scratch.brainprism([name]).run().exits(1).stderr);
        assert_ne!(answer["isSound"], true, "{name}");
    }
}

#[test]
fn a_text_is_decoded_and_keeps_its_script_line() {
    let server = Server::new();
    let cases: [(&[u8], &str); 3] = [
        (b"#!/bin/env -S brainprism\r\n+.\r", "#!/bin/env -S brainprism\n+.\n"),
        (b"\xFF\xFE+\0\x2B\x04.\0", "+Ы."),
        (b"\xEF\xBB\xBF+.", "+."),
    ];
    for (file, expected) in cases {
        assert_eq!(server.ask("open", &upload("a.b", file))["document"]["text"], expected);
    }
}

#[test]
fn an_enlarged_picture_is_edited_by_its_cells() {
    let hello = Server::new().example("hello.png");
    assert_eq!([&hello["width"], &hello["height"]], [13, 12]);
}

#[test]
fn the_named_file_is_opened_with_its_flags_even_if_it_has_a_mistake() {
    let scratch = Scratch::new();
    let path = scratch.write("half.txt", "r+[");
    let server = Server::with([path.to_str().unwrap(), "-d", "brainfuck-x", "--colorletters"]);
    let expected = json!({
        "name": "half.txt",
        "dialect": "brainfuck-x",
        "options": { "colorletters": "" },
        "text": "r+[",
    });
    assert_eq!(server.ask("read", &json!({}))["document"], expected);
}

#[test]
fn a_named_file_that_cannot_be_read_ends_the_command() {
    let studio = brainprism(["studio", "--port", "0", "--no-open", "missing.b"]).run();
    studio.fails_with(1, &["cannot read missing.b"]).prints("");
}

#[test]
fn a_download_carries_its_machine_and_opens_on_it() {
    let (server, scratch) = (Server::new(), Scratch::new());
    let choices = json!({ "cell": "16", "io": "decimal" });
    let mut work = json!({ "document": text("brainfuck", ",>,[-<+>]<."), "choices": choices });
    // Each dialect is saved as it stands, after it has been converted to and opened.
    for to in ["brainfuck", "ook", "ook", "brainloller", "brainloller", "brainfuck"] {
        (work["to"], work["scale"]) = (to.into(), 2.into());
        let file = server.ask("save", &work);
        let (name, bytes) = (file["name"].as_str().unwrap(), numbers::<u8>(&file["bytes"]));
        scratch.write(name, &bytes);
        scratch.brainprism([name]).input("300 400").run().exits(0).prints("700\n");
        work = server.ask("open", &upload(name, &bytes));
        let carried = server.ask("analyse", &work["document"])["carried"]["choices"].take();
        assert!([&work["choices"], &carried].contains(&&choices), "{name}");
    }
}

#[test]
fn a_text_gets_a_first_line_only_if_it_needs_one() {
    let (server, scratch) = (Server::new(), Scratch::new());
    let saved = |document: &Value| {
        let name = download(&server, &scratch, document, document["dialect"].as_str().unwrap(), 1);
        (fs::read_to_string(scratch.path(&name)).unwrap(), name)
    };
    for code in [
        "+.",
        "+[",
        "#!/usr/bin/env brainprism\n+.",
        "#!/bin/brainprism --cell 16 -q\n+.",
        "#!brainprism --cell 1",
    ] {
        assert_eq!(saved(&text("brainfuck", code)).0, code);
    }
    assert_eq!(saved(&text("not-installed", "a")).0, "a");
    let mut bang = text("brainfuck", ",[.,]!input");
    bang["options"] = json!({ "bang": "" });
    scratch.brainprism([saved(&bang).1]).run().succeeds_with("input");
    let file = server.ask("save", &json!({ "document": bang, "to": "brainloller", "scale": 1 }));
    assert_eq!(numbers::<u8>(&file["input"]), b"input");
}

#[test]
fn an_opened_text_is_repaired_as_run_repairs_it() {
    let (server, escaped) = (Server::new(), "++++++++[&gt;++++++++&lt;-]&gt;+.");
    let scratch = Scratch::new();
    scratch.write("a.b", escaped);
    scratch.brainprism(["a.b"]).run().exits(0).prints("A");
    let document = server.ask("open", &upload("a.b", escaped.as_bytes()))["document"].take();
    assert_eq!(numbers::<u8>(&server.start(&document, "", &[]).go(0, None)["output"]), b"A");
}
