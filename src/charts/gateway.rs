//! Gateway throughput against the number of packets in circulation.

use super::{Axis, Chart, Ink, Series, Stroke, TITLES};
use crate::gateway::{Configuration, GatewayMethod, GatewayStudy, ThroughputCurve, ThroughputPoint};
use crate::units::significant;

fn place(point: &ThroughputPoint) -> [f64; 2] {
    [f64::from(point.packets), point.throughput]
}

fn from_zero(points: &[ThroughputPoint]) -> impl Iterator<Item = [f64; 2]> {
    [[0.0, 0.0]].into_iter().chain(points.iter().map(place))
}

fn line(curve: &ThroughputCurve) -> Series {
    let (name, ink) = match curve.configuration {
        Configuration::Unlimited => ("I: unlimited", Ink::Plan),
        Configuration::Gateways => ("II: gateways", Ink::Optimal),
        Configuration::Channels => ("III: channels", Ink::Other),
        Configuration::Both => ("IV: both", Ink::Target),
    };
    Series::new(name, ink, if curve.is_refined() { Stroke::Solid } else { Stroke::Dotted }, from_zero(&curve.points))
}

/// Without `in_full` it has only the plan's curve and the unlimited one, for a small plot.
pub(crate) fn gateway(study: &GatewayStudy, in_full: bool) -> Chart {
    let (own, end, ceiling) = (&study.curves[0], f64::from(study.packets), study.network().ceiling());
    let is_unlimited = own.configuration == Configuration::Unlimited;
    let highest = study.curves.iter().flat_map(|curve| &curve.points).map(|it| it.throughput).fold(0.0, f64::max);
    let top = 1.1 * if is_unlimited { ceiling } else { highest };

    let mut series = Vec::new();
    if let Some(deadlock) = study.deadlock.as_ref().filter(|deadlock| deadlock.packets <= study.packets) {
        let from = f64::from(deadlock.packets) - 0.5;
        series.push(Series::new(
            "Deadlock",
            Ink::Alarm,
            Stroke::Shade,
            [[from, 0.0], [end, 0.0], [end, top], [from, top]],
        ));
    }
    if is_unlimited {
        series.push(Series::new("Slowest station", Ink::Guide, Stroke::Dashed, [[0.0, ceiling], [end, ceiling]]));
    } else if in_full {
        series.push(Series::new("Approximate", Ink::Guide, Stroke::Dashed, from_zero(&study.first_look)));
    }
    let others = study.curves[1..].iter().filter(|curve| in_full || curve.configuration == Configuration::Unlimited);
    series.extend(others.rev().chain([own]).map(line));
    if in_full && !is_unlimited {
        let by = |method| own.points.iter().filter(move |point| point.method == method).map(place);
        // Without blocking every point is exact, and there may be a thousand.
        let exact = by(GatewayMethod::Exact).step_by(own.points.len().div_ceil(40));
        series.push(Series::new("Simulated", Ink::Target, Stroke::Specks, by(GatewayMethod::Simulation)));
        series.push(Series::new("Exact", Ink::Focus, Stroke::Specks, exact));
    }
    let present = study.present();
    Chart {
        title: TITLES[3],
        reading: if is_unlimited {
            format!("Tends to {} packets/s", significant(ceiling, 4))
        } else {
            format!("{} at K = {}", present.describe(), present.packets)
        },
        method: "Packets a second through the first LAN's outbound gateway, with K packets circulating among the LANs. \
                 Each numbered curve says which of your finite buffers it keeps. It is dotted while it is approximate, and \
                 solid once each point is exact or simulated to 0.4 % at 95 % confidence."
            .into(),
        x: Axis::plain("Packets in circulation, K".into(), end),
        y: Axis::plain("Packets/s".into(), top),
        series,
    }
}
