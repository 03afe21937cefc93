//! Traffic over time, in the shapes and with the times that it comes in, and what becomes of it in a plan.

use super::{Import, Opened, Source, assert_refused, assert_warns, open};
use crate::formats::tables::{self, TableKind};
use crate::formats::{Conventions, Error};
use crate::plan::{Edit, MeasurementEdit, Plan, ScenarioEdit, TrafficBasis};
use crate::testing::{MONDAY, pair, plan};
use crate::units::{BitRate, DateOrder, HOUR, Time, Zone};
use std::fmt::Write;
use std::path::Path;

pub(super) const TRIANGLE: &str = "from,to,capacity_mbps\nA,B,100\nB,C,100\nA,C,10\n";
pub(super) const LONG: &str = "time,from,to,rate_mbps\n\
    2024-01-01T00:00:00Z,A,B,10\n2024-01-01T00:00:00Z,A,C,1\n2024-01-01T01:00:00Z,A,B,5\n2024-01-01T01:00:00Z,A,C,3\n\
    2024-01-01T02:00:00Z,A,B,20\n2024-01-01T02:00:00Z,A,C,0\n";
pub(super) const WIDE: &str = "time,A>B (Mb/s),A>C (kb/s)\n1704067200,10,1000\n1704070800,5,3000\n1704074400,20,0\n";
pub(super) const ACROSS: &str =
    "from,to,unit,2024-01-01 00:00,2024-01-01 01:00,2024-01-01 02:00\nA,B,Mb/s,10,5,20\nA,C,kb/s,1000,3000,0\n";
/// Both tracks are 0, a gap, 3 Mb/s and 200 b/s.
pub(super) const SAVED: &str = r#"(
    sites: [(name: "A", growth: 0.5), (name: "B")], links: [(from: "A", to: "B", capacity: "10M")],
    series_times: [(from: "2024-01-01T00:00:00Z", step_s: 3600, count: 4)],
    series: [(from: "A", to: "B", samples: "AAEOoAY")],
    counter_times: [(from: "2024-01-01T00:00:00Z", step_s: 3600, count: 4)],
    counters: [(to: "A", same_as: 1)],
    measurements: (plan_on: Busiest("2024-01-01T02:00:00Z"), zone: "Europe/Berlin", maintenance: (links: [1])),
)"#;

pub(super) fn named(files: &[(&str, &str)], conventions: Conventions) -> Result<Opened, Error> {
    let source = |(name, text): &(&str, &str)| Source::from_bytes(Path::new(name), text.as_bytes(), None, None);
    let sources = [("links.csv", TRIANGLE)].iter().chain(files).map(source).collect::<Result<Vec<_>, _>>()?;
    Import { conventions, ..Import::of_sources(sources.concat()) }.run()
}

/// In Mb/s.
fn track(plan: &Plan, from: &str, to: &str) -> Vec<Option<f64>> {
    plan.series().unwrap().tracks()[&pair(plan, from, to)].iter().map(|rate| Some(rate? / 1e6)).collect()
}

fn times(plan: &Plan) -> Vec<String> {
    plan.series().unwrap().times().iter().map(Time::to_string).collect()
}

/// One demand, whose rate counts the rows in Mb/s.
fn at_times(times: &[&str]) -> String {
    let rows = (1..).zip(times).map(|(rate, time)| format!("{time},A,B,{rate}\n"));
    format!("time,from,to,rate_mbps\n{}", rows.collect::<String>())
}

fn sndlib(time: &str, demands: &[(&str, f64)]) -> String {
    let demand = |(to, rate): &(&str, f64)| {
        format!(
            "<demand id=\"A_{to}\"><source>A</source><target>{to}</target><demandValue>{rate}</demandValue></demand>"
        )
    };
    format!(
        "<?xml version=\"1.0\"?><network xmlns=\"http://sndlib.zib.de/network\" version=\"1.0\">\
         <meta><granularity>1h</granularity><time>{time}</time><unit>MBITPERSEC</unit></meta>\
         <networkStructure><nodes><node id=\"A\"/><node id=\"B\"/><node id=\"C\"/></nodes><links/></networkStructure>\
         <demands>{}</demands></network>",
        demands.iter().map(demand).collect::<String>()
    )
}

