//! The formulas against their papers, and each theorem on power against a plain numerical search.

use super::bursts::{OnOff, equivalent_capacity};
use super::polling::{self, Polling, Queue};
use super::power::{Branch, Lossy, Tandem, best_load, best_parallel};
use super::{gg1, latency};
use crate::testing::{assert_close, polled, seeded};
use crate::units::{BitRate, Bits, Seconds};
use proptest::prelude::*;

#[test]
fn the_four_polling_methods_match_the_reference() {
    for row in include_str!("../../tests/fixtures/switch/expected.csv").lines().skip(1) {
        let cells: Vec<Option<f64>> = row.split(',').map(|cell| cell.parse().ok()).collect();
        let load = cells[0].unwrap();
        let scv = cells[1].unwrap();
        let queue = cells[2].unwrap() as usize - 1;
        let waits = polling::solve(&[0.5, 0.25, 0.125, 0.125].map(|share| polled(load * share)))[queue].unwrap();
        let methods = [Polling::Method1, Polling::Method2, Polling::BoxmaMeister, Polling::Kuehn];
        for (method, expected) in methods.into_iter().zip(&cells[3..]) {
            if let Some(expected) = expected {
                assert_close(waits.of(method, scv, 1.0).0, *expected, 1e-3);
            }
        }
    }
}

#[test]
fn a_polling_server_without_switchover_or_traffic_has_its_limits() {
    let alone = polling::solve(&[Queue { switchover: Seconds(0.0), ..polled(0.5) }])[0].unwrap();
    let idle = polling::solve(&[polled(0.0); 4])[0].unwrap();
    for method in Polling::ALL {
        assert_close(alone.of(method, 1.0, 1.0).0, 1.0, 1e-9);
        assert_close(idle.of(method, 1.0, 1.0).0, 0.1, 1e-9);
    }
}

#[test]
fn two_moments_give_the_known_queues() {
    // D/D/1 never waits, and a Poisson stream stays one through an M/M/1 queue, a split and a merge.
    assert_eq!((gg1::wait_factor(0.9, 0.0, 0.0), gg1::wait_factor(0.9, 1.0, 0.3)), (0.0, 1.0));
    assert_eq!(gg1::split_scv(0.3, gg1::departure_scv(0.5, 1.0, 1.0)), 1.0);
    // Eq. 34 by hand: two equal streams at half load have w = 1/2.
    let mut merge = gg1::Merge::default();
    merge.add(2.0, 5.0, 2.0);
    assert_close(merge.scv(0.5), 3.0, 1e-12);
}

#[test]
fn equivalent_capacity_lies_between_mean_and_peak() {
    let source = OnOff { peak: BitRate(4e6), utilization: 0.25, burst: Seconds(0.1) };
    let needs = |rate: f64, buffer: f64| equivalent_capacity(&[(source, BitRate(rate))], Bits(buffer), 1e-5).0;
    assert_close(needs(1e6, 1e-3), 4e6, 1e-6);
    assert_close(needs(1e6, 1e15), 1e6, 1e-6);
    // The fluid queue's tail falls as exp(−x (c − ρR) / (b (1 − ρ) (R − c) c)).
    let x = 3e6;
    let c = needs(1e6, 3e6);
    assert_close((-x * (c - 1e6) / (0.1 * 0.75 * (4e6 - c) * c)).exp(), 1e-5, 1e-9);
    // 10,000 sources without a buffer need their mean and 4.6 standard deviations.
    assert_close(needs(1e10, 1.0), 1e10 + 4.603 * (1e4 * 1e6 * 3e6_f64).sqrt(), 1e-5);
}

#[test]
fn table_1_of_the_1993_paper() {
    for (mbps, microseconds, ratio) in [(10.0, 5.0, 0.05), (0.05, 2e4, 1.0), (0.05, 25e4, 12.5), (1e3, 15e3, 15e3)] {
        let found = latency::messages_in_flight(BitRate(mbps * 1e6), Bits(1000.0), Seconds(microseconds * 1e-6));
        assert_close(found, ratio, 1e-12);
    }
    // At the critical bandwidth the two terms of eq. 17 are equal.
    let critical = latency::critical_bandwidth(Bits(1e6), 0.6, Seconds(0.015)).unwrap();
    assert_close(1e6 / critical.0 / 0.4, 0.015, 1e-12);
}

