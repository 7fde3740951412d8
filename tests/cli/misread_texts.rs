//! What a text is: it is read as its author meant, or it is refused with the cause.

use crate::common::{Finished, Invocation, Scratch, brainprism, repository};

pub fn fault(line: &str) -> Invocation {
    brainprism(line.split(' ')).in_folder(repository("tests/cli/faults"))
}

fn run(line: &str, text: impl AsRef<[u8]>) -> Finished {
    let scratch = Scratch::new();
    scratch.write(line.split(' ').next().unwrap(), text.as_ref());
    scratch.brainprism(line.split(' ')).args(["--max-steps", "100000000"]).run()
}

#[track_caller]
fn says_once(finished: &Finished, kind: &str, phrases: &[&str]) {
    let messages = ["note: ", "warning: ", "error: "].map(|it| finished.stderr.matches(it).count());
    assert_eq!(messages.iter().sum::<usize>(), 1, "{finished:?}");
    finished.says(&[kind]).says(phrases);
}

#[test]
fn a_text_that_nothing_names_is_read_in_the_dialect_that_it_plainly_is() {
    for (file, dialect, output) in [
        ("sheet.txt", "snusp", "Hi"),
        ("old-mac.snusp", "snusp", "Hi"),
        ("bloated.snusp", "snusp", "\x08"),
        ("procedures.txt", "pbrain", "HHH"),
        ("bits.txt", "boolfuck", "Hi\n"),
        ("rainbow-no-extension", "rainbow", "H"),
        ("storage-in-plain.bf", "extended-brainfuck", "HH"),
        ("packed.bpk", "packed-brainfuck", "Hi"),
        ("hi-blub.txt", "blub", "Hi\n"),
        ("lower-case.blub", "blub", "Hi"),
        ("other-word.ook", "ook", "Hi"),
        ("short.ook", "ook", "Hi"),
        ("no-break.ook", "ook", "Hi"),
    ] {
        let text = std::fs::read(repository("tests/cli/faults").join(file)).unwrap();
        for finished in [run("p.txt", &text), brainprism(["-"]).input(&text).run()] {
            says_once(finished.succeeds_with(output), "note: ", &[&format!(" as {dialect}\n")]);
        }
        let misnamed = run("p.b", &text);
        misnamed.says(&["warning: p.b:", &format!("`--dialect {dialect}`")]);
        assert_eq!(misnamed.stderr.matches("warning: ").count(), 1, "{misnamed:?}");
        assert!(!run("p.b -d brainfuck", &text).stderr.contains("warning"));
    }
}

#[test]
fn every_example_is_known_by_its_content() {
    for name in "hello.b bits.ebf banana.ook bubbles.blub spark.pokeball digits.pb flips.boolf \
        countdown.snusp squares.rbbf prism.bfx rule.bpk"
        .split_whitespace()
    {
        let path = repository("examples").join(name);
        let named = brainprism(["-i", "a"]).arg(&path).run();
        let nameless = brainprism(["-", "-i", "a"]).input(std::fs::read(path).unwrap()).run();
        assert!(
            !nameless.succeeds_with(&named.exits(0).stdout).stderr.contains("warning"),
            "{name}"
        );
    }
}

#[test]
fn an_extension_that_names_the_wrong_dialect_gets_one_located_warning() {
    for (name, text, phrases) in [
        ("p.bf", "+++{{{.", ["1:4", "extended-brainfuck"]),
        ("p.b", "+++v++*>+^.", ["1:4", "brainfuck-x"]),
        ("p.b", "[-]@a+++#@a@a.", ["1:4", "rainbow"]),
        ("p.b", "Ook. Ook. Ook! Ook. Ook. Ook.", ["1:1", "--dialect ook"]),
        ("p.ook", "++++[>++<-]>.", ["1:5", "--dialect brainfuck"]),
        ("p.b", "+72.+33.", ["1:2", "--counts after"]),
        ("p.b", "+8[>+9<-]>.>++++++++++.", ["1:2", "--counts after"]),
        ("p.b", "72+.33+.", ["1:1", "--counts before"]),
    ] {
        says_once(run(name, text).exits(0), "warning: ", &phrases);
    }
}

#[test]
fn a_text_that_could_be_several_things_or_none_is_refused_with_the_candidates() {
    for (text, phrases) in [
        ("import sys\nprint(sys.argv[1] + 'x', end='')\n", &["no dialect", "brainfuck, "][..]),
        ("#include <iostream>\nint main() { std::cout << \"Hi.\"; }", &["no dialect"]),
        ("Dear reader, this is no program.", &["no dialect"]),
        ("+72.+33.", &["1:2", "--counts after"]),
        ("+(>++++.<) :: : then (in prose)", &["1:2", "brainfuck, pbrain"]),
        (&format!(",[.,] is\n{}", "Ook. Ook. Ook! Ook. ".repeat(10)), &["1:2", "brainfuck, ook"]),
    ] {
        run("p.txt", text).fails_with(1, phrases).prints("");
    }
}