#[test]
fn every_shape_gives_one_series_and_the_interval_with_the_highest_peak() {
    let expected = open(&[TRIANGLE, LONG]).plan;
    assert_eq!(track(&expected, "A", "C"), [1.0, 3.0, 0.0].map(Some));
    // The last has most traffic, but the second fills the slow link most.
    assert_eq!(expected.measurements.basis, TrafficBasis::Busiest(Time(MONDAY.0 + HOUR)));
    assert_eq!(expected.traffic.total(), BitRate(8e6));

    let newest_first =
        "Time;A -> B;A -> C;Total\n45292,083333;20 Mb/s;0;20\n45292,041667;5 Mb/s;3 Mb/s;8\n45292;10 Mb/s;1 Mb/s;11";
    let date_and_clock = "Date,Time,A to B (Mb/s),A to C (Mb/s)\n1 Jan 2024,12:00 AM,10,1\n1 Jan 2024,1:00 AM,5,3\n1 Jan 2024,2:00 AM,20,0";
    let written = tables::write_series(&expected, '\t').unwrap();
    let matrices = [
        sndlib("20240101-0200", &[("B", 20.0)]),
        sndlib("20240101-0000", &[("B", 10.0), ("C", 1.0)]),
        sndlib("20240101-0100", &[("B", 5.0), ("C", 3.0)]),
    ];
    let shapes: [&[(&str, &str)]; 9] = [
        &[("t.csv", WIDE)],
        &[("t.csv", ACROSS)],
        &[("t.csv", ",A>C (Mb/s),A>B (Mb/s),time\n0,1,10,1704067200\n1,3,5,1704070800\n2,0,20,1704074400")],
        &[("t.csv", newest_first)],
        &[("t.csv", date_and_clock)],
        &[("t.tsv", &written)],
        &[("a.xml", &matrices[0]), ("b.xml", &matrices[1]), ("c.xml", &matrices[2])],
        &[("a.csv", WIDE), ("again.csv", LONG.split("2024-01-01T02").next().unwrap())],
        &[
            ("tm-2024-01-01T00-00.csv", "from,to,rate_mbps\nA,B,10\nA,C,1"),
            ("tm-2024-01-01T01-00.csv", "from,to,rate_mbps\nA,B,5\nA,C,3"),
            ("tm-2024-01-01T02-00.csv", "from,to,rate_mbps\nA,B,20"),
        ],
    ];
    for files in shapes {
        let found = named(files, Conventions::default()).unwrap().plan;
        assert_eq!((found.series(), &found.traffic), (expected.series(), &expected.traffic), "{files:?}");
    }
}

#[test]
fn what_makes_no_series_is_refused_with_its_place() {
    assert_refused(
        &[TRIANGLE, &LONG.replace("2024-01-01T01:00:00Z,A,C", "noon,A,C")],
        "line 5: \"noon\" is not a time",
    );
    assert_refused(&[TRIANGLE, &LONG.replace("01:00:00Z", "01:00")], "line 4: \"2024-01-01T01:00\" has no time zone");
    assert_refused(&[TRIANGLE, &WIDE.replace("A>C", "A>D")], "line 1: there is no site \"D\"");
    assert_refused(&[TRIANGLE, &WIDE.replace(",10,", ",ten,")], "line 2: in column");
    assert_refused(&[TRIANGLE, "from,to,rate_mbps\nA,B,1", "from,to,rate_mbps\nA,B,2"], "1.txt");
    let as_network = Source::from_bytes(Path::new("0.txt"), WIDE.as_bytes(), Some(TableKind::Links), None).unwrap();
    assert!(Import::of_sources(as_network).run().err().unwrap().to_string().contains("holds traffic"));
    assert_refused(&[&SAVED.replace("AAEOoAY", "AAEOoA")], "line 4");
    assert_refused(&[&SAVED.replacen("count: 4", "count: 4000000000", 1)], "line 3");
}

#[test]
fn a_number_that_could_be_a_time_makes_no_series_by_itself() {
    for capacity in ["50000", "100000000", "1000000000000"] {
        let tariff = format!("capacity_bps,fixed_cost,cost_per_km\n{capacity},850,0.35\n");
        assert_eq!(TableKind::of(&tariff), Ok(Some(TableKind::Tariff)));
    }
    assert_ne!(TableKind::of("id,x_km,y_km\n50667,50.9,6.9\n"), Ok(Some(TableKind::Traffic)));
    assert_eq!(TableKind::of("from_id,to_id,capacity_bps\n50667,53111,1e9\n"), Ok(Some(TableKind::Links)));
}

