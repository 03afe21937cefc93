//! Routers' databases. The samples are made up in each vendor's form; `tests/kneepoint/routers.rs` has real ones.

use super::{assert_refused, assert_warns, links, open, site};
use crate::plan::{Drain, Plan};
use crate::units::Seconds;

/// All samples are this network: r1 and r2 have two lines, r1, r2 and r3 share a LAN, and r3 is drained.
pub(super) const CISCO_ISIS: &str = "r1#show isis database verbose
IS-IS Level-2 Link State Database:
LSPID      LSP Seq Num  LSP Checksum  LSP Holdtime/Rcvd  ATT/P/OL
r1.00-00 * 0x00000004   0x271B        872/*              0/0/0
  Hostname: r1
  Metric: 10         IS-Extended r2.00
    Interface IP Address: 10.0.1.1
    Physical BW: 10000000 kbits/sec
    Link Average Delay: 1500 us
  Metric: 20         IS-Extended r2.00
    Interface IP Address: 10.0.2.1
    Physical BW: 1000000 kbits/sec
  Metric: 10         IS r2.00
  Metric: 77         IS (MT-IPv6) r3.00
r1.00-01 * 0x00000001   0x1111        872/*              0/0/0
  Metric: 5          IS-Extended r1.02
    Physical BW: 100000 kbits/sec
r1.02-00 * 0x00000001   0x1111        872/*              0/0/0
  Metric: 0          IS-Extended r1.00
  Metric: 0          IS-Extended r2.00
  Metric: 0          IS-Extended r3.00
r2.00-00   0x00000004   0x271B        872/1200           0/0/0
  Metric: 21         IS-Extended r1.00
    Interface IP Address: 10.0.2.2
  Metric: 11         IS-Extended r1.00
    Interface IP Address: 10.0.1.2
  Metric: 6          IS-Extended r1.02
    Physical BW: 100000 kbits/sec
r3.00-00   0x00000004   0x271B        872/1200           0/0/1
  Metric: 7          IS-Extended r1.02
    Physical BW: 100000 kbits/sec
";
pub(super) const JUNOS_ISIS: &str = "{master}
me@r1> show isis database extensive
IS-IS level 2 link-state database:
r1.00-00 Sequence: 0x5, Checksum: 0x4c04, Lifetime: 3182 secs
   IS neighbor: r2.00    Metric:   10
  TLVs:
    IS extended neighbor: r2.00, Metric: default 10
      IP address: 10.0.1.1
      Maximum bandwidth: 10Gbps
      Unidirectional link delay: 1500
    IS extended neighbor: r2.00, Metric: default 20
      IP address: 10.0.2.1
      Maximum bandwidth: 1000Mbps
    IS extended neighbor: r1.02, Metric: default 5
      Maximum bandwidth: 100Mbps
r1.02-00 Sequence: 0x5, Checksum: 0x4c04, Lifetime: 3182 secs
   IS neighbor: r1.00    Metric:   0
   IS neighbor: r2.00    Metric:   0
   IS neighbor: r3.00    Metric:   0
r2.00-00 Sequence: 0x5, Checksum: 0x4c04, Lifetime: 3182 secs
   IPV6 Unicast IS neighbor: r3.00    Metric:   10
    IS extended neighbor: r1.00, Metric: default 21
      IP address: 10.0.2.2
    IS extended neighbor: r1.00, Metric: default 11
      IP address: 10.0.1.2
    IS extended neighbor: r1.02, Metric: default 6
      Maximum bandwidth: 100Mbps
r3.00-00 Sequence: 0x5, Checksum: 0x4c04, Lifetime: 3182 secs
    Checksum: 0x4c04, Sequence: 0x5, Attributes: 0x7 <L1 L2 Overload>
    IS extended neighbor: r1.02, Metric: default 7
      Maximum bandwidth: 100Mbps
";
pub(super) const NOKIA_ISIS: &str = "Router Base ISIS Instance 0 Database
Displaying Level 2 database
LSP ID    : r1.00-00      Level     : L2
Sequence  : 0x5           Checksum  : 0xa194   Lifetime  : 3085
  TE IS Nbrs   :
    Nbr   : r2.00
    Default Metric  : 10
    IF Addr   : 10.0.1.1
    MaxLink BW: 9999999 kbps
    Delay     : 1500
    Nbr   : r2.00
    Default Metric  : 20
    IF Addr   : 10.0.2.1
    MaxLink BW: 1000000 kbps
    Nbr   : r1.02
    Default Metric  : 5
    MaxLink BW: 100000 kbps
  TE IP Reach   :
    Default Metric  : 4261412864
LSP ID    : r1.02-00      Level     : L2
  IS Neighbors  :
    Default Metric  : (I) 0
    Neighbor  : r1.00
    Default Metric  : (I) 0
    Neighbor  : r2.00
    Default Metric  : (I) 0
    Neighbor  : r3.00
LSP ID    : r2.00-00      Level     : L2
  TE IS Nbrs   :
    Nbr   : r1.00
    Default Metric  : 21
    IF Addr   : 10.0.2.2
    Nbr   : r1.00
    Default Metric  : 11
    IF Addr   : 10.0.1.2
    Nbr   : r1.02
    Default Metric  : 6
    MaxLink BW: 100000 kbps
  MT IS Nbrs   :
    Nbr   : r3.00
    Default Metric  : 6
LSP ID    : r3.00-00      Level     : L2
Attributes: L1L2 OV       Max Area  : 3
  TE IS Nbrs   :
    Nbr   : r1.02
    Default Metric  : 7
    MaxLink BW: 100000 kbps
";

/// Two routers with a line between them. The second has max-metric, and the third shares a LAN with both.
pub(super) const CISCO_OSPF: &str = "  OSPF Router with ID (1.1.1.1) (Process ID 1)
   Router Link States (Area 0)
  LS age: 5
  LS Type: Router Links
  Link State ID: 1.1.1.1
  Advertising Router: 1.1.1.1
  LS Seq Number: 80000002
  Number of Links: 2
    Link connected to: another Router (point-to-point)
     (Link ID) Neighboring Router ID: 2.2.2.2
     (Link Data) Router Interface address: 10.0.1.1
       TOS 0 Metrics: 10
    Link connected to: a Transit Network
     (Link ID) Designated Router address: 10.9.0.1
     (Link Data) Router Interface address: 10.9.0.1
       TOS 0 Metrics: 5
  LS Age: 5
  LS Type: Router Links
  Link State ID: 2.2.2.2
  Advertising Router: 2.2.2.2
    Link connected to: a Point-to-point Network
     (Link ID) Neighboring Router ID: 1.1.1.1
     (Link Data)  10.0.1.2
       TOS   0 Metric: 65535
    Link connected to: a Transit Network
     (Link ID) Designated Router address: 10.9.0.1
       TOS 0 Metrics: 65535
  LS age: 5
  LS Type: Router Links
  Link State ID: 3.3.3.3
  Advertising Router: 3.3.3.3
    Link connected to: a Transit Network
     (Link ID) Designated Router address: 10.9.0.1
       TOS 0 Metrics: 7
  LS age: MAXAGE(3600)
  LS Type: Router Links
  Link State ID: 4.4.4.4
  Advertising Router: 4.4.4.4
   Net Link States (Area 0.0.0.0)
  LS age: 5
  LS Type: Network Links
  Link State ID: 10.9.0.1 (address of Designated Router)
  Advertising Router: 1.1.1.1
	Attached Router: 1.1.1.1
	Attached Router: 2.2.2.2
	Attached Router: 3.3.3.3
   Type-10 Opaque Link Area Link States (Area 0)
  LS age: 5
  LS Type: Opaque Area Link
  Link State ID: 1.0.0.1
  Advertising Router: 1.1.1.1
    Link connected to Point-to-Point network
      Link ID : 2.2.2.2
      Interface Address : 10.0.1.1
      Maximum bandwidth : 1250000000
";
pub(super) const JUNOS_OSPF: &str = "    OSPF database, Area 0.0.0.0
 Type       ID               Adv Rtr           Seq      Age  Opt  Cksum  Len
Router  *1.1.1.1          1.1.1.1          0x80000002   352  0x22 0xa127  60
  bits 0x0, link count 2
  id 2.2.2.2, data 10.0.1.1, Type PointToPoint (1)
    Topology count: 0, Default metric: 10
  id 10.9.0.1, data 10.9.0.1, Type Transit (2)
    Topology count: 0, Default metric: 5
  Topology default (ID 0)
    Type: PointToPoint, Node ID: 2.2.2.2
      Metric: 10, Bidirectional
Router   2.2.2.2          2.2.2.2          0x80000002   352  0x22 0xa127  60
  id 1.1.1.1, data 10.0.1.2, Type PointToPoint (1)
    Topology count: 0, Default metric: 65535
  id 10.9.0.1, data 10.9.0.2, Type Transit (2)
    Topology count: 0, Default metric: 65535
Router   3.3.3.3          3.3.3.3          0x80000002   352  0x22 0xa127  60
  id 10.9.0.1, data 10.9.0.3, Type Transit (2)
    Topology count: 0, Default metric: 7
Network *10.9.0.1         1.1.1.1          0x80000002   352  0x22 0xa127  36
  attached router 1.1.1.1
  attached router 2.2.2.2
  attached router 3.3.3.3
OpaqArea*1.0.0.3          1.1.1.1          0x80000002   352  0x22 0xa127 136
  Link (2), length 112:
    LinkID (2), length 4:
      2.2.2.2
    LocIfAdr (3), length 4:
      10.0.1.1
    MaxBW (6), length 4:
      10Gbps
";
pub(super) const NOKIA_OSPF: &str = "Router LSA for Area 0.0.0.0
Area Id          : 0.0.0.0              Adv Router Id    : 1.1.1.1
Link State Id    : 1.1.1.1 (16843009)
LSA Type         : Router
Flags            : None                 Link Count       : 2
Link Type (1)    : Point To Point
Nbr Rtr Id (1)   : 2.2.2.2              I/F Address (1)  : 10.0.1.1
No of TOS (1)    : 0                    Metric-0 (1)     : 10
Link Type (2)    : Transit Network
DR Rtr Id (2)    : 10.9.0.1             I/F Address (2)  : 10.9.0.1
No of TOS (2)    : 0                    Metric-0 (2)     : 5
Router LSA for Area 0.0.0.0
Area Id          : 0.0.0.0              Adv Router Id    : 2.2.2.2
LSA Type         : Router
Link Type (1)    : Point To Point
Nbr Rtr Id (1)   : 1.1.1.1              I/F Address (1)  : 10.0.1.2
No of TOS (1)    : 0                    Metric-0 (1)     : 65535
Link Type (2)    : Transit Network
DR Rtr Id (2)    : 10.9.0.1             I/F Address (2)  : 10.9.0.2
No of TOS (2)    : 0                    Metric-0 (2)     : 65535
Router LSA for Area 0.0.0.0
Area Id          : 0.0.0.0              Adv Router Id    : 3.3.3.3
LSA Type         : Router
Link Type (1)    : Transit Network
DR Rtr Id (1)    : 10.9.0.1             I/F Address (1)  : 10.9.0.3
No of TOS (1)    : 0                    Metric-0 (1)     : 7
Network LSA for Area 0.0.0.0
Area Id          : 0.0.0.0              Adv Router Id    : 1.1.1.1
Link State Id    : 10.9.0.1 (168361985)
LSA Type         : Network
Router Id (1)    : 1.1.1.1              Router Id (2)    : 2.2.2.2
Router Id (3)    : 3.3.3.3
";

#[test]
fn every_vendors_isis_gives_the_same_network() {
    let expected = [
        ("r1 r2", 10e3, [10.0, 11.0]),
        ("r1 r2", 1e3, [20.0, 21.0]),
        ("r1 LAN r1.02", 100.0, [5.0, 1.0]),
        ("r2 LAN r1.02", 100.0, [6.0, 1.0]),
        ("r3 LAN r1.02", 100.0, [7.0, 1.0]),
    ];
    for text in [CISCO_ISIS, JUNOS_ISIS, NOKIA_ISIS] {
        let plan = open(&[text]).plan;
        assert_eq!(
            links(&plan),
            expected.map(|(ends, capacity, weights)| (ends.to_owned(), [capacity; 2], weights)),
            "{text}"
        );
        assert_eq!(["r2", "r3"].map(|name| site(&plan, name).drain), [None, Some(Drain::Overload)]);
        let first = plan.links.values().next().unwrap();
        assert_eq!(first.directions.map(|direction| direction.delay), [Some(Seconds(1.5e-3)); 2]);
        assert_eq!(first.addresses, ["10.0.1.1", "10.0.1.2"].map(|address| Some(address.to_owned())));
        assert!(site(&plan, "LAN r1.02").is_shared_lan && plan.traffic.len() == 6);
    }
}

#[test]
fn every_vendors_ospf_gives_the_same_network() {
    for text in [CISCO_OSPF, JUNOS_OSPF, NOKIA_OSPF] {
        let opened = open(&[text]);
        let found: Vec<_> =
            links(&opened.plan).into_iter().map(|(ends, _, [out, back])| format!("{ends} {out} {back}")).collect();
        assert_eq!(
            found,
            [
                "1.1.1.1 2.2.2.2 10 65535",
                "1.1.1.1 LAN 10.9.0.1 5 1",
                "2.2.2.2 LAN 10.9.0.1 65535 1",
                "3.3.3.3 LAN 10.9.0.1 7 1"
            ]
        );
        assert_eq!((opened.plan.sites.len(), site(&opened.plan, "2.2.2.2").drain), (4, Some(Drain::MaxMetric)));
        assert_eq!(links(&opened.plan)[0].1[0], if text == NOKIA_OSPF { 1e3 } else { 10e3 });
        assert!(!opened.warnings.iter().any(|warning| warning.contains("excerpt")), "{:?}", opened.warnings);
    }
}

#[test]
fn a_terminals_log_reads_as_its_screen_did() {
    let erased = format!(" --More-- {0}        {0}", "\u{8}".repeat(10));
    let pagers = [
        &erased,
        "---(more 12%)---\r                 \r",
        "\u{1b}[7m--More--\u{1b}[m\r\u{1b}[K",
        "Press any key to continue (Q to quit)\0\r  \r",
        " --More-- ",
    ];
    for text in [CISCO_ISIS, JUNOS_ISIS, NOKIA_ISIS, CISCO_OSPF, JUNOS_OSPF, NOKIA_OSPF] {
        let expected = open(&[text]).plan;
        let decorated = |line: &dyn Fn(usize, &str) -> String| {
            text.lines().enumerate().map(|(number, text)| line(number, text)).collect::<String>()
        };
        let paged = decorated(&|number, line| {
            format!("{}{line}\r\n", if number > 1 { pagers[number % pagers.len()] } else { "" })
        });
        let coloured = decorated(&|_, line| format!("{}\u{1b}[0m\r\r\n", line.replace(": ", ": \u{1b}[1;32m")));
        let stamped = decorated(&|_, line| format!("[2026-01-05 10:00:00.123] {line}\n"));
        let unindented = decorated(&|_, line| format!("{}\n", line.trim()));
        for log in [
            paged,
            coloured,
            stamped,
            unindented,
            format!("Welcome!\nr1#terminal length 0\n{text}r1#show again\n{text}r1#exit"),
        ] {
            assert_eq!(open(&[&log]).plan, expected, "{log}");
        }
    }
}

fn isis(lsps: &[(&str, &[(&str, u32)])]) -> String {
    let lsp = |(header, neighbours): &(&str, &[(&str, u32)])| {
        let neighbours = neighbours.iter().map(|(name, metric)| format!("  Metric: {metric} IS-Extended {name}.00\n"));
        let (id, hostname) =
            header.split_once(' ').map_or((*header, String::new()), |(id, name)| (id, format!("  Hostname: {name}\n")));
        format!("{id}.00-00 0x01 0x1111 900 0/0/0\n{hostname}{}", neighbours.collect::<String>())
    };
    format!("IS-IS Level-2 Link State Database:\n{}", lsps.iter().map(lsp).collect::<String>())
}

fn ends(plan: &Plan) -> Vec<String> {
    links(plan).into_iter().map(|(ends, ..)| ends).collect()
}

#[test]
fn only_what_both_ends_list_is_a_link() {
    let opened = open(&[&isis(&[("a", &[("b", 1), ("c", 1), ("gone", 1)]), ("b", &[("a", 1)]), ("c", &[])])]);
    assert_eq!(ends(&opened.plan), ["a b"]);
    assert_warns(&opened, "only one end lists, as the routers do: a → c");
    assert_warns(&opened, "only an excerpt: it has nothing from 1 neighbour (gone)");
    // Each level has only one router that is on the LAN.
    let level = |name: &str, on_it: &str| {
        let lsp = |id: &str| {
            format!("{id}.00-00 0x1 0x1 9 0/0/0\n{}", if id == on_it { "Metric: 1 IS-Extended a.01\n" } else { "" })
        };
        format!(
            "IS-IS {name} Link State Database:\n{}{}a.01-00 0x1 0x1 9 0/0/0\nMetric: 0 IS a.00\nMetric: 0 IS b.00\n",
            lsp("a"),
            lsp("b")
        )
    };
    assert!(open(&[&(level("Level-1", "a") + &level("Level-2", "b"))]).plan.links.is_empty());
    assert_warns(&open(&[&CISCO_OSPF.replace("Links: 2", "Links: 3")]), "the links of 1.1.1.1 are cut off");
}

#[test]
fn the_newest_copy_counts_in_whichever_file_it_is() {
    let old = isis(&[("a", &[("b", 1)]), ("b", &[("a", 1), ("c", 1)]), ("c", &[("b", 1)])]);
    let newer = isis(&[("a", &[("b", 9)]), ("c", &[])])
        .replace("0x01", "0x02")
        .replace("c.00-00 0x02 0x1111 900", "c.00-00 0x02 0x0000 0 (1198)");
    for files in [[&*old, &newer], [&newer, &old]] {
        let plan = open(&files).plan;
        assert_eq!((plan.sites.len(), links(&plan)[0].2), (2, [9.0, 1.0]));
    }
}

#[test]
fn levels_join_and_other_instances_are_named() {
    let level_2 = isis(&[("a", &[("b", 1)]), ("b", &[("a", 1)])]);
    let level_1 =
        isis(&[("a", &[("b", 5)]), ("b", &[("a", 5), ("c", 5)]), ("c", &[("b", 5)])]).replace("Level-2", "Level-1");
    let opened =
        open(&[&format!("Tag core:\n{level_1}{level_2}Tag lab:\n{}", isis(&[("x", &[("y", 1)]), ("y", &[("x", 1)])]))]);
    assert_eq!(links(&opened.plan).into_iter().map(|(_, _, [weight, _])| weight).collect::<Vec<_>>(), [1.0, 5.0]);
    assert_warns(&opened, "Routing between areas is not modelled");
    assert_warns(&opened, "Read IS-IS core, and left out IS-IS lab");
}

#[test]
fn names_that_are_cut_short_are_told_apart_or_refused() {
    let [one, two] = ["frankfurt-core frankfurt-core1", "frankfurt-core frankfurt-core2"];
    let apart = isis(&[
        (one, &[("a", 1)]),
        (two, &[("b", 1)]),
        ("a", &[("frankfurt-core", 1)]),
        ("b", &[("frankfurt-core", 1)]),
    ]);
    assert_eq!(ends(&open(&[&apart]).plan), ["frankfurt-core1 a", "frankfurt-core2 b"]);
    let alike = isis(&[(one, &[("a", 1)]), (two, &[("a", 2)]), ("a", &[("frankfurt-core", 3), ("frankfurt-core", 4)])]);
    assert_refused(&[&alike], "cut short to \"frankfurt-core\"");
}

#[test]
fn a_router_without_a_hostname_goes_by_its_router_id() {
    let [one, two] = ["0000.0000.0001", "0000.0000.0002"];
    let text = isis(&[(one, &[(two, 1)]), (two, &[(one, 1)])]) + "  Router ID: 10.0.0.2\n";
    assert_eq!(ends(&open(&[&text]).plan), ["0000.0000.0001 10.0.0.2"]);
    assert_refused(&[&isis(&[("a", &[(two, 1)]), ("b", &[(one, 1)])])], "show isis hostname");
}

#[test]
fn what_is_no_network_says_what_to_run() {
    assert_refused(&[&isis(&[("a", &[]), ("b", &[])])], "print the database in detail");
    assert_refused(&[&CISCO_OSPF.replace("OSPF Router", "OSPFv3 Router")], "OSPFv3");
    assert_refused(&[&CISCO_ISIS.replace("Metric: 21", "Metric: 2x")], "line 23: the metric \"2x\"");
    let names: Vec<String> = (0..=5000).map(|number| format!("r{number}")).collect();
    let many: Vec<(&str, &[(&str, u32)])> = names.iter().map(|name| (name.as_str(), &[("r0", 1)][..])).collect();
    assert_refused(&[&isis(&many)], "at most 5,000");
}
