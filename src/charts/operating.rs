//! Where to run a path, a buffer and a link.

use super::{Axis, Chart, Ink, Series, Stroke};
use crate::analysis::{Latency, PathPower};
use crate::queueing::latency::critical_bandwidth;
use crate::queueing::power::{Lossy, Operating};
use crate::units::{BitRate, Bits, percent, significant};

/// Gail and Kleinrock, section 3.
pub(crate) fn path_power(path: &PathPower) -> Chart {
    let most = path.tandem.0.iter().map(|time| time.0.recip()).fold(f64::INFINITY, f64::min);
    let x = Axis::up_to("Throughput", BitRate(1.04 * most * path.packet.0), "");
    let at = |point: Operating| {
        [x.of(BitRate(point.throughput * path.packet.0)), 100.0 * point.power() / path.constant.power()]
    };
    let rates = || (0..200).map(|step| most * f64::from(step) / 199.02);
    let series = vec![
        Series::new("Exponential", Ink::Plan, Stroke::Solid, rates().map(|rate| at(path.tandem.exponential(rate)))),
        Series::new("Exponential", Ink::Plan, Stroke::Marks, [at(path.exponential)]),
        Series::new("Constant", Ink::Optimal, Stroke::Solid, rates().map(|rate| at(path.tandem.constant(rate)))),
        Series::new("Constant", Ink::Optimal, Stroke::Marks, [at(path.constant)]),
    ];
    let [exponential, constant] = [path.exponential, path.constant].map(|best| significant(best.packets(), 3));
    Chart {
        title: "Throughput over delay on the path",
        reading: format!("Packets inside at the peak: {exponential} exponential, {constant} constant"),
        method: "Power, which is throughput over delay, on the demand's widest path, without propagation. \
                 \"Exponential\" is M/M/1 queues in series, solved numerically. \"Constant\" is packets of one \
                 length, exact by Theorem 1 of Gail and Kleinrock."
            .into(),
        y: Axis::plain("Of the best (%)".into(), 108.0),
        x,
        series,
    }
}

/// Kleinrock 1993, eq. 15.
pub(crate) fn power_with_loss(buffer: u32, utilization: f64) -> Chart {
    let best = Lossy::best(buffer);
    let curve: Vec<Lossy> = (1..=150).map(|step| Lossy::at(f64::from(step) / 75.0, buffer)).collect();
    let power = |point: &Lossy| [100.0 * point.offered, 100.0 * point.power() / best.power()];
    let series = vec![
        Series::new(
            "Lost",
            Ink::Alarm,
            Stroke::Dashed,
            curve.iter().map(|point| [100.0 * point.offered, 100.0 * point.loss]),
        ),
        Series::new("Throughput over delay", Ink::Plan, Stroke::Solid, curve.iter().map(power)),
        Series::new("Best", Ink::Optimal, Stroke::Marks, [power(&best)]),
        Series::new(
            "Load",
            Ink::Focus,
            Stroke::Marks,
            (utilization > 0.0).then(|| power(&Lossy::at(utilization, buffer))),
        ),
    ];
    Chart {
        title: "Best load with a finite buffer",
        reading: format!(
            "Best at {} offered, losing {}",
            percent(best.offered),
            percent(if best.loss < 1e-9 { 0.0 } else { best.loss })
        ),
        method:
            "An M/M/1 queue with the finite buffer. Power is throughput times the share that gets through, over delay."
                .into(),
        x: Axis::plain("Offered load (%)".into(), 206.0),
        y: Axis::plain("Of the best, lost (%)".into(), 108.0),
        series,
    }
}

/// Kleinrock 1993, Figure 12. `None` for a channel without a time of flight.
pub(crate) fn latency_boundary(link: &Latency) -> Option<Chart> {
    let critical = |message, utilization| critical_bandwidth(message, utilization, link.propagation).map(|rate| rate.0);
    let idle = critical(link.message, 0.0)?;
    let boundary = |(factor, ink): (f64, Ink)| {
        let message = Bits(link.message.0 * factor);
        let points = (0..100).map(f64::from).filter_map(|load| Some([load, critical(message, load / 100.0)?]));
        Series::new(
            format!("{} bits", significant(message.0, 3)),
            ink,
            if factor == 1.0 { Stroke::Solid } else { Stroke::Dashed },
            points,
        )
    };
    let mut series =
        [(100.0, Ink::Other), (10.0, Ink::Target), (1.0, Ink::Plan), (0.1, Ink::Optimal)].map(boundary).to_vec();
    series.push(Series::new(
        "This link",
        Ink::Focus,
        Stroke::Marks,
        [[100.0 * link.utilization.min(1.0), link.capacity.0]],
    ));
    Some(Chart {
        title: "Latency or bandwidth",
        reading: format!("Limited by {}", link.limit()),
        method: "Each curve is the critical bandwidth b / ((1 − ρ) τ) for one message size. Above it the flight takes \
                 longer than waiting and sending, so more capacity can at most halve the delay."
            .into(),
        x: Axis::plain("Utilization (%)".into(), 103.0),
        y: Axis::logarithmic(
            "Capacity (b/s)".into(),
            [(idle / 20.0).min(link.capacity.0 / 3.0), (idle * 2e3).max(link.capacity.0 * 3.0)],
        ),
        series,
    })
}
