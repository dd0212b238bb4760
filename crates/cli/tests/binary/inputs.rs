//! Files as people save them, and things that are not source files at all.

use std::fs::File;

use crate::{BAD, Folder, GOOD, Run};

#[test]
fn the_way_a_file_was_saved_changes_nothing() {
    let text = format!("{GOOD}{BAD}");
    let folder = Folder::with(&[("a.mpl", &text)]);
    let clean = folder.run("hints a.mpl");
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    for bytes in [
        windows.clone().into_bytes(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|it| it as u8).collect(),
        text.trim_end().into(),
    ] {
        folder.write("a.mpl", bytes);
        assert_eq!(folder.run("hints a.mpl"), clean);
    }
}

fn assert_refused(folder: &Folder, name: &str, reason: &str) {
    let stderr = format!("error: cannot read `{name}`: {reason}\n");
    for command in ["check", "types", "hints"] {
        let expected = Run { status: 2, stdout: String::new(), stderr: stderr.clone() };
        assert_eq!(folder.run(&format!("{command} {name}")), expected);
    }
}

#[test]
fn what_cannot_be_read_gets_one_message() {
    let folder = Folder::with(&[]);
    folder.write("binary.mpl", (0..=255).collect::<Vec<u8>>());
    File::create(folder.path("huge.mpl")).unwrap().set_len(base::MAX_FILE_SIZE as u64 + 1).unwrap();
    assert_refused(&folder, "absent.mpl", "no such file");
    assert_refused(&folder, "binary.mpl", "the file is binary, not text");
    assert_refused(&folder, "huge.mpl", "the file is larger than the limit of 16 MiB");
}

#[cfg(unix)]
#[test]
fn a_pipe_is_not_waited_for() {
    let folder = Folder::with(&[]);
    assert_eq!(Run::of(std::process::Command::new("mkfifo").arg(folder.path("a.mpl"))).status, 0);
    assert_refused(&folder, "a.mpl", "it is a pipe, socket or device, not a file");
}

#[test]
fn a_file_must_be_one_and_have_a_language() {
    let folder = Folder::with(&[("src/a.txt", "")]);
    assert_eq!(folder.run("types src").stderr, "error: `src` is a folder, not a file\n");
    let run = folder.run("types src/a.txt");
    assert!(run.stderr.starts_with("error: cannot tell the language of `src/a.txt`: expected `."));
    assert_eq!(run.status, 2);
}
