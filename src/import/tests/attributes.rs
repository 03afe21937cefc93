//! The one vocabulary of tables and graphs: names, values, statuses, speeds, directions and code pages.

use super::{assert_refused, assert_warns, links, open, tables, try_open};
use crate::formats::tables::{self as table_files, TableKind};
use crate::formats::{Conventions, Rows};
use crate::import::{Import, Opened, Source};
use crate::plan::{Edit, Link, SiteId, Surface};
use crate::units::BitRate;
use std::path::Path;

pub(super) const SAMPLES: &str =
    "Date,Hour,src,dst,Mb/s\n2026-01-05,9,Köln,Ulm,3\n2026-01-05,9,Ulm,Köln,3\n2026-01-05,10,Köln,Ulm,5\n";

/// One link for each row of `values`, along A, B, C and so on: as a table, GML, GraphML, JSON and DOT.
fn in_every_format(names: &[&str], values: &[&[&str]]) -> [Opened; 5] {
    let site = |index: usize| char::from(b'A' + index as u8);
    let nodes = |write: &dyn Fn(char) -> String| (0..=values.len()).map(|index| write(site(index))).collect::<Vec<_>>();
    let edges = |attribute: &dyn Fn(&str, &str) -> String, write: &dyn Fn(char, char, String) -> String| {
        let attributes = |row: &[&str]| names.iter().zip(row).map(|(name, value)| attribute(name, value)).collect();
        values
            .iter()
            .enumerate()
            .map(|(index, row)| write(site(index), site(index + 1), attributes(row)))
            .collect::<Vec<_>>()
    };
    let table = edges(&|_, value| format!(",{value}"), &|a, b, rest| format!("{a},{b}{rest}\n"));
    let gml = edges(&|name, value| format!(" {name} \"{value}\""), &|a, b, rest| {
        format!("edge [ source {a} target {b}{rest} ]\n")
    });
    let xml = edges(&|name, value| format!("<data key=\"{name}\">{value}</data>"), &|a, b, rest| {
        format!("<edge source=\"{a}\" target=\"{b}\">{rest}</edge>")
    });
    let json = edges(&|name, value| format!(", \"{name}\": \"{value}\""), &|a, b, rest| {
        format!("{{\"source\": \"{a}\", \"target\": \"{b}\"{rest}}}")
    });
    let dot = edges(&|name, value| format!("{name}=\"{value}\" "), &|a, b, rest| format!("{a} -- {b} [{rest}]\n"));
    [
        format!("from,to,{}\n{}", names.join(","), table.concat()),
        format!("graph [ {} {} ]", nodes(&|id| format!("node [ id {id} ]")).concat(), gml.concat()),
        format!(
            "<graphml><graph>{}{}</graph></graphml>",
            nodes(&|id| format!("<node id=\"{id}\"/>")).concat(),
            xml.concat()
        ),
        format!(
            "{{\"nodes\": [{}], \"links\": [{}]}}",
            nodes(&|id| format!("{{\"id\": \"{id}\"}}")).join(","),
            json.join(",")
        ),
        format!("graph {{ {} }}", dot.concat()),
    ]
    .map(|text| open(&[&text]))
}

#[test]
fn every_format_knows_the_speeds_of_the_field() {
    let speeds = [
        ("4x10G", 40e3),
        ("2 x 100GE", 200e3),
        ("10G x 3", 30e3),
        ("100GE", 100e3),
        ("10GigE", 10e3),
        ("GE", 1e3),
        ("FE", 100.0),
        ("10GBASE-LR", 10e3),
        ("1000BASE-T", 1e3),
        ("STM-1", 155.52),
        ("STM 16", 2488.32),
        ("OC-48c", 2488.32),
        ("T1", 1.544),
        ("2xE1", 4.096),
        ("10 Gbps wave", 10e3),
        ("125 MB/s", 1e3),
        ("45 Mbps DS-3", 45.0),
    ];
    let values: Vec<[&str; 1]> = speeds.iter().map(|(text, _)| [*text]).collect();
    for opened in in_every_format(&["speed"], &values.iter().map(|row| &row[..]).collect::<Vec<_>>()) {
        for ((_, [found, _], _), (text, expected)) in links(&opened.plan).into_iter().zip(speeds) {
            assert!((found / expected - 1.0).abs() < 1e-12, "{text} gave {found}");
        }
    }
    for unclear in ["10G (100G planned)", "1-10G", "10G/100G", "3 GiB", "fast"] {
        assert!(try_open(&[format!("from,to,speed\nA,B,{unclear}").as_bytes()]).is_err(), "{unclear}");
    }
}

