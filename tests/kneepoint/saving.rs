//! A save that fails or is cut short leaves the previous file.
#![cfg(unix)]

use crate::{Folder, analyze, kneepoint, run};
use std::process::{Command, Stdio};

const EUROPE: &str = "saved_networks/europe.ron";

#[test]
fn running_out_of_room_loses_nothing() {
    let folder = Folder::new();
    // A limit on the size of files stands in for a full disk. Unless its signal is ignored, it kills in mid-write.
    for (signal, code) in [("trap '' XFSZ;", Some(2)), ("", None)] {
        let saved = folder.file("plan.ron", "the previous plan");
        let script = format!("{signal} ulimit -c 0; ulimit -f 1; exec \"$0\" convert {EUROPE} \"$1\"");
        let output =
            Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_kneepoint"), &saved]).output().unwrap();
        assert_eq!(
            (output.status.code(), std::fs::read_to_string(&saved).unwrap().as_str()),
            (code, "the previous plan")
        );
    }
}

#[test]
fn being_killed_at_any_moment_leaves_a_whole_plan() {
    let folder = Folder::new();
    let saved = folder.path("plan.ron");
    assert!(run(&["convert", EUROPE, &saved]).status.success());
    let whole = analyze(&saved, &[])["demands"].take();
    for wait in 0..30 {
        let mut child = kneepoint(&["convert", EUROPE, &saved]).stdout(Stdio::null()).spawn().unwrap();
        std::thread::sleep(std::time::Duration::from_micros(500 * wait));
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_eq!(analyze(&saved, &[])["demands"], whole);
    }
}