#[test]
fn day_and_month_are_asked_for_unless_one_order_is_impossible() {
    let doubtful = at_times(&["01/03/2024 00:00", "02/03/2024 00:00"]);
    assert_refused(&[TRIANGLE, &doubtful], "line 2: in \"01/03/2024 00:00\" either number could be the month");
    for (order, second) in [(DateOrder::DayFirst, "2024-03-02"), (DateOrder::MonthFirst, "2024-02-03")] {
        let found = named(&[("t.csv", &doubtful)], Conventions { dates: Some(order), ..Conventions::default() });
        assert!(times(&found.unwrap().plan)[1].starts_with(second));
    }
    let settled = open(&[TRIANGLE, &at_times(&["03/12/2024", "03/13/2024"])]);
    assert_eq!(times(&settled.plan)[0], "2024-03-12T00:00:00Z");
    assert_refused(&[TRIANGLE, &at_times(&["13/03/2024", "03/14/2024"])], "line 3");
}

#[test]
fn the_hour_that_repeats_is_kept_apart() {
    let clocks = ["01:30", "02:00", "02:30", "02:00", "02:30", "03:00"].map(|clock| format!("2024-10-27 {clock}"));
    let table = at_times(&clocks.each_ref().map(String::as_str));
    let berlin = Conventions { zone: Some(Zone::parse("Europe/Berlin").unwrap()), ..Conventions::default() };
    let guessed = open(&[TRIANGLE, &table]);
    assert_warns(&guessed, "an hour comes twice as it does in Europe/Berlin");
    let backwards: Vec<&str> = table.lines().take(1).chain(table.lines().rev().take(6)).collect();
    for found in [
        guessed,
        named(&[("t.csv", &table)], berlin).unwrap(),
        named(&[("t.csv", &backwards.join("\n"))], berlin).unwrap(),
    ] {
        assert_eq!(track(&found.plan, "A", "B"), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0].map(Some));
        assert_eq!([&times(&found.plan)[0], &times(&found.plan)[5]], ["2024-10-26T23:30:00Z", "2024-10-27T02:00:00Z"]);
    }

    let in_june = open(&[TRIANGLE, &table.replace("-10-", "-06-")]);
    assert_eq!(track(&in_june.plan, "A", "B"), [1.0, 4.0, 5.0, 6.0].map(Some));
    assert_warns(&in_june, "They were not added up");
    let skipped = named(&[("t.csv", &at_times(&["2024-03-31 01:30", "2024-03-31 02:30"]))], berlin);
    assert!(skipped.err().unwrap().to_string().contains("line 3: the clocks of Europe/Berlin skip"));
}

#[test]
fn a_gap_is_never_zero_traffic() {
    let without_row = LONG.replace("2024-01-01T01:00:00Z,A,B,5\n", "");
    for table in
        [&without_row, &LONG.replace("A,B,5", "A,B,"), &WIDE.replace(",5,", ",NaN,"), &WIDE.replace(",5,", ",null,")]
    {
        let opened = open(&[TRIANGLE, table]);
        assert_eq!(track(&opened.plan, "A", "B"), [Some(10.0), None, Some(20.0)], "{table}");
        assert_eq!(opened.plan.series().unwrap().whole(), [0, 2]);
        assert_warns(&opened, "lacks 1 sample");
    }
    let as_zero = named(&[("t.csv", &without_row)], Conventions { absent_is_zero: true, ..Conventions::default() });
    assert_eq!(track(&as_zero.unwrap().plan, "A", "B")[1], Some(0.0));

    // A small demand's gap does not cost the whole interval.
    let small = open(&[TRIANGLE, &WIDE.replace(",3000", ",")]).plan;
    assert_eq!(small.in_interval(1).traffic.get(pair(&small, "A", "C")), BitRate(0.5e6));
    assert_eq!((small.series().unwrap().whole().len(), track(&small, "A", "C")[1]), (3, None));

    let hours = ["00", "01", "02", "05"].map(|hour| format!("2024-01-01T{hour}:00Z"));
    let opened = open(&[TRIANGLE, &at_times(&hours.each_ref().map(String::as_str))]);
    assert_warns(&opened, "1 gap, from Mon 2024-01-01 03:00 UTC");
    assert_eq!(opened.plan.series().unwrap().interval_at(Time(MONDAY.0 + 4 * HOUR)), None);
}