#[test]
fn every_format_takes_the_best_attribute_and_names_the_rest() {
    let names = ["bw", "cost", "LinkCapacityMbps", "OSPF", "state", "oper_status", "a", "b", "c", "d"];
    let rows: [&[&str]; 3] = [
        &["1", "900", "100", "10", "TX", "Up", "w", "x", "y", "z"],
        &["7", "850", "40", "20", "CA", "Admin Down", "w", "x", "y", "z"],
        &["9", "120", "10", "30", "NY", "flapping", "w", "x", "y", "z"],
    ];
    for opened in in_every_format(&names, &rows) {
        let found: Vec<_> =
            opened.plan.links.values().map(|link| (link.capacity().0, link.directions[1].weight, link.up)).collect();
        assert_eq!(found, [(100e6, 10.0, true), (40e6, 20.0, false), (10e6, 30.0, true)]);
        assert_warns(&opened, "was read as capacity, though \"bw\" could be too");
        assert_warns(&opened, "The status \"flapping\" is not known");
        for unused in ["bw", "cost", "state", "a", "b", "c", "d"] {
            assert!(
                opened
                    .warnings
                    .iter()
                    .any(|warning| warning.contains("not used") && warning.contains(&format!("\"{unused}\""))),
                "{unused}"
            );
        }
    }
}

#[test]
fn a_cost_is_a_weight_only_in_whole_numbers_without_a_currency() {
    for (costs, weight) in [(["10", "5"], 10.0), (["10", "5.25"], 1.0), (["$10", "$5"], 1.0)] {
        for opened in in_every_format(&["cost"], &[&costs[..1], &costs[1..]]) {
            assert_eq!(links(&opened.plan)[0].2, [weight; 2]);
            assert_warns(&opened, "\"cost\"");
        }
    }
}

#[test]
fn the_ends_go_by_many_names() {
    for ends in [
        "A End,Z End",
        "Side A,Side Z",
        "A-End Site,B-End Site",
        "A,Z",
        "Router A,Router B",
        "Local Device,Remote Device",
        "src_node,dst_node",
        "SourceRouterName,TargetRouterName",
        "Location A,Location Z",
        "node1,node2",
        "Origin City,Destination City",
    ] {
        let opened = open(&[&format!("Start Date,A Port,Z Port,{ends},Port Speed\n2024-01-01,xe-0,xe-1,Bonn,Ulm,1G")]);
        assert_eq!(links(&opened.plan), [("Bonn Ulm".into(), [1e3; 2], [1.0; 2])], "{ends}");
    }
}

#[test]
fn bytes_are_not_bits_and_amounts_are_not_rates() {
    let rate = |header: &str, cell: &str| open(&[tables::LINKS, &format!("from,to,{header}\nKöln,Ulm,{cell}")]);
    for (header, cell, expected) in [
        ("Traffic in MB/s", "2", 16e6),
        ("rate (bytes/sec)", "100", 800.0),
        ("octets_per_second", "100", 800.0),
        ("Volume (GB/day)", "10.8", 1e6),
        ("traffic", "450 MB/h", 1e6),
        ("traffic (Mbit/sec)", "2", 2e6),
    ] {
        crate::testing::assert_close(rate(header, cell).plan.traffic.total().0, expected, 1e-12);
    }
    assert_warns(&rate("traffic_gb", "2"), "\"gb\" was read as bits a second");
    for traffic in [
        "from,to,bytes\nKöln,Ulm,5",
        "from,to,traffic\nKöln,Ulm,5 TB",
        "from,to,Volume (GiB)\nKöln,Ulm,5",
        "Traffic (GB),Köln,Ulm\nKöln,,1\nUlm,2,",
    ] {
        assert_refused(&[tables::LINKS, traffic], "is an amount, not a rate");
    }
}

#[test]
fn samples_over_time_do_not_add_up() {
    let opened = open(&[tables::LINKS, SAMPLES]);
    assert_eq!((opened.plan.traffic.len(), opened.plan.traffic.total()), (2, BitRate(6e6)));
    let undated = open(&[tables::LINKS, &SAMPLES.replace("Date,", "").replace("2026-01-05,", "")]);
    assert_eq!(undated.plan.traffic, opened.plan.traffic);
    assert_warns(&undated, "the most traffic in all: 9");
    assert_warns(&opened, "read as UTC");
    // A date on which each demand was last changed is no series.
    let dated = open(&[tables::LINKS, "updated,from,to,rate_bps\n2026-01-05,Köln,Ulm,3\n2025-03-01,Ulm,Bonn,4"]);
    assert_eq!(dated.plan.traffic.total(), BitRate(7.0));
}

#[test]
fn no_gap_is_filled_in_silence() {
    assert_warns(&open(&[tables::LINKS, "Mb/s,Köln,Ulm\nKöln,,n/a\nUlm,2,"]), "unknown cell as zero, on line 2");
    for opened in in_every_format(&["metric"], &[&["10"], &["n/a"]]) {
        assert_warns(&opened, "weight");
    }
    let json = r#"{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2}], "graph": {"demands": {"1": {"2": null}}}}"#;
    assert_warns(&open(&[json]), "1 demand without a rate");
    assert_refused(&["from,to\nA,n/a"], "the \"to\" cell is empty");
}

