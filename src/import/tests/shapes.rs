//! Tables in other shapes than rows under a header, DOT and pyNTM.

use super::{assert_refused, assert_warns, links, open, site};
use crate::plan::Surface;
use crate::units::{BitRate, Seconds};

pub(super) const SPACED: &str = "\
Backbone, as built

A End      Z End        Length (km)  Speed
---------  -----------  -----------  ---------
New York   Los Angeles               10 Mb/s
Chicago    New York     1,150.0      40 Mb/s

* Lengths are estimates, from 2024
";
pub(super) const WITH_UNITS: &str = "from,to,capacity,delay\n,,(Mb/s),(µs)\nNew York,Los Angeles,10,5\nChicago,New York,40,7\nNote: planned, not built,,,\n";
pub(super) const CAPACITIES: &str =
    "Capacity (Mb/s),New York,Los Angeles,Chicago\nNew York,-,10,\nLos Angeles,,-,\nChicago,40,,-\n";
pub(super) const DOT: &str = r#"/* By hand */ strict digraph "Our net" {
  rankdir=LR; node [shape=box]; edge [capacity="1G"]
  a [label="Arlow\nHQ", pos="1,2!"]; b:east -> a -> b [weight=5] // both ways
  subgraph cluster_x { edge [capacity="2G"]; label=<<b>x</b>>; c -> {d "e \"5\""} [dir=both] }
  a -> b; b -> c [label="up", delay="3ms"]
}"#;
pub(super) const PYNTM: &str = "INTERFACES_TABLE
node_object_name\tremote_node_object_name\tname\tcost\tcapacity\tcircuit_id
A\tB\tx\t4\t100\t1
A\tB\ty\t5\t100\t2
B\tA\ty\t6\t100\t2
B\tA\tx\t7\t100\t1

NODES_TABLE
name\tlon\tlat
A\t7.5\t46.9
B\t8.5\t47.4

DEMANDS_TABLE
source\tdest\ttraffic\tname
A\tB\t50\tone
A\tB\t20\ttwo

RSVP_LSP_TABLE
source\tdest\tname
A\tB\tlsp
";

#[test]
fn every_shape_gives_the_same_links() {
    let expected = [
        ("New York Los Angeles".to_owned(), [10.0; 2], [1.0; 2]),
        ("Chicago New York".to_owned(), [40.0; 2], [1.0; 2]),
    ];
    let quoted = "from to capacity\n\"New York\" \"Los Angeles\" 10M\nChicago \"New York\" 40M";
    let markdown = "| From | To | Speed |\n|---|---|--:|\n| New York | Los Angeles | 10M |\n| Chicago | New York | 40M |\n(2 rows)";
    let commented = format!("# Our net\n# {}", quoted.replace("\nChicago", "\n# a b c\nChicago"));
    let unit_column = "from,to,capacity,unit\nNew York,Los Angeles,10*,Mbps\nChicago,New York,0.04,Gb/s\n* leased";
    let among_others = "LINKS\nfrom,to,capacity\nNew York,Los Angeles,10M\n\nChicago,New York,40M\n\nDEMANDS\nfrom,to,traffic\nChicago,New York,1M";
    for text in [SPACED, WITH_UNITS, CAPACITIES, quoted, markdown, &commented, unit_column, among_others] {
        assert_eq!(links(&open(&[text]).plan), expected, "{text}");
    }
    let spaced = open(&[SPACED]);
    assert_eq!(
        spaced.plan.links.values().map(|link| link.length.map(|length| length.0)).collect::<Vec<_>>(),
        [None, Some(1150.0)]
    );
    assert_warns(&spaced, "notes under the table, from line 8");
    assert_eq!(open(&[WITH_UNITS]).plan.links.values().next().unwrap().directions[0].delay, Some(Seconds(5e-6)));
}

#[test]
fn a_matrix_holds_what_its_corner_says() {
    let matrix = |corner: &str| open(&[&format!("{corner},Site A,Site B\nSite A,,5\nSite B,7,")]).plan;
    assert_eq!(links(&matrix("Metric"))[0].2, [5.0, 7.0]);
    assert_eq!(links(&matrix("Bandwidth [Gb/s]"))[0].1, [5e3, 7e3]);
    assert_eq!(matrix("Distance (km)").links.values().next().unwrap().length.unwrap().0, 5.0);
}

#[test]
fn a_matrix_without_a_corner_is_not_shifted() {
    for capacities in
        ["A B C\nA 0 10M 0\nB 10M 0 40M\nC 0 40M 0", "   A   B   C\nA  0   10M 0\nB  10M 0   40M\nC  0   40M 0"]
    {
        let plan = open(&[&format!("Links\n{capacities}")]).plan;
        assert_eq!(links(&plan), [("A B".into(), [10.0; 2], [1.0; 2]), ("B C".into(), [40.0; 2], [1.0; 2])]);
    }
}

