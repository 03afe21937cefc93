//! Counters, as monitoring systems export them.

use super::series::{TRIANGLE, named};
use super::{Opened, assert_refused, assert_warns, open};
use crate::formats::Conventions;
use crate::report::counters::name;

pub(super) const INTERFACES: &str = "Timestamp,Device,Interface,Neighbor,In (Mb/s),Out (Mb/s)\n\
    2024-01-01T00:00Z,A,et-0/0/1,B,4,30\n2024-01-01T00:00Z,A,et-0/0/2,,32,4\n\
    2024-01-01T00:05Z,A,et-0/0/1,B,-1,20\n2024-01-01T00:05Z,A,et-0/0/2,,25,n/a\n";

/// In Mb/s, with a dash for a gap.
fn readings(opened: &Opened) -> Vec<String> {
    let show = |rate: Option<f64>| rate.map_or("-".into(), |rate| format!("{}", rate.round() / 1e6));
    let tracks = opened.plan.measurements.counters.as_ref().unwrap().tracks().iter();
    let line = |(counter, rates): (_, Vec<String>)| format!("{}: {}", name(&opened.plan, counter), rates.join(" "));
    tracks.map(|(counter, track)| (*counter, track.iter().map(show).collect())).map(line).collect()
}

#[test]
fn in_and_out_are_the_two_directions_and_a_missed_sample_is_a_gap() {
    let opened = open(&[TRIANGLE, INTERFACES]);
    assert_eq!(
        readings(&opened),
        ["A → B: 30 20", "B → A as counted at A: 4 -", "entering at A: 32 25", "leaving at A: 4 -"]
    );
    assert_warns(&opened, "negative counter as missing, on line 4");
}

#[test]
fn an_empty_end_is_the_outside() {
    let opened = open(&[TRIANGLE, "from,to,rate_bps\nA,B,3e6\n,A,5e6\nB,,0\n"]);
    assert_eq!(readings(&opened), ["A → B: 3", "entering at A: 5", "leaving at B: 0"]);
    assert!(opened.plan.measurements.counters.as_ref().unwrap().times().is_empty());
}

#[test]
fn shares_are_of_the_ports_speed_or_else_of_the_links_capacity() {
    for table in [
        "device,neighbor,in %,out %\nA,C,5,40",
        "device,neighbor,in,out\nA,C,5%,40 %",
        "device,neighbor,in_util,out_util\nA,C,0.05,0.4",
        "device,neighbor,in_util,out_util\nA,C,5,40",
        "device,neighbor,speed_mbps,in %,out %\nA,C,100,0.5,4",
    ] {
        assert_eq!(readings(&open(&[TRIANGLE, table])), ["A → C: 4", "C → A as counted at A: 0.5"], "{table}");
    }
    assert_warns(&open(&[TRIANGLE, "device,neighbor,in_util,out_util\nA,C,0.05,0.4"]), "where 1 is full");
    assert_refused(&[TRIANGLE, "device,neighbor,in %,out %\nA,C,5,40\nA,,1,1"], "line 3");
}

#[test]
fn the_ports_of_a_bundle_add_up_unless_one_is_missing() {
    let port = |minute: u32, port: u32| format!("2024-01-01T00:0{minute}Z,A,ae0.{port},B,1,{port}\n");
    let rows = [port(0, 1), port(0, 2), port(1, 1), port(2, 1), port(2, 2)].concat();
    let table = format!("time,device,interface,neighbor,in_mbps,out_mbps\n{rows}");
    let opened = named(&[("c.csv", &table)], Conventions::default()).unwrap();
    assert_eq!(readings(&opened)[0], "A → B: 3 - 3");
    assert_warns(&opened, "added up as its parts");
}

#[test]
fn what_is_no_rate_or_on_no_link_is_said() {
    assert_refused(&[TRIANGLE, "device,neighbor,ifHCInOctets,ifHCOutOctets\nA,B,9912734,1823761"], "Octets");
    assert_refused(&[TRIANGLE, "device,neighbor,in_bps,out_bps\nA,B,1,2\nA,Z,1,2"], "line 3: there is no site \"Z\"");
    let opened = open(&["from,to,capacity_mbps\nA,B,1\nB,C,1", "device,neighbor,in_bps,out_bps\nA,B,1,2\nA,C,1,2"]);
    assert_warns(&opened, "Left out 2 counters between sites that the plan does not link");
}