#[test]
fn damage_that_has_one_reading_is_repaired_with_a_note() {
    let after_a_run = format!("{}\n{}[&#45;]+.", "+".repeat(200), " ".repeat(90));
    for (name, text, output, place) in [
        ("p.b", "＋＋＋［＞＋＜－］＞．+", &[3][..], "1:1"),
        ("p.txt", "＋＋＋ 三，打印 ．", &[3], "1:1"),
        ("p.b", "+++[>+<−]>.", &[3], "1:8"),
        ("p.b", "+++&amp;gt;++ back&lt; .", &[3], "1:4"),
        ("p.b", "++ two\n&gt; right\n+ one\n&lt; left\n. print", &[2], "2:1"),
        ("p.b", "++%5B%3E+%3C-%5D%3E.", &[2], "1:3"),
        ("p.b", "++\\u003e+.", &[1], "1:3"),
        ("p.b", "++>>+«.", &[2], "1:6"),
        ("p.b", &after_a_run, &[1], "2:92"),
        ("p.ebf", "+$&gt;!…", &[1, 1, 1], "1:3"),
        ("p.bfx", "+v+&lt;+.", &[1], "1:4"),
    ] {
        says_once(run(name, text).succeeds_with(output), "note: ", &[&format!("{name}:{place}: ")]);
    }
    says_once(fault("escaped.b").on_every_engine().succeeds_with("Hi\n"), "note: ", &["1:10"]);
    fault("ellipsis.b").run().succeeds_with("***");
    fault("escaped.b --dialect brainfuck").run().succeeds_with("\0\x01\n").says_nothing();
}

#[test]
fn damage_that_has_several_readings_and_commands_that_are_not_run_are_refused() {
    for (file, phrases) in [
        ("dashes.b", ["1:25", "--restore"]),
        ("big5.b", ["1:2", "Big5"]),
        ("type-two.ebf", ["1:35", "Type II"]),
        ("shown.rbbf", ["1:27", "`m`"]),
    ] {
        says_once(fault(file).run().exits(1).prints(""), "error: ", &phrases);
    }
    for (name, text, phrases) in [
        ("p.b", &b"+++ > \xE2\x80\x94 <."[..], ["1:7", "--restore"]),
        ("p.b", "+[→+<]".as_bytes(), ["1:3", "--restore"]),
        ("p.b", b"+. \xA4\xC3\xA4] ", ["1:6", "not UTF-8"]),
        ("p.ebf", b"+. \x83|", ["1:5", "not UTF-8"]),
        ("p.ebf", b"+++$>++*.", ["1:8", "Type II"]),
        ("p.txt", b"+++$>++*.", ["1:8", "Type II"]),
        ("p.ebf", b"++++ $ = . @", ["1:8", "Type II"]),
        ("p.ebf", b">5+.", ["1:2", "Type III"]),
        ("p.snusp", b"$++&\\.\n    .", ["1:4", "thread"]),
        ("p.snusp", b"\x1B[1m$+\\\x1B[0m\n  .", ["1:1", "escape codes"]),
        ("p.snusp", b"$++%.", ["1:4", "random"]),
        ("p.ook", b"Ook. Ook. Ook! no Ook. Ook. Ook! Ook.", ["1:11", "no partner"]),
    ] {
        run(name, text).fails_with(1, &phrases).prints("");
    }
    fault("dashes.b --restore").run().succeeds_with("E").says_nothing();
    fault("type-two.ebf -d extended-brainfuck").run().succeeds_with("!").says_nothing();
    run("p.snusp --modular", "$++%;.").succeeds_with([2]).says_nothing();
    run("p.b", b"caf\xE9+ caf\xE9.").succeeds_with([1]).says_nothing();
}

#[test]
fn input_after_a_bang_gets_a_note() {
    says_once(fault("bang.b").run().succeeds_with(""), "note: ", &["1:6", "--bang"]);
    run("p.b --bang", ",.,.,.,.!\x1B[m\0a\0").succeeds_with("\x1B[m\0");
    fault("bang.b --bang").run().succeeds_with("echo me\n").says_nothing();
}

