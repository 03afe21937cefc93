//! GML, GraphML, node-link JSON, SNDlib's XML and Net2Plan.

use super::{assert_refused, assert_warns, networks, open};
use crate::formats::{graphml, tables, tables::TableKind};
use crate::plan::{Edit, LinkId, Plan, Site, SiteId, Surface};
use crate::testing::{in_force, pair, random_plan, seeded};
use crate::units::{BitRate, Km, Seconds};
use proptest::prelude::*;

pub(super) const GML: &str = r#"# By hand
graph [
  node [ id 0 label "A&amp;B" Longitude 6.5 Latitude 50.5 ]
  node [ id 1 label "R&D" Longitude 8.5 Latitude 50.5 ]
  node [ id 2 label "R&D" Longitude 50.5 Latitude 106.5 ]
  node [ id 7 label "None" hyperedge 1 ]
  edge [ source 0 target 1 LinkSpeedRaw 2500000000.0 ]
  edge [ source 1 target 0 LinkLabel "OC-3" ]
  edge [ source 1 target 2 ]
  edge [ source 2 target 2 ]
]"#;
pub(super) const GRAPHML: &str = r#"<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="node" attr.name="label"/><key id="d1" for="edge" attr.name="capacity_mbps"><default>5</default></key>
  <graph edgedefault="directed">
    <node id="a"><data key="d0">A &amp; <![CDATA[<B>]]></data></node><node id="b"/><node id="c"/>
    <edge source="a" target="b"><data key="d1">10</data></edge><edge source="b" target="a"/><edge source="b" target="c"/>
  </graph>
</graphml>"#;
pub(super) const NODE_LINK: &str = r#"{"directed": false, "graph": {"demands": {"0": {"x": 300}}},
  "nodes": [{"id": 0, "name": "A", "pos": [6.5, 50.5]}, {"id": "x", "pos": [8.5, 50.5]}, {"id": [1, 2]}],
  "links": [{"source": 0, "target": "x", "capacity": "10G", "weight": 3, "dist": 120}, {"source": [1, 2], "target": 0, "capacity": 5000}]}"#;
pub(super) const SNDLIB_XML: &str = r#"<network xmlns="http://sndlib.zib.de/network"><meta><unit>KBITPERSEC</unit></meta><networkStructure>
  <nodes><node id="A"><coordinates><x>6.5</x><y>50.5</y></coordinates></node>
    <node id="B"><coordinates><x>8.5</x><y>50.5</y></coordinates></node><node id="C"/></nodes>
  <links><link id="L1"><source>A</source><target>B</target><preInstalledModule><capacity>100</capacity></preInstalledModule>
      <additionalModules><addModule><capacity>50</capacity><cost>7</cost></addModule></additionalModules></link>
    <link id="L2"><source>B</source><target>C</target><additionalModules><addModule><capacity>10</capacity><cost>2</cost></addModule>
      <addModule><capacity>40</capacity><cost>5</cost></addModule></additionalModules></link></links></networkStructure>
  <demands><demand id="D1"><source>A</source><target>C</target><demandValue>50</demandValue></demand></demands></network>"#;
pub(super) const NET2PLAN: &str = r#"<network version="5"><node id="2" name="A" xCoord="6.5" yCoord="50.5"/><node id="3" name="B" xCoord="8.5" yCoord="50.5"/>
  <layer id="0" name="WDM"><link id="4" originNodeId="2" destinationNodeId="3" capacity="80"/></layer>
  <layer id="1" name="IP" isDefaultLayer="true" linkCapacityUnitsName="Gbps">
    <link id="5" originNodeId="2" destinationNodeId="3" capacity="10" lengthInKm="200" propagationSpeedInKmPerSecond="100000">
      <attribute key="ospf-linkWeight" value="7"/></link>
    <link id="6" originNodeId="3" destinationNodeId="2" capacity="40" lengthInKm="200" propagationSpeedInKmPerSecond="200000"/>
    <demand id="7" ingressNodeId="3" egressNodeId="2" offeredTraffic="2.5"/><sourceRouting><route id="8"/></sourceRouting></layer>
  <srg id="9" nodes="" links="6"/></network>"#;
