//! The command line's contract with scripts.

use crate::{Folder, analyze, assert_close, kneepoint, run};
use serde_json::{Value, json};

const ARPA: &str = "saved_networks/arpa.ron";

#[test]
fn one_line_gives_every_figure_of_the_mm1_queue() {
    let folder = Folder::new();
    let links = folder.file("links.csv", "from,to,capacity_bps,length_km\nA,B,1000000,400\n");
    let traffic = folder.file("traffic.csv", "from,to,rate_bps\nA,B,300000\n");
    let with = |options: &[&str]| analyze(&links, &[&["--traffic", &traffic], options].concat());

    let answer = with(&["--scale", "2", "--routes"]);
    let expected = [
        ("sites", 2.0),
        ("links", 1.0),
        ("demands", 1.0),
        ("offered_bps", 6e5),
        ("unrouted_bps", 0.0),
        ("mean_delay_s", 0.022),
        ("no_load_delay_s", 0.01),
        ("mean_hops", 1.0),
        ("peak_utilization", 0.6),
        ("saturation_scale", 1.0 / 0.6),
    ];
    expected.into_iter().for_each(|(key, value)| assert_close(&answer[key], value, 1e-12));
    assert_eq!(
        [&answer["stable"], &answer["gap"], &answer["monthly_cost"], &answer["warnings"]],
        [&json!(true), &Value::Null, &Value::Null, &json!([])]
    );
    assert_eq!(
        (&answer["channels"][1]["from"], &answer["routes"][0]["paths"]),
        (&json!("B"), &json!([{"channels": [0], "share": 1.0}]))
    );
    for (key, value) in [("capacity_bps", 1e6), ("flow_bps", 6e5), ("propagation_s", 0.002), ("delay_s", 0.022)] {
        assert_close(&answer["channels"][0][key], value, 1e-12);
    }

    let power = &with(&["--no-propagation"])["power"];
    [("scale", 5.0 / 3.0), ("mean_delay_s", 0.016), ("packets_in_network", 1.0)]
        .into_iter()
        .for_each(|(key, it)| assert_close(&power[key], it, 1e-6));
    let constant = with(&["--capacity", "600k", "--packet-bits", "1200", "--lengths", "constant", "--no-propagation"]);
    assert_close(&constant["mean_delay_s"], 0.002 * 1.5, 1e-12);
}

#[test]
fn bare_numbers_take_the_given_units() {
    let folder = Folder::new();
    let links = folder.file("links.tsv", "src\tdst\tbandwidth\tdelay\nA\tB\t1,500\t250\n");
    let answer = analyze(&links, &["--rate-unit", "Mbps", "--delay-unit", "us", "--decimal", "comma"]);
    assert_close(&answer["channels"][0]["capacity_bps"], 1.5e6, 0.0);
    assert_close(&answer["channels"][0]["propagation_s"], 250e-6, 1e-12);
}

#[test]
fn overload_is_an_answer_unless_it_is_checked() {
    let answer = analyze(ARPA, &["--scale", "3", "--routing", "optimal"]);
    assert_eq!(
        [&answer["stable"], &answer["mean_delay_s"], &answer["gap"]],
        [&json!(false), &Value::Null, &Value::Null]
    );
    assert!(answer["warnings"][0].as_str().unwrap().contains("No routing avoids that"));
    let scale = 0.99 * 3.0 * answer["saturation_scale"].as_f64().unwrap();
    assert_eq!(analyze(ARPA, &["--scale", &scale.to_string(), "--routing", "optimal"])["stable"], true);

    let exit = |options: &[&str]| run(&[&["analyze", ARPA, "--check"], options].concat()).status.code();
    assert_eq!([exit(&[]), exit(&["--scale", "3"]), exit(&["--scale", "1.35"])], [Some(0), Some(1), Some(1)]);
    assert_eq!(
        [exit(&["--max-utilization", "0.6"]), exit(&["--max-utilization", "60%", "--routing", "optimal"])],
        [Some(1), Some(0)]
    );
}

#[test]
fn bad_input_exits_2_with_the_place_and_the_cause() {
    let folder = Folder::new();
    let links = folder.file("links.csv", "from,to,capacity_bps\nA,B,1M\nB,C,lots\n");
    for (arguments, expected) in [
        (vec!["analyze", &links, "--json"], "links.csv, line 3: in column \"capacity_bps\", \"lots\" is not a rate"),
        (vec!["analyze", "nowhere.ron"], "nowhere.ron: cannot be read"),
        (vec!["analyze", ARPA, "--scale", "-1"], "a number above zero"),
        (vec!["analyze", ARPA, "--max-utilization", "80"], "at most 1"),
        (vec!["analyze", ARPA, "--sites", ARPA], "this is not a sites table"),
        (vec!["convert", ARPA, &folder.path("out.pdf")], "out.pdf: the output must end in"),
        (vec!["convert", &links, &links], "this is also an input"),
        (vec!["analyse"], "no such file or command"),
    ] {
        let output = run(&arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && output.stdout.is_empty() && message.contains(expected),
            "{arguments:?}: {message}"
        );
    }
}

#[test]
fn a_converted_plan_repeats_the_figures() {
    let (folder, links) = (Folder::new(), "tests/fixtures/design/cities6-links.csv");
    let options = [
        "--traffic",
        "tests/fixtures/design/cities6-traffic.csv",
        "--tariff",
        "tests/fixtures/design/telpak.csv",
        "--scale",
        "1.5",
        "--routing",
        "optimal",
    ];
    let (plan, routes) = (folder.path("cities.ron"), folder.path("routes.csv"));
    assert!(run(&[&["convert", links, &plan], &options[..]].concat()).status.success());
    let (direct, converted) = (analyze(links, &options), analyze(&plan, &[]));
    for key in ["mean_delay_s", "monthly_cost", "offered_bps", "gap", "channels"] {
        assert!(direct[key] == converted[key] && !direct[key].is_null(), "{key}");
    }

    assert!(run(&["convert", &plan, &routes, "--table", "routes"]).status.success());
    let rows = std::fs::read_to_string(routes).unwrap();
    let carried: f64 = rows.lines().skip(1).map(|row| row.split(',').nth(3).unwrap().parse::<f64>().unwrap()).sum();
    assert_close(&direct["offered_bps"], carried, 1e-8);
}

#[test]
fn the_answer_is_the_same_on_any_number_of_threads() {
    for routing in ["ecmp", "optimal", "single-path", "lowest-peak"] {
        let on = |threads: &str| {
            let mut command =
                kneepoint(&["analyze", "saved_networks/europe.ron", "--json", "--routes", "--routing", routing]);
            let mut answer: Value =
                serde_json::from_slice(&command.env("RAYON_NUM_THREADS", threads).output().unwrap().stdout).unwrap();
            answer["solve_s"].take();
            answer
        };
        assert!(on("1") == on("5"), "{routing}");
    }
}

#[test]
fn the_summary_reads_as_text() {
    let text = String::from_utf8(run(&["analyze", "saved_networks/two-ways.ron", "--routes"]).stdout).unwrap();
    assert!(text.contains("Busiest    West → East at 85 %") && text.contains("100 %  West → East → Harbour"), "{text}");
}

#[cfg(target_os = "linux")]
#[test]
fn without_a_display_it_points_to_analyze() {
    let output = kneepoint(&[])
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        .env_remove("WAYLAND_SOCKET")
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("`kneepoint analyze FILE`"));
}