#[test]
fn no_quote_swallows_rows() {
    let with_notes = |first: &str, last: &str| format!("from,to,notes\nA,B,{first}\nB,C,ok\nC,D,{last}\n");
    assert_refused(&[&with_notes("\"19 inch", "ok")], "line 2: the quote that opens here is never closed");
    assert_refused(&[&with_notes("\"19 inch", "\"21 inch")], "line 2: the quote that opens here is never closed");
    assert_warns(&open(&[&with_notes("\"19 inch", "21\"")]), "The quote on line 2 runs over");
    assert_eq!(open(&[&with_notes("\"two\nlines\"", "21\" rack")]).plan.links.len(), 3);
}

#[test]
fn a_table_that_is_not_understood_shows_what_it_has() {
    assert_refused(
        &["Hither,Yon,Girth\nA,B,5"],
        "line 1: the columns are \"Hither\", \"Yon\", \"Girth\", and it needs",
    );
    assert_refused(&["A,B,5\nB,C,7\nC,A,9"], "there is no header over \"A\", \"B\", \"5\"");
    assert_refused(&["i,j,capacity\n0,1,100\n1,2,100"], "the columns are \"i\", \"j\", \"capacity\"");
}

#[test]
fn dot_has_defaults_chains_subgraphs_and_ports() {
    let plan = open(&[DOT]).plan;
    let found: Vec<_> = links(&plan)
        .into_iter()
        .map(|(ends, [capacity, _], [weight, _])| format!("{ends} {capacity} {weight}"))
        .collect();
    assert_eq!(found, ["c d 2000 1", "c e \"5\" 2000 1", "b Arlow HQ 1000 5", "b c 1000 1"]);
    assert_eq!(plan.surface, Surface::Schematic);
    assert_refused(&["graph {\n a -- b\n c -- ]\n}"], "line 3: expected a name, and found \"]\"");
    assert_refused(&[&format!("graph {}", "{".repeat(100))], "nested more than 64 deep");
    let all: String = (0..1000).map(|node| format!("n{node} ")).collect();
    assert_refused(&[&format!("graph {{ {{{all}}} -- {{{all}}} }}")], "at most 100,000");
}

#[test]
fn pyntm_pairs_interfaces_by_circuit() {
    let opened = open(&[PYNTM]);
    assert_eq!(links(&opened.plan), [("A B".into(), [100.0; 2], [4.0, 7.0]), ("A B".into(), [100.0; 2], [5.0, 6.0])]);
    assert_eq!((opened.plan.traffic.total(), site(&opened.plan, "B").position.y), (BitRate(70e6), 47.4));
    assert_warns(&opened, "1 RSVP path");
}

#[test]
fn text_from_a_web_page_reads_as_the_plain_one() {
    for plain in [SPACED, CAPACITIES, DOT, super::graphs::NODE_LINK, super::routers::NOKIA_OSPF] {
        let expected = links(&open(&[plain]).plan);
        assert_eq!(links(&open(&[&format!("```text\n{plain}\n```\n")]).plan), expected);
        if [SPACED, super::routers::NOKIA_OSPF].contains(&plain) {
            assert_eq!(links(&open(&[&plain.replace("  ", "\u{a0} ")]).plan), expected);
        }
    }
}

#[test]
fn a_row_of_units_may_repeat_those_of_the_header() {
    let opened = open(&["from,to,Capacity (Mbps),length_km\n,,Mb/s,km\nA,B,10,30"]);
    assert_eq!(opened.plan, open(&["from,to,capacity_mbps,length_km\nA,B,10,30"]).plan);
}

#[test]
fn a_matrix_of_links_names_its_remarks_and_its_misspelt_rows() {
    let opened = open(&["Capacity (Mb/s),A,B,C,Remarks\nA,,10,,checked\nB,10,,5,\nCc,,5,,new"]);
    assert_warns(&opened, "The column \"Remarks\" was not used");
    assert_warns(&opened, "a row but no column for Cc");
}

#[test]
fn an_unknown_length_delay_or_position_is_said() {
    assert_warns(&open(&["from,to,length_km,delay_ms\nA,B,n/a,\nB,C,,\nC,D,5,tbd"]), "not given, on line 2, 4.");
    let nodes = r#""nodes": [{"id": "a", "pos": [null, null]}, {"id": "b", "pos": [300, 400]}]"#;
    let opened = open(&[&format!(r#"{{{nodes}, "links": [{{"source": "a", "target": "b"}}]}}"#)]);
    assert_warns(&opened, "without a position");
}

#[test]
fn a_lone_sign_is_of_the_western_code_page() {
    let plan = super::try_open(&[b"from,to,delay (\xb5s)\nA,B,5"]).unwrap().plan;
    assert_eq!(plan.links, open(&["from,to,delay_us\nA,B,5"]).plan.links);
}
