//! `kneepoint tune`, with each answer worked out again from its list of changes.

use crate::public_data::data;
use crate::{Folder, analyze, answer, assert_close, run};
use serde_json::Value;

const EUROPE: &str = "saved_networks/europe.ron";

fn changes(answer: &Value) -> &[Value] {
    answer["changes"].as_array().unwrap()
}

/// From the tables below and an answer's changes, by a routing that shares nothing with the program's.
fn peak_by_hand(mut weights: Vec<f64>, changes: &[Value]) -> f64 {
    let ends: Vec<[usize; 2]> = LINKS.iter().flat_map(|&(a, b, _)| [[a, b], [b, a]]).collect();
    let site = |name: &Value| name.as_str().unwrap()[1..].parse::<usize>().unwrap();
    let mut stops: Vec<Vec<usize>> = DEMANDS.iter().map(|&(from, to, _)| vec![from, to]).collect();
    for change in changes {
        let [from, to] = ["from", "to"].map(|end| site(&change[end]));
        if change["kind"] == "weight" {
            let channel = change["channel"].as_u64().unwrap() as usize;
            assert_eq!(ends[channel], [from, to]);
            weights[channel] = change["weight"].as_u64().unwrap() as f64;
        } else {
            let demand = DEMANDS.iter().position(|demand| (demand.0, demand.1) == (from, to)).unwrap();
            stops[demand] =
                [vec![from], change["via"].as_array().unwrap().iter().map(site).collect(), vec![to]].concat();
        }
    }
    let mut flow = vec![0.0; ends.len()];
    for (stops, (_, _, rate)) in stops.iter().zip(DEMANDS) {
        for leg in stops.windows(2) {
            let mut distance = [f64::INFINITY; 6];
            distance[leg[1]] = 0.0;
            for ([from, to], weight) in ends.iter().zip(&weights).cycle().take(6 * ends.len()) {
                distance[*from] = distance[*from].min(distance[*to] + weight);
            }
            let mut under_way = vec![(leg[0], rate)];
            while let Some((at, rate)) = under_way.pop() {
                let is_next_hop = |channel: &usize| {
                    ends[*channel][0] == at && distance[ends[*channel][1]] + weights[*channel] == distance[at]
                };
                let hops: Vec<usize> = (0..ends.len()).filter(is_next_hop).collect();
                for &hop in &hops {
                    flow[hop] += rate / hops.len() as f64;
                    under_way.push((ends[hop][1], rate / hops.len() as f64));
                }
            }
        }
    }
    flow.iter().enumerate().map(|(channel, flow)| flow / LINKS[channel / 2].2).fold(0.0, f64::max)
}

/// In Mb/s, as are the demands.
const LINKS: [(usize, usize, f64); 9] = [
    (0, 1, 10.0),
    (1, 2, 10.0),
    (2, 3, 10.0),
    (3, 4, 20.0),
    (4, 5, 20.0),
    (5, 0, 20.0),
    (1, 4, 10.0),
    (1, 2, 20.0),
    (2, 5, 10.0),
];
const DEMANDS: [(usize, usize, f64); 6] =
    [(0, 2, 7.0), (1, 3, 6.0), (0, 1, 5.0), (2, 3, 4.0), (5, 2, 8.0), (4, 1, 9.0)];

#[test]
fn each_step_has_the_peak_that_its_list_of_changes_gives() {
    let folder = Folder::new();
    let rows = |rows: &[(usize, usize, f64)]| {
        rows.iter().map(|(from, to, rate)| format!("r{from},r{to},{rate}\n")).collect::<String>()
    };
    let links = folder.file("links.csv", &format!("from,to,capacity_mbps\n{}", rows(&LINKS)));
    let traffic = folder.file("traffic.csv", &format!("from,to,rate_mbps\n{}", rows(&DEMANDS)));
    let saved = folder.path("tuned.ron");
    for with in ["weights", "tunnels", "both"] {
        let options =
            ["--traffic", &traffic, "--with", with, "--max-changes", "3", "--time-limit", "0.3", "-o", &saved];
        let found = answer("tune", &links, &options);
        let peak = |steps: usize| peak_by_hand(vec![1.0; 2 * LINKS.len()], &changes(&found)[..steps]);
        assert_close(&found["peak_before"], peak(0), 1e-9);
        for (place, change) in changes(&found).iter().enumerate() {
            assert_close(&change["peak_after"], peak(place + 1), 1e-9);
        }
        let last = peak(changes(&found).len());
        assert!(last < peak(0) && found["lowest_peak_bound"].as_f64().unwrap() <= last, "{found}");
        assert_close(&found["peak_utilization"], last, 1e-9);
        assert_close(&analyze(&saved, &[])["peak_utilization"], last, 1e-9);
    }
}