#[test]
fn a_poller_that_takes_its_time_still_gives_whole_intervals() {
    let mut table = "timestamp,src,dst,bps\n".to_owned();
    for round in 0..12 {
        for (to, lag) in [("B", 2), ("C", 47)] {
            writeln!(table, "{},A,{to},1e6", MONDAY.0 + 300 * round + lag + round % 3).unwrap();
        }
    }
    let opened = open(&[TRIANGLE, &table]);
    assert_warns(&opened, "put into intervals of 5 min");
    assert_eq!(["B", "C"].map(|to| track(&opened.plan, "A", to)), [[Some(1.0); 12]; 2]);
}

#[test]
fn a_table_too_large_to_hold_is_read_to_its_end_and_one_past_the_limit_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let network = folder.path().join("links.csv");
    std::fs::write(&network, TRIANGLE).unwrap();
    let open = |text: &str| {
        let traffic = [folder.path().join("traffic.csv")];
        std::fs::write(&traffic[0], text).unwrap();
        Import::of_files(&network, &[(&traffic, TableKind::Traffic)], Conventions::default())?.run()
    };
    let rows = |rows: i64, remark: &str| -> String {
        (0..rows).map(|row| format!("{},{row},1,{remark}\n", MONDAY.0 + 60 * row)).collect()
    };
    let header = "time,A>B (Mb/s),A>C (Mb/s),remark\n";
    let table = header.to_owned() + &rows(9000, &"x".repeat(2000));
    assert_eq!(track(&open(&table).unwrap().plan, "A", "B"), Vec::from_iter((0..9000).map(f64::from).map(Some)));
    assert!(open(&table.replace(",8998,", ",?!,")).err().unwrap().to_string().contains("line 9000"));
    let too_long = open(&(header.to_owned() + &rows(200_001, &"x".repeat(70)))).err().unwrap().to_string();
    assert!(too_long.contains("200,000 intervals"), "{too_long}");
}

#[test]
fn a_saved_series_reads_as_written() {
    let plan = plan(SAVED);
    assert_eq!(track(&plan, "A", "B"), [Some(0.0), None, Some(3.0), Some(0.0002)]);
    assert_eq!((plan.traffic.total().0, plan.traffic_label().unwrap().as_str()), (3e6, "Mon 2024-01-01 03:00 CET"));
}

#[test]
fn the_series_follows_its_sites_and_outlives_edits_of_the_matrix() {
    let start = open(&[TRIANGLE, LONG]).plan;
    let saved = |plan: &Plan| crate::testing::plan(&plan.to_ron().unwrap());
    let [to_b, to_c] = ["B", "C"].map(|to| pair(&start, "A", to));
    let renamed = saved(&start.edited(Edit::SetSite(to_b.to, start.sites[&to_b.to].renamed("Bonn"))).unwrap());
    assert_eq!(track(&renamed, "A", "Bonn"), track(&start, "A", "B"));

    let without = saved(&start.edited(Edit::Remove { sites: [to_b.to].into(), links: [].into() }).unwrap());
    assert_eq!((without.series().unwrap().tracks().len(), track(&without, "A", "C")), (1, track(&start, "A", "C")));

    for edit in [Edit::SetDemands(vec![(to_c, BitRate(7.0))]), Edit::SetTraffic(start.traffic.scaled(2.0))] {
        let edited = start.edited(edit).unwrap();
        let reopened = saved(&edited);
        assert_eq!((reopened.series(), &reopened.traffic), (start.series(), &edited.traffic));
        assert!(reopened.traffic_label().unwrap().contains("an edited matrix"));
        let back = reopened.edited(MeasurementEdit::PlanOn(start.measurements.basis).into()).unwrap();
        assert_eq!(back.traffic, start.traffic);
    }

    let one_matrix = Source::from_bytes(Path::new("0.txt"), b"from,to,rate_bps\nB,A,1", None, None).unwrap();
    let replaced = Import { into: start.clone(), ..Import::of_sources(one_matrix) }.run().unwrap().plan;
    assert_eq!((replaced.series(), replaced.traffic.total().0), (start.series(), 1.0));
    let newer =
        Source::from_bytes(Path::new("0.txt"), TRIANGLE.replace(",10\n", ",40\n").as_bytes(), None, None).unwrap();
    let refreshed = Import { into: start.clone(), ..Import::of_sources(newer) }.refresh().unwrap().0.plan;
    assert_eq!((refreshed.series(), refreshed.measurements.basis), (start.series(), start.measurements.basis));

    let branched = start.edited(Edit::Scenarios(ScenarioEdit::Branch)).unwrap();
    assert_eq!(branched.to_ron().unwrap().matches("samples:").count(), 2);
    assert_eq!(saved(&branched).scenarios.kept_baseline().unwrap().series(), start.series());
}