pub(super) const OLD_NET2PLAN: &str = r#"<network><physicalTopology><node name="A" xCoord="0" yCoord="0"/><node name="B" xCoord="3" yCoord="4"/>
  <link originNodeId="1" destinationNodeId="0" linkCapacityInErlangs="25" linkLengthInKm="150"/></physicalTopology>
  <demandSet><demandEntry ingressNodeId="1" egressNodeId="0" offeredTrafficInErlangs="5"/></demandSet></network>"#;

fn names(plan: &Plan) -> Vec<&str> {
    plan.sites.values().map(|site| &*site.name).collect()
}

fn capacities(plan: &Plan) -> Vec<[f64; 2]> {
    plan.links.values().map(|link| link.directions.map(|way| way.capacity.0)).collect()
}

#[test]
fn a_messy_zoo_map_keeps_every_site_and_says_what_it_did() {
    let opened = open(&[GML]);
    assert_eq!(
        (names(&opened.plan), opened.plan.surface),
        (vec!["A&B", "R&D", "R&D (2)", "Junction"], Surface::Geographic)
    );
    assert_eq!(capacities(&opened.plan), [[2.5e9; 2], [155.52e6; 2], [2.5e9; 2]]);
    for said in [
        "2 sites without a position",
        "1 link from a site to itself",
        "1 link from the label",
        "in 2 parts",
        "names repeat",
        "No traffic",
    ] {
        assert_warns(&opened, said);
    }
}

#[test]
fn a_label_gives_a_speed_only_if_it_names_one() {
    let speed = |label: &str| capacities(&open(&[&GML.replace("OC-3", label)]).plan)[1][0];
    let named = [
        ("45 Mbps DS-3", 45e6),
        ("9600 bit/s", 9600.0),
        ("POS OC-48", 2488.32e6),
        ("4x155Mbps", 620e6),
        ("3 x STM-1", 466.56e6),
        ("1G", 1e9),
    ];
    for (label, expected) in named {
        assert_eq!(speed(label), expected, "{label}");
    }
    for label in ["1-2 Gb/s", "< 2 Gbps", "155Mbs/1Gbps", "1Q 2003", "TAT-14", "4x1 Gbps + 2x STM-1"] {
        assert_eq!(speed(label), 2.5e9, "{label}");
    }
}

#[test]
fn graphml_has_keys_defaults_and_directions() {
    let opened = open(&[GRAPHML]);
    assert_eq!(
        (names(&opened.plan), capacities(&opened.plan)),
        (vec!["A & <B>", "b", "c"], vec![[1e7, 5e6], [5e6; 2]])
    );
    assert_warns(&opened, "Made 1 one-way edge full duplex");
}

#[test]
fn yeds_names_and_groups_are_read() {
    let node = |id: &str, name: &str| {
        format!(
            r#"<node id="{id}"><data key="g"><y:ShapeNode><y:Geometry x="{id}.5" y="7"/><y:NodeLabel>{name}</y:NodeLabel></y:ShapeNode></data></node>"#
        )
    };
    let (bern, basel) = (node("10", "Bern"), node("90", "Basel"));
    let opened = open(&[&format!(
        r#"<graphml><graph>{bern}<node id="west"><graph>{basel}</graph></node><edge source="10" target="90"/></graph></graphml>"#
    )]);
    assert_eq!(
        (names(&opened.plan), opened.plan.links.len(), opened.plan.sites[&SiteId(1)].position.x),
        (vec!["Bern", "Basel"], 1, 91.0)
    );
    assert_warns(&opened, "out of 1 group");
}

#[test]
fn names_that_differ_only_in_case_survive_a_table() {
    let plan = open(&[&GML.replace("A&amp;B", "r&d")]).plan;
    let [links, sites] = [TableKind::Links, TableKind::Sites].map(|kind| tables::write(&plan, kind, ',').unwrap());
    assert_eq!(names(&open(&[&links, &sites]).plan), ["r&d", "R&D (2)", "R&D (3)", "Junction"]);
}

#[test]
fn node_link_json_has_any_ids_and_either_name_for_its_edges() {
    let opened = open(&[NODE_LINK]);
    let (plan, first) = (&opened.plan, &opened.plan.links[&LinkId(0)]);
    assert_eq!((names(plan), capacities(plan)), (vec!["A", "x", "1, 2"], vec![[1e10; 2], [5e3; 2]]));
    assert_eq!(
        (first.length, first.directions[1].weight, plan.traffic.get(pair(plan, "A", "x"))),
        (Some(Km(120.0)), 3.0, BitRate(300.0))
    );
    assert_warns(&opened, "\"capacity\" names no unit");
    assert_eq!(open(&[&NODE_LINK.replace("links", "edges")]).plan, opened.plan);
}