#[test]
fn the_worst_failure_is_that_of_the_sweep_and_capacity_is_called_for() {
    let folder = Folder::new();
    let saved = folder.path("tuned.ron");
    let found = answer("tune", EUROPE, &["--goal", "worst-failure", "--time-limit", "1", "-o", &saved]);
    for (field, file) in [("worst_failure_before", EUROPE), ("worst_failure_peak", &saved)] {
        assert_close(
            &found[field],
            answer("failures", file, &[])["cases"][0]["peak_utilization"].as_f64().unwrap(),
            1e-9,
        );
    }
    assert!(found["warnings"].to_string().contains("only capacity"), "{found}");
}

#[test]
fn a_plan_from_a_database_gets_a_table_and_a_checklist_with_its_addresses() {
    let folder = Folder::new();
    let network = folder.file(
        "plan.ron",
        r#"(sites: [(name: "A"), (name: "B"), (name: "C")], traffic: {"A": {"B": "900k"}}, links: [
            (from: "B", to: "A", capacity: "1M", address: "10.0.0.2", address_back: "10.0.0.1"),
            (from: "A", to: "C", capacity: "1M"), (from: "C", to: "B", capacity: "1M")])"#,
    );
    let [saved, table, report] = ["tuned.ron", "changes.csv", "report.html"].map(|name| folder.path(name));
    let output = run(&["tune", &network, "--until", "50%", "-o", &saved, "--csv", &table]);
    let instruction = "At A, set the weight towards B (interface 10.0.0.1) to 2.";
    assert!(String::from_utf8_lossy(&output.stdout).contains(instruction));
    let expected =
        "step,kind,from,to,link,interface,new,rollback,peak_after,safe\n1,weight,A,B,1,10.0.0.1,2,1,0.45,yes\n";
    assert_eq!(std::fs::read_to_string(table).unwrap().trim_start_matches('\u{feff}').replace('\r', ""), expected);
    assert!(run(&["report", &saved, "-o", &report]).status.success());
    assert!(std::fs::read_to_string(report).unwrap().contains(instruction));

    assert!(changes(&answer("tune", &network, &["--with", "weights", "--lock", "1"])).is_empty());
    for bad in [["--lock", "4"], ["--until", "0"], ["--max-waypoints", "99"], ["--csv", &network]] {
        assert_eq!(run(&[&["tune", &network], &bad[..]].concat()).status.code(), Some(2), "{bad:?}");
    }
}

#[test]
#[ignore = "needs the public networks"]
fn the_bound_is_the_independent_solvers_and_the_saved_plan_repeats_the_figures() {
    let folder = Folder::new();
    let saved = folder.path("tuned.ron");
    for row in include_str!("../fixtures/tuning-expected.csv").lines().skip(1).take(3) {
        let row: Vec<&str> = row.split(',').collect();
        let found =
            answer("tune", &data(&format!("repetita/{}.graph", row[0])), &["--time-limit", "0.5", "-o", &saved]);
        assert_close(&found["peak_before"], row[1].parse().unwrap(), 1e-5);
        let share_of_lowest = found["lowest_peak_bound"].as_f64().unwrap() / row[2].parse::<f64>().unwrap();
        assert!((0.99..=1.0 + 1e-5).contains(&share_of_lowest), "{share_of_lowest}");
        assert_close(&analyze(&saved, &[])["peak_utilization"], found["peak_utilization"].as_f64().unwrap(), 1e-9);
    }
}