fn with(conventions: Conventions, text: &[u8]) -> Opened {
    let sources = Source::from_bytes(Path::new("0.txt"), text, None, conventions.encoding).unwrap();
    Import { sources, conventions, ..Import::default() }.run().unwrap()
}

#[test]
fn opposite_rows_are_directions_unless_someone_says_otherwise() {
    let both_ways = "from,to,capacity_mbps,metric\nA,B,10,1\nA,B,100,2\nB,A,100,3\nB,A,10,4\n";
    let paired = open(&[both_ways]);
    assert_eq!(links(&paired.plan), [("A B".into(), [10.0; 2], [1.0, 4.0]), ("A B".into(), [100.0; 2], [2.0, 3.0])]);
    assert_warns(&paired, "--rows links");
    let rows = |rows, text: &str| {
        with(Conventions { rows: Some(rows), ..Conventions::default() }, text.as_bytes()).plan.links.len()
    };
    assert_eq!((rows(Rows::Links, both_ways), rows(Rows::Directions, &format!("{both_ways}B,C,1,1"))), (4, 3));

    let gephi = |kind: &str| open(&[&format!("Source,Target,Type\n1,2,{kind}\n2,1,{kind}")]).plan.links.len();
    assert_eq!(["Undirected", "Directed"].map(gephi), [2, 1]);
    let gml = |said: &str| {
        format!("graph [ {said} node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] edge [ source 2 target 1 ] ]")
    };
    assert_eq!(["", "directed 0", "directed 1"].map(|said| open(&[&gml(said)]).plan.links.len()), [1, 2, 1]);
    assert_eq!(rows(Rows::Directions, &gml("directed 0")), 1);
}

#[test]
fn our_own_parallel_links_are_never_taken_for_directions() {
    let mut plan = open(&["from,to,capacity_bps\nA,B,5"]).plan;
    plan.apply(Edit::AddLink(Link::new(SiteId(1), SiteId(0), BitRate(5.0)))).unwrap();
    let table = table_files::write(&plan, TableKind::Links, ',').unwrap();
    let graphml = crate::formats::graphml::write(&plan, &mut Vec::new()).unwrap();
    for text in [table, graphml] {
        assert_eq!(open(&[&text]).plan.links, plan.links);
    }
}

#[test]
fn degrees_are_told_from_a_drawing_aloud() {
    let json =
        |first: &str| format!(r#"{{"nodes": [{{"id": 1, {first}}}, {{"id": 2, "x": 0.9, "y": 0.3}}], "links": []}}"#);
    for (first, surface) in
        [(r#""x": 7.5, "y": 46.9"#, Surface::Geographic), (r#""x": -0.5, "y": 1.0"#, Surface::Schematic)]
    {
        let opened = open(&[&json(first)]);
        assert_eq!(opened.plan.surface, surface);
        assert_warns(&opened, "--positions");
    }
    let diagram = Conventions { coordinates: Some(crate::formats::Coordinates::Diagram), ..Conventions::default() };
    assert_eq!(with(diagram, json(r#""x": 7.5, "y": 46.9"#).as_bytes()).plan.surface, Surface::Schematic);
}

#[test]
fn code_pages_are_recognized_named_and_can_be_overruled() {
    use encoding_rs::{EUC_KR, GBK, KOI8_R, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
    for (code_page, names) in [
        (WINDOWS_1251, ["Москва", "Казань", "Пермь"]),
        (GBK, ["北京", "上海", "广州"]),
        (SHIFT_JIS, ["東京", "大阪", "名古屋"]),
        (EUC_KR, ["서울", "부산", "대구"]),
        (WINDOWS_1250, ["Łódź", "Gdańsk", "Wrocław"]),
        (WINDOWS_1252, ["Genève", "Zürich", "Málaga"]),
        (WINDOWS_1252, ["Köln", "Liège", "Nîmes"]),
        (WINDOWS_1252, ["Århus", "Tromsø", "São Paulo"]),
    ] {
        let [a, b, c] = names;
        let [links, traffic] = [format!("from,to\n{a},{b}\n{b},{c}\n"), format!("from,to,rate_bps\n{a},{c},1\n")]
            .map(|text| code_page.encode(&text).0.into_owned());
        let opened = try_open(&[&links, &traffic]).unwrap();
        assert_eq!(opened.plan.sites.values().map(|site| site.name.as_str()).collect::<Vec<_>>(), names);
        assert_warns(&opened, &code_page.name().replace("windows", "Windows"));
    }
    let koi = Conventions { encoding: Some(KOI8_R), ..Conventions::default() };
    assert_eq!(with(koi, &KOI8_R.encode("from,to\nA,Б").0).plan.site_name(SiteId(1)), "Б");
    let declared = "<?xml version=\"1.0\" encoding=\"KOI8-R\"?><graphml><graph><node id=\"Б\"/></graph></graphml>";
    assert_eq!(try_open(&[&KOI8_R.encode(declared).0]).unwrap().plan.site_name(SiteId(0)), "Б");
}
