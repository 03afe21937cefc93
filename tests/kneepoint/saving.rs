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

#[test]
fn no_command_writes_over_an_input_with_something_else() {
    let folder = Folder::new();
    let texts = ["from,to,capacity_bps\nA,B,1e6\n", "from,to,rate_bps\nA,B,1000\n", "capacity_bps,fixed_cost\n1e6,5\n"];
    // A table is known by its content, whatever its name.
    let [links, traffic, tariff] =
        [("links.ron", 0), ("traffic.csv", 1), ("tariff.html", 2)].map(|(name, text)| folder.file(name, texts[text]));
    let alias = folder.path("alias.ron");
    std::os::unix::fs::symlink(&traffic, &alias).unwrap();
    let inputs = ["--traffic", &traffic, "--tariff", &tariff];
    let design = |output| vec!["design", &links, "--max-delay", "1", "-o", output];
    for command in [
        design(&links),
        design(&traffic),
        design(&alias),
        vec!["convert", &links, &links],
        vec!["convert", &links, &traffic],
        vec!["convert", &links, &alias],
        vec!["report", &links, "-o", &tariff],
    ] {
        let output = run(&[&command[..], &inputs].concat());
        assert!(String::from_utf8_lossy(&output.stderr).contains("this is also an input"), "{command:?}");
        assert_eq!([&links, &traffic, &tariff].map(|path| std::fs::read_to_string(path).unwrap()), texts);
    }
    let same_kind = ["convert", &links, &traffic, "--table", "traffic"];
    assert!(run(&[&same_kind[..], &inputs].concat()).status.success());
}

#[test]
fn the_output_is_checked_before_the_search() {
    // The search would end in another error, since this plan has no goal.
    let folder = Folder::new();
    let links = folder.file("links.csv", "from,to\nA,B\n");
    let output = run(&["design", &links, "-o", &folder.path("missing/plan.ron")]);
    assert!(String::from_utf8_lossy(&output.stderr).contains("its folder does not exist"));
}

#[test]
fn a_closed_standard_error_stops_nothing() {
    let folder = Folder::new();
    let [links, tariff] = [("links.csv", "from,to\nA,B\n"), ("tariff.csv", "capacity_bps,fixed_cost\n1e6,5\n")]
        .map(|(name, text)| folder.file(name, text));
    let saved = folder.path("plan.ron");
    let design = ["design", &links, "--tariff", &tariff, "--time-limit", "0.2", "--max-delay"];
    for (arguments, code) in [
        ([&design[..], &["1", "-o", &saved]].concat(), 0),
        ([&design[..], &["1ns"]].concat(), 1),
        (vec!["analyze", "missing"], 2),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(kneepoint(&arguments).stdout(Stdio::null()).stderr(writer).status().unwrap().code(), Some(code));
    }
    assert_eq!(analyze(&saved, &[])["links"], 1);
}
