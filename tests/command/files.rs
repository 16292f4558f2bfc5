//! Files as people save them, and output files that are whole or untouched.

use std::fs;

use pretty_assertions::assert_eq;

use crate::CATALAN;
use crate::support::command::{cyk, cyk_with};
use crate::support::sample;

fn utf_16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn saved_forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let (marked, arrows) = (format!("\u{FEFF}{text}"), text.replace('→', "->"));
    vec![
        ("a mark", marked.clone().into()),
        ("CR LF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no last line end", text.trim_end().into()),
        ("UTF-16 LE", utf_16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16 BE", utf_16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf_16(text, u16::to_le_bytes)),
        ("Windows-1252", arrows.chars().map(|character| character as u8).collect()),
        ("no-break spaces", text.replace(' ', "\u{A0}").into()),
        ("zero-width spaces", text.replace(' ', "\u{200B} ").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("decomposed accents", text.replace('é', "e\u{301}").into()),
    ]
}

#[test]
fn every_sample_and_its_input_read_the_same_in_every_saved_form() {
    let cases = [
        ("ladder.cfg", "a a b b c c\n", "2\n"),
        ("expression.cfg", "i + i * i\n", "2\n"),
        ("english.cfg", "I saw a fox in the café\n", "2\n"),
        ("english.pcfg", "I saw a fox in the café\n", "2\n"),
        ("json.cfg", "{\"café\": [1, true]}\n", "1\n"),
        ("statements.y", "IF ID THEN IF ID THEN ID ELSE ID\n", "2\n"),
    ];
    for (name, input, count) in cases {
        let path = format!("samples/{name}");
        for (form, bytes) in saved_forms(&sample(name)) {
            assert_eq!(cyk_with(&["count", "-", input], bytes).out, count, "{name} with {form}");
        }
        for (option, times) in [("--file", 1), ("--lines", 2)] {
            // Under a lexer the text is the user's own, and JSON allows no zero-width space.
            let is_allowed = |form: &(&str, _)| (name, form.0) != ("json.cfg", "zero-width spaces");
            for (form, bytes) in saved_forms(&input.repeat(times)).into_iter().filter(is_allowed) {
                assert_eq!(
                    cyk_with(&["count", &path, option, "-"], bytes).out,
                    count.repeat(times),
                    "{option} for {name} with {form}"
                );
            }
        }
    }
}

#[test]
fn a_file_that_is_not_text_exits_with_2() {
    for bytes in [&b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\x01"[..], b"%PDF-1.7\nS -> a", b"\xFF\xFE\0\0S\0\0\0"]
    {
        for arguments in [
            &["count", "-", "a"][..],
            &["count", CATALAN, "--file", "-"],
            &["count", CATALAN, "--lines", "-"],
        ] {
            cyk_with(arguments, bytes).assert_fails(2, "not a text file");
        }
    }
}

#[test]
fn the_extension_picks_the_format() {
    let folder = tempfile::tempdir().unwrap();
    for (command, name, start) in [
        ("forest", "a.svg", "<svg"),
        ("forest", "a.HTML", "<!doctype"),
        ("trees", "a.tex", "% Needs"),
        ("table", "a.md", "|"),
        ("count", "a.out", "2"),
    ] {
        let path = folder.path().join(name);
        assert_eq!(cyk(&[command, CATALAN, "aaa", "-o", path.to_str().unwrap()]).out, "");
        assert!(fs::read_to_string(path).unwrap().starts_with(start), "{name}");
    }
}

/// Runs `spoil` on the path of an old file, and checks that the folder is as it was.
fn assert_untouched(spoil: impl FnOnce(&str)) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old.txt");
    fs::write(&path, "old").unwrap();
    spoil(path.to_str().unwrap());
    assert_eq!(
        (fs::read_to_string(&path).unwrap(), fs::read_dir(folder.path()).unwrap().count()),
        ("old".into(), 1)
    );
}

#[test]
fn a_rejection_or_a_limit_leaves_an_old_file_untouched() {
    assert_untouched(|path| cyk(&["count", CATALAN, "b", "-o", path]).assert_fails(1, "rejected"));
    assert_untouched(|path| cyk(&["table", CATALAN, "b", "-o", path]).assert_fails(1, "replaces no file"));
    assert_untouched(|path| {
        cyk(&["trees", CATALAN, &"a".repeat(40), "--all", "--timeout", "0.2", "-o", path])
            .assert_fails(3, "time limit")
    });
}

/// A background job or `nohup` hands down an ignored signal. Children get one that has a handler as the default.
#[cfg(target_os = "linux")]
fn stop_ignoring(signal: i32) {
    signal_hook::flag::register_conditional_default(signal, std::sync::Arc::new(true.into())).unwrap();
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_or_a_write_that_fails_leaves_an_old_file_untouched() {
    use std::process::Command;
    stop_ignoring(signal_hook::consts::SIGINT);
    let input = "a".repeat(40);
    assert_untouched(|path| {
        let mut child = crate::support::command::command(&[
            "trees",
            CATALAN,
            &input,
            "--all",
            "--timeout",
            "20",
            "-o",
            path,
        ])
        .spawn()
        .unwrap();
        while fs::read_dir(std::path::Path::new(path).parent().unwrap()).unwrap().count() < 2 {
            assert_eq!(child.try_wait().unwrap(), None);
        }
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(130));
    });
    // A limit on the file's size fails a write as a full disk does.
    assert_untouched(|path| {
        let arguments = [
            "-c",
            "trap '' XFSZ; ulimit -f 8; exec \"$@\"",
            "sh",
            env!("CARGO_BIN_EXE_cyk"),
            "forest",
            CATALAN,
            &input,
            "-o",
            path,
        ];
        assert_eq!(Command::new("sh").args(arguments).output().unwrap().status.code(), Some(2));
    });
}

#[test]
fn a_read_only_file_is_refused_and_not_replaced() {
    assert_untouched(|path| {
        let mut permissions = fs::metadata(path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(path, permissions).unwrap();
        cyk(&["count", CATALAN, "aaa", "-o", path]).assert_fails(2, "read-only");
    });
}

#[cfg(unix)]
#[test]
fn symbolic_links_are_written_through_even_when_they_dangle() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    for (link, target) in [("first", "second"), ("second", "target"), ("loop", "loop")] {
        std::os::unix::fs::symlink(target, path(link)).unwrap();
    }
    for (input, count) in [("aaa", "2\n"), ("aaaa", "5\n")] {
        assert_eq!(cyk(&["count", CATALAN, input, "-o", &path("first")]).code, 0);
        assert_eq!(fs::read_to_string(path("target")).unwrap(), count);
        assert!(fs::read_link(path("first")).is_ok() && fs::read_link(path("second")).is_ok());
    }
    cyk(&["count", CATALAN, "a", "-o", &path("loop")]).assert_fails(2, "loop");
}

#[cfg(target_os = "linux")]
#[test]
fn a_hang_up_ends_a_run_unless_it_is_ignored() {
    use std::process::{Command, Stdio};
    stop_ignoring(signal_hook::consts::SIGHUP);
    for (trap, code, files) in [("trap '' HUP", 0, 1), ("trap - HUP", 130, 0)] {
        let folder = tempfile::tempdir().unwrap();
        let script = format!("{trap}; exec \"$0\" count '{CATALAN}' --lines - -o out");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_cyk")]).current_dir(&folder).stdin(Stdio::piped());
        let mut child = shell.spawn().unwrap();
        let mut input = child.stdin.take();
        std::io::Write::write_all(input.as_mut().unwrap(), b"aaa\n").unwrap();
        while fs::read_dir(&folder).unwrap().count() == 0 {
            assert_eq!(child.try_wait().unwrap(), None);
        }
        Command::new("sh").args(["-c", &format!("kill -HUP {}", child.id())]).status().unwrap();
        if code == 0 {
            drop(input.take());
        }
        assert_eq!(
            (child.wait().unwrap().code(), fs::read_dir(&folder).unwrap().count()),
            (Some(code), files)
        );
    }
}