#[test]
fn both_of_sndlibs_forms_give_one_plan() {
    assert_eq!(open(&[SNDLIB_XML]).plan, open(&[networks::SNDLIB]).plan);
}

#[test]
fn net2plan_gives_its_default_layer_and_names_the_rest() {
    let opened = open(&[NET2PLAN]);
    let (plan, link) = (&opened.plan, &opened.plan.links[&LinkId(0)]);
    assert_eq!((capacities(plan), plan.traffic.get(pair(plan, "B", "A"))), (vec![[1e10, 4e10]], BitRate(2.5e9)));
    assert_eq!(
        (plan.propagation(link), link.directions[0].weight, link.risk_group.as_deref()),
        ([Seconds(2e-3), Seconds(1e-3)], 7.0, Some("Group 1"))
    );
    assert_warns(&opened, "left out \"WDM\"");
    assert_warns(&opened, "Left out 1 route.");
    let old = open(&[OLD_NET2PLAN]).plan;
    assert_eq!((in_force(&old).peak(), old.links[&LinkId(0)].length), (0.2, Some(Km(150.0))));
}

#[test]
fn what_cannot_be_read_names_its_place_and_cause() {
    let nested =
        |open: &str, close: &str, start: &str| format!("{start}{}{}", open.repeat(100_000), close.repeat(100_000));
    let many = format!("graph [\n{}]", (0..5001).map(|id| format!("node [ id {id} ]\n")).collect::<String>());
    let refusals = [
        (GML.replace("target 1 ", "target 9 "), "line 7: there is no node with the id \"9\""),
        (GML.replace("2500000000.0", "-5"), "line 7: the speed -5 is negative"),
        (GML.replacen("6.5", "NaN", 1), "line 3: the coordinate \"NaN\" is not a number"),
        (GML.replace("id 2", "id 1"), "two nodes have the id"),
        (GML[..200].into(), "cut off"),
        (GRAPHML[..300].into(), "cut off"),
        (GRAPHML.replace("</graphml>", ""), "cut off"),
        (GRAPHML.replace("&amp;", "&bomb;"), "line 4: the XML is damaged"),
        (NODE_LINK[..100].into(), "line 2: the file is cut off"),
        (NODE_LINK.replace("5000", "NaN"), "line 3: JSON has no NaN"),
        (NODE_LINK.replace("5000", "-1"), "in link 2, in \"capacity\""),
        (NET2PLAN.replace("2.5", "Infinity"), "line 7: the offered traffic"),
        (SNDLIB_XML.replace("<target>C", "<target>Cc"), "line 6: there is no site \"Cc\""),
        ("<svg/>".into(), "is not GraphML, SNDlib or Net2Plan"),
        ("{\"a\": 1}".into(), "not a node-link graph"),
        (nested("<a>", "</a>", "<graphml>"), "nested more than 64 deep"),
        (nested("a [ ", "] ", "graph [ "), "nested more than 64 deep"),
        (nested("[", "]", "{\"nodes\": "), "nested more than 64 deep"),
        (nested("[", "]", "(sites: "), "nested too deep"),
        (many, "line 5002: a plan can have at most 5,000 sites"),
    ];
    for (text, cause) in &refusals {
        assert_refused(&[text], cause);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn graphml_reads_back_the_same(seed: u64, name in prop::sample::select(&["=1+1", "<script>\"&amp;'", "a]]>b", "Köln & 東京"][..])) {
        let plan = random_plan(seed);
        let mut plan = plan.edited(Edit::SetSite(SiteId(0), Site::new(name, Default::default()))).unwrap_or(plan);
        plan.routes = Default::default();
        plan.rejected = Default::default();
        plan.lans = Default::default();
        plan.name = "Mine".into();
        // Numbers that need all their digits.
        plan.traffic = plan.traffic.scaled(1.0 / 3.0);
        if let Some(link) = std::sync::Arc::make_mut(&mut plan.links).values_mut().next() {
            for direction in &mut link.directions {
                direction.delay = Some(Seconds((seed % 99_991) as f64 / 1e6));
            }
        }
        let text = graphml::write(&plan, &mut Vec::new()).unwrap();
        prop_assert_eq!(open(&[&text]).plan.to_ron(), plan.to_ron());
    }
}