#[test]
fn power_with_loss_has_its_limits() {
    // Without waiting room, power is ρ/(1 + ρ)². With plenty it is that of M/M/1.
    assert_close(Lossy::best(1).offered, 1.0, 1e-6);
    assert_close(Lossy::best(500).offered, 0.5, 1e-6);
    assert_close(Lossy::at(2.0, 3).loss, 8.0 / 15.0, 1e-12);
    assert_close(Lossy::at(2.0, 3).packets, 34.0 / 15.0, 1e-12);
}

/// The best multiple of the loads, by a search that knows nothing of eq. 4.1.
fn searched(branches: &[Branch]) -> f64 {
    let most = branches.iter().map(|branch| branch.utilization).fold(0.0, f64::max).recip();
    best_load(most, |scale| Some(branches.iter().map(|branch| branch.packets(scale)).sum::<f64>() / scale))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn theorem_1_and_the_exponential_tandem(times in prop::collection::vec(0.01..1.0_f64, 1..12)) {
        let slowest = times.iter().copied().fold(0.0, f64::max);
        let tandem = Tandem(times.iter().copied().map(Seconds).collect());
        let constant = tandem.constant(best_load(1.0 / slowest, |rate| Some(tandem.constant(rate).delay.0)));
        assert_close(constant.packets(), times.iter().sum::<f64>() / slowest, 1e-5);
        assert_close(tandem.best_constant().throughput, constant.throughput, 1e-5);
        assert_close(tandem.constant_holding(constant.packets()).throughput, constant.throughput, 1e-5);

        let exponential = tandem.exponential(best_load(1.0 / slowest, |rate| Some(tandem.exponential(rate).delay.0)));
        assert_close(tandem.best_exponential().packets(), exponential.packets(), 1e-5);
        assert_close(tandem.exponential_holding(exponential.packets()).throughput, exponential.throughput, 1e-5);
        prop_assert!(exponential.packets() <= times.len() as f64 * (1.0 + 1e-5));
    }

    #[test]
    fn equal_hops_hold_one_packet_each_and_the_closed_model_one_less(hops in 2..30_usize, time in 0.01..1.0_f64) {
        let tandem = Tandem(vec![Seconds(time); hops]);
        assert_close(tandem.best_exponential().packets(), hops as f64, 1e-8);
        let powers: Vec<f64> = tandem.with_windows(2 * hops).iter().map(|point| point.power()).collect();
        prop_assert!(powers.iter().all(|power| *power <= powers[hops - 2]));
    }

    #[test]
    fn equation_4_1_and_theorems_2_and_3_and_corollary_4(given in prop::collection::vec((0.01..2.0_f64, 0.0..6.0_f64), 1..10)) {
        let with = |load: Option<f64>, scv: Option<f64>| -> Vec<Branch> {
            given.iter().map(|&(own_load, own_scv)| Branch { utilization: load.unwrap_or(own_load), service_scv: scv.unwrap_or(own_scv) }).collect()
        };
        let inside = |branches: &[Branch]| branches.iter().map(|branch| branch.packets(searched(branches))).collect::<Vec<_>>();
        let count = given.len() as f64;
        assert_close(best_parallel(&with(None, None)), searched(&with(None, None)), 1e-5);
        prop_assert!(inside(&with(None, Some(1.0))).iter().sum::<f64>() <= count * (1.0 + 1e-5));
        assert_close(inside(&with(Some(0.3), None)).iter().sum(), count, 1e-5);
        for each in inside(&with(Some(0.3), Some(given[0].1))) {
            assert_close(each, 1.0, 1e-5);
        }
    }

    #[test]
    fn any_polling_server_has_finite_waits_for_just_its_stable_queues(
        given in prop::collection::vec((0.0..0.6_f64, 0.01..2.0_f64, 0.0..4.0_f64, 0.0..0.5_f64), 1..8),
    ) {
        let queue = |&(rate, service, scv, switchover): &(f64, f64, f64, f64)| {
            Queue { service: Seconds(service), service_scv: scv, switchover: Seconds(switchover), ..polled(rate) }
        };
        let queues: Vec<Queue> = given.iter().map(queue).collect();
        let answers = polling::solve(&queues);
        prop_assert_eq!(answers.iter().all(Option::is_some), polling::saturation(&queues) > 1.0);
        for waits in answers.into_iter().flatten() {
            prop_assert!(Polling::ALL.iter().all(|method| (1e-9..1e12).contains(&waits.of(*method, 1.0, 1.0).0)));
        }
    }
}