#[test]
fn prose_and_drawings_are_passed_over_in_silence() {
    let comments = [
        "Hello World! It reads, and it prints! Isn't that… nice — or «so» they say.",
        "Q&A: use &lt; & &gt; in HTML; mail me@example.org for $5 {or ~2^3}",
        "これは、入力を読む。そして（たぶん）出力する．【注意】ループ",
        "————————————————",
        "+----+----+\n| a  | b  |\n+----+----+\n  ^\n|->|",
        "[ a loop that never runs: +++…>&gt;+$>!. ]",
        "cell 0 → cell 1, range 1–9",
        "layout: (a) (b); see C:\\bf\\notes // or $HOME/notes",
        "<<15- >16 >>21[-] ++++",
    ];
    for (comment, name) in comments.iter().flat_map(|it| ["p.b", "p.txt"].map(|name| (it, name))) {
        let (before, after) =
            if comment.starts_with('[') { (*comment, "") } else { ("", *comment) };
        run(name, format!("{before}\n,[.,]+++ add three — no more\n{after}\n[-]>[-]"))
            .says_nothing();
    }
    run("p.ebf", "+++ add 3 (or so) / 50% = half?\n$ store: X\n").says_nothing();
    run("p.txt", "+ add one\n. and print it").succeeds_with([1]).says_nothing();
}

#[test]
fn ook_is_read_as_people_write_it() {
    for text in [
        "Ook.\r\n  Ook. Ook!\tOok.",
        "OOK.ook.Ook!ooK.",
        "Ook? Ook? Ook. Ook. Ook! Ook.",
        "One in Ook!\nOok. Ook. Ook! Ook. written in Ook! by an ape",
        "Ook. half a command\nOok. Ook! and the other half\nOok.",
        "Ook., Ook., Ook!, Ook.",
        "Ook. Ook. Ook\u{A0}! Ook.",
        "咕。咕。咕！咕。",
        "..!.",
    ] {
        let text = text.replace("Ook. half", "Ook? Ook?\nOok. half");
        run("p.ook", text).succeeds_with([1]).says_nothing();
    }
    run("p", "++++++++[>++++++++<-]>+. in Ook this starts Ook! Ook! Ook! Ook!").succeeds_with("A");
}

#[test]
fn a_table_never_takes_a_text_that_reads_as_brainfuck() {
    for (code, output) in [("a nice piece is ,[.,]", "hi"), ("a nice piece is , .", "h")] {
        let command = fault("--plugin letters.toml -i hi -e").arg(code);
        command.run().succeeds_with(output).says_nothing();
    }
    fault("--plugin letters.toml -i hi -e opjos").run().succeeds_with("hi");
}

#[test]
fn a_count_repeats_its_command_and_takes_its_steps() {
    for (kind, code) in [
        ("after", "+72.+33.>0.2[-3]".to_owned()),
        ("before", "72+.33+.0>2.[3-]".into()),
        ("braces", "+{48}.+{21}.>{0}.{2}[-{3}]".into()),
        ("after", format!("{}33.+33..2[---]", "+".repeat(40)).replace("..2", ". .2")),
    ] {
        let command = |steps: &str| brainprism(["-e", &code, "--counts", kind, "-m", steps]);
        command("250").on_every_engine().succeeds_with("Hiii").says_nothing();
        command("249").on_every_engine().exits(4);
    }
    fault("packed.bpk").on_every_engine().succeeds_with("Hi").says_nothing();
    run("p.bpk", "+{ffffffffffffffffffff}").fails_with(1, &["1:1", "too large"]);
    brainprism(["-e", "+", "--counts", "twice"]).run().fails_with(2, &["after, before, braces"]);
}

#[test]
fn a_count_is_never_written_out() {
    let scratch = Scratch::new();
    scratch.write("p.bpk", "+{200000041}.");
    scratch.brainprism(["p.bpk"]).run().succeeds_with("A");
    scratch.brainprism(["p.bpk", "--simplify"]).run().succeeds_with("+{200000041}.\n");
}

#[test]
fn reading_past_the_end_for_ever_gets_one_note() {
    let command = |flags: &str| fault(&format!("until-minus-one.b -i ab -m 100000{flags}"));
    let finished = command("").run();
    assert_eq!(finished.exits(4).stderr.matches("--eof -1 or").count(), 1, "{finished:?}");
    assert!(!command(" --eof zero").run().stderr.contains("--eof -1"));
    command(" --eof -1").run().succeeds_with("ab").says_nothing();
    brainprism(["-e", ",,,,,,,,"]).run().exits(0).says_nothing();
}

#[test]
fn the_final_cell_can_be_the_exit_status() {
    for (code, status) in [("$@\\++#\n  \\+++#", 5), ("$++;+++:", 2), ("$", 0), ("$-", 255)] {
        let command = brainprism(["-d", "snusp", "--exit-cell", "-e", code]);
        command.on_every_engine().exits(status).says_nothing();
    }
}

#[test]
fn counts_in_an_opening_comment_loop_cast_no_doubt() {
    let comment = "[ In short: >8+[-<8+>]<+. ]\n";
    let code = format!("{comment}>++++++++[-<++++++++>]<+.");
    brainprism(["-e", &code]).run().succeeds_with("A").says_nothing();
    let counted = format!("{comment}>8+[-<8+>]<+.");
    brainprism(["-e", &counted]).run().fails_with(1, &["2:2", "repeat count"]);
}
