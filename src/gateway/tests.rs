use super::deadlock::Deadlock;
use super::*;
use crate::plan::{Buffers, Edit, Failing, GatewaySettings, Lan, Link, LinkId, Plan, Site, SiteId, Split};
use crate::testing::{assert_close, plan, seeded};
use crate::units::{BitRate, Seconds};
use proptest::prelude::*;

const TWO: &str = include_str!("../../saved_networks/two-lans.ron");
const THREE: &str = include_str!("../../saved_networks/three-lans.ron");

fn with_lans(lans: impl IntoIterator<Item = Lan>) -> Plan {
    let mut plan = Plan::default();
    for (number, lan) in lans.into_iter().enumerate() {
        let site = plan.next_site();
        plan.apply(Edit::AddSite(Site::new(format!("L{number}"), Default::default()))).unwrap();
        plan.apply(Edit::SetLan(site, Some(lan))).unwrap();
    }
    plan
}

fn network(plan: &Plan) -> Internetwork {
    Internetwork::of(plan).unwrap()
}

fn split(plan: &mut Plan, from: u32, weights: &[(u32, f64)]) {
    let split = Split::Weights(weights.iter().map(|(to, weight)| (SiteId(*to), *weight)).collect());
    plan.apply(Edit::SetLan(SiteId(from), Some(Lan { split, ..plan.lans[&SiteId(from)].clone() }))).unwrap();
}

fn finished(plan: &Plan) -> GatewayStudy {
    let mut study = GatewayStudy::begin(network(plan), plan.gateway);
    while !study.is_done() {
        study.advance(&|| false).unwrap();
    }
    study
}

/// Two or three LANs that differ in everything.
fn uneven() -> impl Strategy<Value = Internetwork> {
    let (buffer, time) = (|| prop::option::weighted(0.7, 1..4_u32), || (2e-4..4e-3).prop_map(Seconds));
    let share = prop_oneof![4 => 0.1..1.0, 1 => Just(1.0)];
    let lan = (1..4_u32, [time(), time(), time(), time()], share, [buffer(), buffer(), buffer()]).prop_map(
        |(
            hosts,
            [host_time, channel_time, gateway_in_time, gateway_out_time],
            remote_share,
            [channel, gateway_in, gateway_out],
        )| {
            let buffers = Buffers { channel, gateway_in, gateway_out };
            Lan {
                hosts,
                host_time,
                channel_time,
                gateway_in_time,
                gateway_out_time,
                remote_share,
                buffers,
                ..Lan::default()
            }
        },
    );
    (prop::collection::vec(lan, 2..4), 0.0..3.0).prop_map(|(lans, weight)| {
        let mut plan = with_lans(lans);
        if plan.lans.len() > 2 {
            split(&mut plan, 0, &[(1, 1.0), (2, weight)]);
        }
        network(&plan)
    })
}

#[test]
fn flow_equivalent_stations_agree_with_mean_value_analysis_up_to_a_thousand_packets() {
    let crowd = Lan { hosts: 100_000, host_time: Seconds(5.0), ..Lan::default() };
    for lans in [vec![Lan::default(); 2], vec![Lan::default(); 10], vec![crowd.clone(); 3], vec![Lan::default(), crowd]]
    {
        let network = network(&with_lans(lans));
        for packets in [1, 7, 200, 1000] {
            assert_close(network.approximate(packets).throughput, network.exact(packets).unwrap().throughput, 1e-9);
        }
    }
}

#[test]
fn the_chance_of_a_full_buffer_solves_the_papers_fixed_point() {
    for (offered, buffer) in [(0.3_f64, 1), (0.9, 2), (1.5, 2), (4.0, 3), (0.97, 50)] {
        let full = offered.powi(buffer + 1) * (1.0 - offered) / (1.0 - offered.powi(buffer + 2));
        assert_close(approximate::chance_full(offered * (1.0 - full), buffer as u32), full, 1e-4);
    }
}

#[test]
fn deadlock_begins_at_the_smallest_cycle_that_the_splits_allow() {
    assert_eq!([TWO, THREE].map(|text| network(&plan(text)).deadlock().unwrap().packets), [12, 28]);
    let mut ring = plan(THREE);
    for from in 0..3 {
        split(&mut ring, from, &[((from + 1) % 3, 1.0)]);
    }
    assert_eq!(network(&ring).deadlock(), Some(Deadlock { packets: 42, cycle: [0, 1, 2].map(SiteId).into() }));
    split(&mut ring, 1, &[(0, 1.0)]);
    assert!(Internetwork::of(&ring).unwrap_err().to_string().contains("from LAN 1 to LAN 3"));
    assert_eq!(network(&plan(TWO)).with_buffers(&[Role::Channel], model::UNLIMITED).deadlock(), None);
}

