//! Files as people bring them. `tests/fixtures/files/README.md` has the right answers.

use crate::{Folder, analyze, answer, assert_close, kneepoint, run};
use serde_json::{Value, json};
use std::collections::{BTreeSet, HashMap};

fn case(name: &str) -> String {
    format!("tests/fixtures/files/{name}")
}

/// Gives the text of the plan that the file becomes.
fn as_plan(file: &str) -> String {
    let folder = Folder::new();
    answer("convert", file, &[&folder.path("plan.ron")]);
    std::fs::read_to_string(folder.path("plan.ron")).unwrap()
}

fn of_channels(answer: &Value, field: &str) -> Value {
    answer["channels"].as_array().unwrap().iter().map(|channel| channel[field].clone()).collect()
}

#[track_caller]
fn refusal(arguments: &[&str]) -> String {
    let output = run(arguments);
    assert_eq!(output.status.code(), Some(2), "{arguments:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn every_listed_case_has_its_answer() {
    let mut cases = csv::Reader::from_path(case("expected.csv")).unwrap();
    let cases: Vec<HashMap<String, String>> = cases.deserialize().map(Result::unwrap).collect();
    assert_eq!(cases.len(), 36);
    for row in cases {
        let mut command = kneepoint(&["analyze", "--json"]);
        let output = command.args(row["arguments"].split(' ')).current_dir(case(&row["folder"])).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        let code = output.status.code().unwrap().to_string();
        assert!(code == row["exit"] || (row["exit"].is_empty() && code == "0"), "{row:?}: {said}");
        assert!(said.contains(&row["says"]), "{row:?}: {said}");
        for field in ["sites", "links", "offered_bps", "peak_utilization", "mean_delay_s"] {
            if let Ok(expected) = row[field].parse() {
                // The delays are given to four digits.
                let tolerance = if field == "mean_delay_s" { 1e-4 } else { 1e-9 };
                assert_close(&serde_json::from_slice::<Value>(&output.stdout).unwrap()[field], expected, tolerance);
            }
        }
    }
}

#[test]
fn workbooks_have_merged_cells_percentages_and_formulas() {
    let risk = as_plan(&case("workbooks/merged-risk.xlsx"));
    assert_eq!(risk.matches("down: true, risk_group: \"Duct 1\"").count(), 2, "{risk}");
    assert_eq!(of_channels(&analyze(&case("workbooks/merged-cap.xlsx"), &[]), "capacity_bps")[2], 1e10);
    let [percent, plain] = ["percent", "percent-ok"]
        .map(|name| answer("gateway", &case(&format!("workbooks/{name}.xlsx")), &["--max-packets", "4"]));
    assert!(percent["points"].is_array() && percent["points"] == plain["points"]);
    assert!(as_plan(&case("workbooks/percent.xlsx")).contains("remote_share: 0.7"));
    let formula =
        refusal(&["analyze", &case("workbooks/abc.csv"), "--traffic", &case("workbooks/matrix-formula.xlsx")]);
    assert!(formula.contains("line 2: in column \"B\", a formula has no stored value"), "{formula}");
    for name in ["merged.xls", "merged.ods"] {
        let file = case(&format!("workbooks/{name}"));
        assert_eq!(
            of_channels(&analyze(&file, &[]), "capacity_bps"),
            json!([1.544e6, 1.544e6, 1.544e6, 1.544e6, 1e10, 1e10])
        );
        let plan = as_plan(&file);
        assert!(plan.matches("Duct 1").count() == 2 && plan.contains("Köln"), "{plan}");
    }
}

#[test]
fn net2plan_has_groups_units_pairs_and_barred_links() {
    assert!(as_plan(&case("net2plan/srg-v3.n2p")).contains("risk_group: \"Group 1\""));
    let said = |name: &str| analyze(&case(name), &[])["warnings"].to_string();
    assert!(said("net2plan/n2p-slots.n2p").contains("Frequency slots\\\" is not a rate"));
    assert!(said("net2plan/n2p-w0.n2p").contains("a weight of 0"));
    assert_eq!(
        of_channels(&analyze(&case("net2plan/n2p-pair.n2p"), &[]), "capacity_bps"),
        json!([1e10, 1e10, 1e11, 1e11])
    );
}

#[test]
fn graphs_have_their_own_positions_attributes_and_entities() {
    // The great circle from 41° N 74° W to 34° N 118° W, in km.
    assert_close(
        &analyze(&case("positions/geographical-whole.xml"), &[])["channels"][0]["propagation_s"],
        3916.3 / 200e3,
        1e-4,
    );
    assert_eq!(of_channels(&analyze(&case("positions/gephi.gml"), &[]), "propagation_s"), json!([0.0, 0.0]));
    let mixed = analyze(&case("wrong-column/mixed-names.gml"), &[]);
    assert_eq!(of_channels(&mixed, "capacity_bps"), json!([1e9, 1e9, 5e6, 5e6, 1e9, 1e9]));
    assert_eq!(of_channels(&analyze(&case("text/ent.gml"), &[]), "from"), json!(["Zürich", "AT&T ü", "AT&T ü", "a#b"]));
}

#[test]
fn every_text_stays_text_and_reads_back() {
    let (folder, plan) = (Folder::new(), case("text/inj.ron"));
    let [links, sites, traffic] = ["links", "sites", "traffic"].map(|table| {
        let path = folder.path(&format!("{table}.csv"));
        answer("convert", &plan, &[&path, "--table", table]);

        for row in csv::Reader::from_path(&path).unwrap().records() {
            let is_formula = |cell: &str| {
                cell.trim_start().starts_with(['=', '+', '-', '@'])
                    && !cell.bytes().all(|byte| b"-.0123456789".contains(&byte))
            };
            assert!(!row.as_ref().unwrap().iter().any(is_formula), "{row:?}");
        }
        // Where semicolons part the cells, only quotes keep this one whole.
        assert!(!std::fs::read_to_string(&path).unwrap().contains("\nx;=3"));
        path
    });
    let back = folder.path("back.ron");
    answer("convert", &links, &[&back, "--sites", &sites, "--traffic", &traffic]);
    // A links table has its sites in another order.
    let from_sites_on = |text: String| {
        text.lines().skip_while(|line| !line.contains("sites:")).map(str::to_owned).collect::<BTreeSet<_>>()
    };
    assert_eq!(from_sites_on(std::fs::read_to_string(back).unwrap()), from_sites_on(as_plan(&plan)));

    answer("report", &plan, &["-o", &folder.path("report.html")]);
    let html = std::fs::read_to_string(folder.path("report.html")).unwrap();
    assert!(!html.contains(|c: char| c.is_control() && !matches!(c, '\n' | '\t')) && !html.contains("<script>"));
}

#[test]
fn columns_are_named_by_header_or_by_number() {
    let folder = Folder::new();
    let odd = folder.file("odd.csv", "Hither,Yon,Girth (Mb/s),cost,speed\nA,B,10,7,1\nB,C,40,9,1\n");
    assert!(refusal(&["analyze", &odd]).contains("\"Hither\", \"Yon\", \"Girth (Mb/s)\""));
    let traffic = folder.file("traffic.txt", "A C 8000000\n");
    let ends =
        ["--column", "from=hither", "--column", "to=Yon", "--column", "capacity=Girth (Mb/s)", "--column", "none=cost"];
    let numbers =
        ["--traffic", &traffic, "--column", "traffic.from=1", "--column", "traffic.to=2", "--column", "rate=3"];
    let found = analyze(&odd, &[&ends[..], &numbers].concat());
    assert_close(&found["peak_utilization"], 0.8, 1e-12);
    assert!(found["warnings"].to_string().contains("not used: \\\"cost\\\", \\\"speed\\\""));

    let bare = folder.file("bare.csv", "A,B,10M\nB,C,40M\n");
    let by_number = [
        "--traffic",
        &traffic,
        "--column",
        "from=1",
        "--column",
        "to=2",
        "--column",
        "capacity=3",
        "--column",
        "rate=3",
    ];
    assert_eq!(analyze(&bare, &by_number)["channels"], found["channels"]);
    assert!(
        refusal(&[&["analyze", &odd], &ends[..4], &["--column", "weight=Heft"]].concat()).contains("among \"Hither\"")
    );
    assert!(refusal(&["analyze", &odd, "--column", "girth=3"]).contains("expected one of the roles"));
}

#[test]
fn the_user_may_say_what_a_row_is() {
    assert_eq!(analyze(&case("both-directions/a.csv"), &["--rows", "links"])["links"], 8);
    assert_eq!(analyze(&case("both-directions/control.csv"), &["--rows", "directions"])["links"], 2);
}
