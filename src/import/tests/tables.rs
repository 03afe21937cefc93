use super::{assert_refused, assert_warns, open, try_open};
use crate::formats::tables::{self, TableKind};
use crate::plan::{Edit, LinkId, Plan, Site, SiteId, Surface};
use crate::testing::{assert_close, in_force, pair, random_plan, seeded};
use crate::units::{BitRate, KM_PER_MILE, Km, Seconds};
use proptest::prelude::*;

pub(super) const LINKS: &str =
    "from,to,capacity_bps,length_km,delay_ms\nKöln,Bonn,1544000,30.5,\nBonn,Ulm,2000000,1200,6.5\n";
pub(super) const MATRIX: &str =
    "Traffic (kb/s),Köln,Bonn,Ulm,Total\nKöln,x,100,2.5,102.5\nBonn,,,,0\nUlm,7,0,-,7\nTotal,7,100,2.5,109.5\n";
pub(super) const SITES: &str = "name,latitude,longitude\nKöln,50.94,6.96\nBonn,50.73,7.10\nUlm,48.40,9.99\n";
pub(super) const TARIFF: &str = "capacity_bps,fixed_cost,cost_per_mile\n2000000,900,4.20\n50000,850,0.35\n";

#[test]
fn a_links_table_reads_the_same_however_it_was_saved() {
    let expected = open(&[LINKS]).plan;
    let second = &expected.links[&LinkId(1)];
    assert_eq!(
        (second.capacity(), second.length, second.directions[1].delay),
        (BitRate(2e6), Some(Km(1200.0)), Some(Seconds(0.0065)))
    );

    let utf16 =
        |mark: &str, bytes: fn(u16) -> [u8; 2]| format!("{mark}{LINKS}").encode_utf16().flat_map(bytes).collect();
    let encodings: [Vec<u8>; 4] = [
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(LINKS).0.into(),
    ];
    let texts = [
        format!("\u{feff}{}", LINKS.replace('\n', "\r\n")),
        LINKS.replace('\n', "\r"),
        LINKS.replace(',', "\t"),
        "length_km,capacity_bps,to,from,delay_ms\n30.5,1544000,Bonn,Köln,\n1200,2000000,Ulm,Bonn,6.5\n1230.5,3544000,,Total,\n".into(),
format!("sep=;\n{}", LINKS.replace(',', ";").replace('.', ",")),
        format!("Our network, 2026\n\n{}\n,,,,\nTotal,,3544000,1230.5,\n", LINKS.replace("\nBonn", "\n BONN ")),
        "Source;Target;Bandwidth [Mbit/s];Distance (km);Latency\nKöln;Bonn;1,544;30,5;n/a\nBonn;Ulm;2;1.200;6,5 ms\n"
            .into(),
        "Length in km,DST,SRC,Speed,Delay_Ms\n30.5,Bonn,Köln,1.544 Mb/s,\n\"1,200\",Ulm,bonn,2M,6500 µs\n".into(),
    ];
    for bytes in encodings.into_iter().chain(texts.map(String::into_bytes)) {
        assert_eq!(try_open(&[&bytes]).unwrap().plan, expected, "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn traffic_is_a_list_or_a_matrix() {
    let list = "from,to,rate_kbps\nKöln,Bonn,100\nKöln,Ulm,2.5\nulm,Köln,7\n";
    let plan = open(&[LINKS, MATRIX]).plan;
    assert_eq!((plan.traffic.len(), plan.traffic.get(pair(&plan, "Köln", "Ulm"))), (3, BitRate(2500.0)));
    assert_eq!(open(&[list, LINKS]).plan.traffic, plan.traffic);
}

#[test]
fn sites_and_tariffs_join_the_links() {
    let opened = open(&["from,to,capacity\nKöln,Bonn,2M\nBonn,Kiel,50k", SITES, TARIFF]);
    let plan = &opened.plan;
    assert_eq!((plan.surface, plan.sites.len()), (Surface::Geographic, 4));
    assert_warns(&opened, "Put 1 site without a position among the neighbours: Kiel");
    let link = &plan.links[&LinkId(0)];
    assert_close(plan.length(link).unwrap().0, 25.3, 0.01);
    assert_close(plan.monthly_cost(link).unwrap().0, 900.0 + 4.2 * plan.length(link).unwrap().0 / KM_PER_MILE, 1e-12);
}

#[test]
fn names_match_however_their_accents_are_encoded() {
    let expected = open(&[LINKS, MATRIX, SITES]).plan;
    assert_eq!(open(&[LINKS, &MATRIX.replacen('ö', "o\u{308}", 1), &SITES.replace('ö', "o\u{308}")]).plan, expected);
    let stray = [LINKS.as_bytes(), b"Ulm,Bonn\xff,1,1,1"].concat();
    assert!(try_open(&[&stray]).err().unwrap().to_string().contains("line 4: the file is UTF-8 but for a stray byte"));
}

#[test]
fn nothing_is_left_out_in_silence() {
    assert_warns(&open(&["from,to,capacity_bps\nA,B,5\nB,C,0"]), "1 link (B – C), or it was 0");
    assert_warns(&open(&[LINKS, "from,to,rate_bps\nKöln,Ulm,n/a\nUlm,Bonn,5"]), "unknown rate as zero, on line 2");
    assert_warns(&open(&[LINKS, &TARIFF.replace("4.20", "")]), "unknown price as zero, on line 2");
    assert_warns(&open(&[LINKS, &SITES.replace("Köln", "Koeln")]), "sites that no link reaches: Koeln");
    assert_warns(&open(&[LINKS, ",Köln,Ulm,Remarks\nKöln,,5,new\nUlm,7,,"]), "\"Remarks\" was not used");
}

#[test]
fn guesses_are_announced() {
    let opened = open(&["from,to,capacity,delay,owner\nA,B,5000,3,Us\nA,A,1,1,Us"]);
    for warning in [
        "\"capacity\" names no unit, so it was read as b/s",
        "read as ms",
        "not used: \"owner\"",
        "1 link from a site to itself, at A",
    ] {
        assert_warns(&opened, warning);
    }
}

#[test]
fn a_bad_table_names_the_file_the_line_and_the_cause() {
    for (table, message) in [
        ("from,to,capacity_bps\nA,B,1\n\n\nA,C,fast", "line 5: in column \"capacity_bps\", \"fast\" is not a rate"),
        ("from,to,length_km\nA,B,-4", "line 2: in column \"length_km\", \"-4\" is negative"),
        ("from,to,weight\nA,B,0", "line 2: the weight must be above zero"),
        ("from,to,weight\nA,B,NaN", "line 2: in column \"weight\", \"NaN\" is not a number"),
        ("from,to\nA,B\nC", "line 3: the \"to\" cell is empty"),
        ("from,to,capacity_bps\nA,B,1,544,000", "line 2: the row has 5 cells and the header has 3"),
        (
            "from;to;length_km\nA;B;1.234",
            "line 2: in column \"length_km\", in \"1.234\" the separator could mark thousands or decimals",
        ),
        (
            "from;to;length_km\nA;B;1,5\nB;C;2.5",
            "line 3: in column \"length_km\", \"2.5\" does not have the decimal separator",
        ),
        ("from,to,weight,weight\nA,B,1,2", "line 1: there are two columns named \"weight\""),
        ("from,to\n", "line 1: the table has a header but no rows"),
        ("hello\nworld", "line 1: this is not a plan"),
    ] {
        assert_refused(&[table], &format!("0.txt, {message}"));
    }
    assert_refused(
        &[LINKS, "from,to,rate_bps\nKöln,Bonn,1\nKoeln,Ulm,2"],
        "1.txt, line 3: there is no site \"Koeln\"; the nearest is \"Köln\"",
    );
    assert_refused(&[LINKS, &SITES.replace("48.40", "148.4")], "1.txt, line 4: latitude 148.4");
    assert_refused(&[" \n"], "0.txt: the file is empty");
}

fn through_tables(plan: &Plan, kinds: &[TableKind]) -> Plan {
    let texts: Vec<String> = kinds.iter().map(|kind| tables::write(plan, *kind, ',').unwrap()).collect();
    open(&texts.iter().map(String::as_str).collect::<Vec<_>>()).plan
}

#[test]
fn awkward_names_stay_text_and_come_back() {
    let mut plan = open(&[LINKS]).plan;
    for (id, name) in (0..).zip(["=1+1", "a \"b\", c; d", "-x"]) {
        plan.apply(Edit::SetSite(SiteId(id), Site { name: name.into(), ..plan.sites[&SiteId(id)].clone() })).unwrap();
    }
    assert!(tables::write(&plan, TableKind::Links, ',').unwrap().contains("\n'=1+1,"));
    assert_eq!(through_tables(&plan, &[TableKind::Links, TableKind::Sites]).sites, plan.sites);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn exported_tables_read_back_the_same(seed: u64) {
        let mut plan = random_plan(seed);
        prop_assume!(!plan.traffic.is_empty() && !plan.links.is_empty());
        (plan.routes, plan.model) = Default::default();
        let (before, after) = (in_force(&plan), in_force(&through_tables(&plan, &[TableKind::Links, TableKind::Sites, TableKind::Traffic])));
        prop_assert_eq!((&before.network.capacity, &before.network.propagation), (&after.network.capacity, &after.network.propagation));
        for (a, b) in before.routes.flow.iter().zip(&after.routes.flow) {
            assert_close(*a, *b, 1e-12);
        }
    }
}
