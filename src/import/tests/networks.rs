//! REPETITA and SNDlib, and what is assumed where they are silent.

use super::{assert_refused, assert_warns, open};
use crate::plan::{LinkId, Surface};
use crate::testing::{assert_close, in_force, pair};
use crate::units::{BitRate, Money, Seconds};

pub(super) const GRAPH: &str = "NODES 3\nlabel x y\nA 0.0 0.0\nB 0.0 0.0\nA 0.0 0.0\n\nEDGES 5\nlabel src dest weight bw delay\n\
    e0 0 1 10 1000 500\ne1 1 2 1 4000 700\ne2 1 0 20 2000 600\ne3 2 1 1 4000 700\ne4 0 1 5 1000 500\n";
pub(super) const DEMANDS: &str = "DEMANDS 3\nlabel src dest bw\nd0 0 0 9\nd1 0 2 300\nd2 0 2 100\n";
pub(super) const SNDLIB: &str = "?SNDlib native format; type: network; version: 1.0
# network tiny
META (
  unit = KBITPERSEC
  origin = made up (for a test
)
NODES (
  A ( 6.5 50.5 )
  B ( 8.5 50.5 )
  C
)
LINKS (
  L1 ( A B ) 100.00 0.00 0.00 0.00 ( 50.00 7.00 )
  L2 ( B C ) 0.00 0.00 0.00 0.00 ( 10.00 2.00 40.00 5.00 )
)
DEMANDS (
  D1 ( A C ) 1 50.00 UNLIMITED
)
ADMISSIBLE_PATHS (
  D1 (
    P_0 ( L1 L2 )
  )
)
";

#[test]
fn repetita_edges_pair_up_and_keep_their_directions() {
    let opened = open(&[GRAPH, DEMANDS]);
    let plan = &opened.plan;
    let first = plan.links[&LinkId(0)].directions.map(|way| (way.capacity, way.weight, way.delay));
    assert_eq!(first, [(BitRate(1e6), 10.0, Some(Seconds(5e-4))), (BitRate(2e6), 20.0, Some(Seconds(6e-4)))]);
    assert_eq!(
        (plan.links.len(), plan.traffic.len(), plan.traffic.get(pair(plan, "A", "A (2)"))),
        (3, 1, BitRate(4e5))
    );
    for warning in
        ["1 one-way edge", "1 demand from a site to itself (9 kb/s)", "1 repeated demand", "names repeat: A (2)"]
    {
        assert_warns(&opened, warning);
    }
    assert_refused(
        &[&GRAPH[..GRAPH.find("e4").unwrap()]],
        "0.txt, line 7: the file is cut off after 4 of these 5 EDGES",
    );
    assert_refused(&[GRAPH, &DEMANDS.replace("0 2 300", "0 3 300")], "1.txt, line 4: there is no node 3");
    assert_refused(&[&GRAPH.replace("4000", "-4000")], "line 10: the bandwidth -4000 is negative");
}

#[test]
fn sndlib_modules_size_and_price_the_links() {
    let opened = open(&[SNDLIB]);
    let plan = &opened.plan;
    assert_eq!((plan.surface, plan.traffic.get(pair(plan, "C", "A"))), (Surface::Geographic, BitRate(5e4)));
    // 50 kb/s at 70 % takes two modules of 40.
    let links: Vec<_> = plan.links.values().map(|link| (link.capacity(), plan.monthly_cost(link))).collect();
    assert_eq!(links, [(BitRate(1e5), Some(Money(14.0))), (BitRate(8e4), Some(Money(10.0)))]);
    for warning in ["applied in both directions", "Put 1 site without a position", "No capacity was given for 1 link"] {
        assert_warns(&opened, warning);
    }
    assert_refused(&[&SNDLIB[..SNDLIB.find("  L2").unwrap()]], "line 12: the LINKS section is cut off");
    assert_refused(&[&SNDLIB.replace("D1 ( A C )", "D1 ( A Q )")], "line 17: there is no site \"Q\"");
}

#[test]
fn sndlib_links_listed_both_ways_are_one_link() {
    let twins = SNDLIB.replace("LINKS (\n", "LINKS (\n  R1 ( B A ) 60 0 0 0 ( )\n  R2 ( C B ) 0 0 0 0 ( )\n");
    let opened = open(&[&twins]);
    assert_eq!(opened.plan.links.len(), 2);
    assert_eq!(opened.plan.links[&LinkId(0)].directions.map(|way| way.capacity.0), [1e5, 6e4]);
    assert_warns(&opened, "paired into 2 full-duplex links");
}

#[test]
fn a_bare_list_of_links_opens_alive_and_legible() {
    const SIDE: usize = 7;
    let neighbours =
        |at: usize| [(at % SIDE + 1 < SIDE).then_some(at + 1), (at + SIDE < SIDE * SIDE).then_some(at + SIDE)];
    let rows = (0..SIDE * SIDE)
        .flat_map(|at| neighbours(at).into_iter().flatten().map(move |other| format!("n{at},n{other}\n")));
    let opened = open(&[&format!("from,to\nisland,islet\n{}", rows.collect::<String>())]);
    assert_warns(&opened, "1 Gb/s was assumed");
    assert_warns(&opened, "gravity traffic");
    let (plan, performance) = (&opened.plan, in_force(&opened.plan));
    assert_close(performance.peak(), 0.7, 1e-9);
    assert!(performance.unrouted.is_empty() && performance.delay.unwrap().propagation.0 == 0.0);

    let apart = |a, b| Surface::Kilometres.distance(plan.sites[a].position, plan.sites[b].position).unwrap().0;
    let longest_link = plan.links.values().map(|link| apart(&link.ends[0], &link.ends[1])).fold(0.0, f64::max);
    let distances: Vec<f64> =
        plan.sites.keys().flat_map(|a| plan.sites.keys().filter(move |b| a < *b).map(move |b| apart(a, b))).collect();
    assert!(distances.iter().all(|distance| *distance > longest_link / 6.0), "sites must not crowd");
    assert!(distances.iter().any(|distance| *distance > longest_link * 4.0), "a grid must not fold");
}