#[test]
fn a_gateway_may_follow_the_links_and_its_split_the_traffic() {
    let mut plan = plan(THREE);
    let lan = Lan { follows_links: true, split: Split::Traffic, ..plan.lans[&SiteId(0)].clone() };
    let faster = plan.links[&LinkId(0)].clone().with_capacity(BitRate(12e6));
    plan.apply(Edit::Together(vec![Edit::SetLan(SiteId(0), Some(lan)), Edit::SetLinks(vec![(LinkId(0), faster)])]))
        .unwrap();
    let first = &network(&plan).lans[0];
    assert_close(first.time[Role::Out], 8000.0 / (12e6 + 2e6), 1e-12);
    assert_eq!(first.split, [0.0, 0.75, 0.25]);
}

/// By a flood from each LAN, over the links that are in service.
fn reached_from(plan: &Plan, start: SiteId) -> Vec<SiteId> {
    let mut reached = vec![start];
    for _ in 0..plan.sites.len() {
        for link in plan.links.values().filter(|link| plan.in_service(link)) {
            if link.ends.iter().any(|end| reached.contains(end)) {
                reached.extend(link.ends);
            }
        }
        reached.sort();
        reached.dedup();
    }
    reached.retain(|site| plan.lans.contains_key(site));
    reached
}

#[test]
fn after_any_two_failures_the_model_is_that_of_the_lans_that_are_left() {
    let arpa = plan(include_str!("../../saved_networks/arpa.ron"));
    let mut intact = arpa.clone();
    for site in [2, 3, 16].map(SiteId) {
        intact.apply(Edit::SetLan(site, Some(arpa.new_lan(site)))).unwrap();
    }
    let failures = [Failing::Sites, Failing::Links].map(|failing| intact.failures(failing)).concat();
    let mut cut_off = 0;
    for (first, second) in failures.iter().flat_map(|first| failures.iter().map(move |second| (first, second))) {
        let failed = intact.after(first).after(second);
        let up = failed.lans.keys().filter(|site| failed.sites[site].up);
        let largest = up.map(|site| reached_from(&failed, *site).len()).max().unwrap();
        let model = network(&failed);
        let joined: Vec<SiteId> = model.lans.iter().map(|lan| lan.site).collect();
        assert!(joined.len() == largest && joined == reached_from(&failed, joined[0]));
        assert_eq!(model.reach.warning(&failed).is_some(), largest < failed.lans.len());

        let others = failed.lans.keys().filter(|site| !joined.contains(site));
        let without = failed.edited(Edit::Together(others.map(|site| Edit::SetLan(*site, None)).collect())).unwrap();
        assert_eq!(model.lans, network(&without).lans);
        cut_off += model.reach.cut_off.len();
    }
    assert!(cut_off > 0);
}

#[test]
fn the_links_limit_is_that_of_the_narrowest_cut_whatever_the_routes() {
    // Two paths of 1 and 2 Mb/s lie between sites whose own links have 100.
    let mut chain = with_lans(vec![Lan::default(); 4]);
    let link = |a, b, rate| Edit::AddLink(Link::new(SiteId(a), SiteId(b), BitRate(rate)));
    let mut edits = vec![link(0, 1, 100e6), link(1, 2, 1e6), link(1, 2, 2e6), link(2, 3, 100e6)];
    edits.extend([1, 2].map(|site| Edit::SetLan(SiteId(site), None)));
    let limit = |plan: &Plan| LinkLimit::of(plan, &network(plan), &|| false).unwrap();
    assert_eq!(limit(&chain), None);
    chain.apply(Edit::Together(edits)).unwrap();
    for site in [0, 3].map(SiteId) {
        chain.apply(Edit::SetLan(site, Some(chain.new_lan(site)))).unwrap();
    }
    let limit = limit(&chain).unwrap();
    assert_close(limit.throughput, 3e6 / 8000.0, 1e-3);
    let points = [1, 20].map(|packets| network(&chain).exact(packets).unwrap());
    assert!(!limit.is_exceeded_by(&points[..1]) && limit.is_exceeded_by(&points));
}

#[test]
fn a_split_is_saved_and_outlives_a_site() {
    let mut three = plan(THREE);
    split(&mut three, 0, &[(1, 0.0), (2, 5.0)]);
    assert_eq!(plan(&three.to_ron().unwrap()).lans, three.lans);
    three.apply(Edit::Remove { sites: [SiteId(2)].into(), links: [].into() }).unwrap();
    assert_eq!(network(&plan(&three.to_ron().unwrap())).lans[0].split, [0.0, 1.0]);
}

#[test]
fn advice_gives_what_it_says_and_ranks_as_the_paper_does() {
    let plan =
        plan(THREE).edited(Edit::SetGatewaySettings(GatewaySettings { packets: Some(27), share: None })).unwrap();
    let study = finished(&plan);
    let first: Vec<&Advice> = study.advice.iter().filter(|advice| advice.site == SiteId(0)).collect();
    assert!(first.iter().map(|advice| advice.remedy).eq([
        Remedy::FasterGateway,
        Remedy::MoreBuffer,
        Remedy::FasterChannel
    ]));
    for advice in first {
        assert_eq!(
            network(&plan.edited(advice.edit(&plan).unwrap()).unwrap()).best(27, 0, &|| false),
            Ok(advice.after)
        );
    }
    assert!(study.curves.len() == 4 && study.curves.iter().all(ThroughputCurve::is_refined));
    // Serving and being blocked exclude each other.
    for (lan, blocking) in study.network().lans.iter().zip(study.blocking.as_ref().unwrap()) {
        let held = |role| study.present().throughput * lan.demand(role) + blocking.stations[role];
        assert!(blocking.stations[Role::Out] > 0.05 && Role::ALL.into_iter().all(|role| held(role) < 1.0));
    }
}

#[test]
fn the_smallest_buffers_reach_the_share_and_smaller_ones_do_not() {
    let (plan, wanted) = (plan(TWO), 0.985 * 572.4997);
    let sizing = advice::BufferAdvice::smallest(&network(&plan), 7, 0.985, &|| false).unwrap();
    let sized = network(&plan.edited(sizing.edit(&plan)).unwrap());
    assert!(sized.exact(7).unwrap().throughput >= wanted);
    // The reference has 562.07 for gateway buffers of 2, which is too little.
    assert_eq!(sizing.buffers.gateway_in, Some(3));
    let smaller = sizing.buffers.channel.unwrap() - 1;
    assert!(smaller == 0 || sized.with_buffers(&[Role::Channel], smaller).exact(7).unwrap().throughput < wanted);
}

#[test]
fn intervals_cover_the_exact_throughput() {
    let network = network(&plan(TWO));
    let covers = |seed: &u64| {
        let point = network.simulated(11, *seed, &|| false).unwrap();
        (point.throughput - 616.156).abs() <= point.half_width.unwrap()
    };
    // Intervals of 95 % miss more than six of forty times once in 300 tries.
    assert!(THREADS.map(&Vec::from_iter(0..40), covers).into_iter().filter(|is_covered| *is_covered).count() >= 34);
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn the_chain_without_limits_is_the_product_form_network(network in uneven(), packets in 1..5_u32) {
        let free = network.with_buffers(&Role::ALL, model::UNLIMITED);
        assert_close(exact::throughput(&free, packets, 100_000).unwrap(), free.exact(packets).unwrap().throughput, 1e-7);
    }

    #[test]
    fn the_methods_agree_on_uneven_lans(network in uneven(), packets in 2..7_u32) {
        let packets = network.safe_packets(packets);
        let exact = network.exact(packets).unwrap().throughput;
        assert_close(network.simulated(packets, 0, &|| false).unwrap().throughput, exact, 0.01);
        let rough = network.approximate(packets).throughput;
        prop_assert!(rough > 0.0 && rough <= network.unlimited(packets)[packets as usize - 1] * (1.0 + 1e-9));
    }
}

fn rarely_remote(hosts: u32, remote_share: f64, channel: u32) -> Internetwork {
    let [host_time, channel_time, gateway_in_time, gateway_out_time] = [3e-3, 0.33e-3, 1e-3, 1e-3].map(Seconds);
    let buffers = Buffers { channel: Some(channel), ..Buffers::default() };
    let lan = Lan {
        hosts,
        host_time,
        channel_time,
        gateway_in_time,
        gateway_out_time,
        remote_share,
        buffers,
        ..Lan::default()
    };
    network(&with_lans([lan.clone(), lan]))
}

#[test]
fn the_chain_is_solved_however_rarely_packets_leave_their_lan() {
    assert_close(rarely_remote(1, 1e-5, 2).exact(3).unwrap().throughput, 0.002446, 2e-4);
    for remote_share in [1e-3, 1e-6, 1e-9] {
        // A small chain and a large one. With buffers that cannot fill, they have product form.
        for (hosts, packets) in [(1, 3), (3, 7)] {
            let network = rarely_remote(hosts, remote_share, packets);
            let found = exact::throughput(&network, packets, super::limits::MOST_STATES).unwrap();
            assert_close(found, network.without_limits(packets), 1e-6);
        }
    }
}

#[test]
fn intervals_cover_the_throughput_of_rare_traffic_or_are_not_given() {
    const SEEDS: usize = 60;
    let network = rarely_remote(1, 1e-4, 2);
    let exact = network.exact(3).unwrap().throughput;
    let covers = |seed: &u64| {
        let found = simulation::throughput_within(&network, 3, *seed, 6_000_000, &|| false).unwrap().unwrap();
        (found.mean - exact).abs() <= found.half_width
    };
    let covered = THREADS.map(&Vec::from_iter(0..SEEDS as u64), covers).into_iter().filter(|covers| *covers).count();
    // Three standard deviations of the binomial below 57.
    assert!(covered >= 52, "{covered} of {SEEDS}");
    assert_eq!(rarely_remote(1, 1e-9, 2).simulated(3, 0, &|| false).unwrap().method, GatewayMethod::Approximate);
}
