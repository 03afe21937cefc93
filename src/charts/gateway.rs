//! Gateway throughput against the number of packets in circulation (Liebeherr and Akyildiz).

use super::{Axis, Chart, GATEWAY_TITLE, Ink, Series, Stroke};
use crate::gateway::{Configuration, GatewayMethod, GatewayStudy, ThroughputCurve, ThroughputPoint};
use crate::units::{percent, significant};

/// Without blocking every point is exact, and there may be a thousand.
const MOST_EXACT_SPECKS: usize = 40;
const TRUST: &str = "A curve is dotted while it is approximate, and solid once each point is exact or simulated to \
                     0.4 % at 95 % confidence.";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum GatewayScale {
    #[default]
    Throughput,
    /// Against unlimited buffers.
    Loss,
}

fn place(point: &ThroughputPoint) -> [f64; 2] {
    [f64::from(point.packets), point.throughput]
}

fn from_zero(points: &[ThroughputPoint]) -> impl Iterator<Item = [f64; 2]> {
    [[0.0, 0.0]].into_iter().chain(points.iter().map(place))
}

fn line(study: &GatewayStudy, curve: &ThroughputCurve, points: impl IntoIterator<Item = [f64; 2]>) -> Series {
    let (name, ink, help) = match curve.configuration {
        Configuration::Unlimited => {
            ("Unlimited buffers", Ink::Plan, "No buffer is limited: the paper's configuration I")
        }
        Configuration::Gateways => (
            "Gateway limits only",
            Ink::Optimal,
            "Only the gateways' buffers are limited: the paper's configuration II",
        ),
        Configuration::Channels => {
            ("Channel limits only", Ink::Other, "Only the channels' buffers are limited: the paper's configuration III")
        }
        Configuration::Both => (
            "Your buffers",
            Ink::Target,
            "The gateways' and the channels' buffers are limited: the paper's configuration IV",
        ),
    };
    let is_own =
        curve.configuration == study.curves[0].configuration && curve.configuration != Configuration::Unlimited;
    let stroke = if curve.is_refined() { Stroke::Solid } else { Stroke::Dotted };
    Series::new(if is_own { "Your buffers" } else { name }, ink, stroke, points).explained(help)
}

fn deadlock(study: &GatewayStudy, y: &Axis) -> Option<Series> {
    let deadlock = study.deadlock.as_ref().filter(|deadlock| deadlock.packets <= study.packets)?;
    let [left, right] = [f64::from(deadlock.packets) - 0.5, f64::from(study.packets)];
    let top = y.range[1];
    let shade =
        Series::new("Deadlock", Ink::Alarm, Stroke::Shade, [[left, 0.0], [right, 0.0], [right, top], [left, top]]);
    Some(shade.explained("So many packets can fill a cycle of buffers, and then nothing moves").reaching_edge())
}

fn packets_axis(study: &GatewayStudy) -> Axis {
    Axis::plain("Packets in circulation, K".into(), f64::from(study.packets))
}

/// Without `in_full` it has only the plan's curve and the unlimited one, for a small plot.
pub(crate) fn gateway(study: &GatewayStudy, in_full: bool) -> Chart {
    let own = &study.curves[0];
    let ceiling = study.network().ceiling();
    let is_unlimited = own.configuration == Configuration::Unlimited;
    let highest = study.curves.iter().flat_map(|curve| &curve.points).map(|point| point.throughput).fold(0.0, f64::max);
    let x = packets_axis(study);
    let y = Axis::plain("Packets/s".into(), 1.1 * if is_unlimited { ceiling } else { highest });

    let mut series = Vec::from_iter(deadlock(study, &y));
    if is_unlimited {
        let ends = x.range.map(|across| [across, ceiling]);
        series.push(Series::new("Slowest station", Ink::Guide, Stroke::Dashed, ends).reaching_edge());
    } else if in_full {
        series.push(Series::new("Approximate", Ink::Guide, Stroke::Dashed, from_zero(&study.first_look)));
    }
    let others = study.curves[1..].iter().filter(|curve| in_full || curve.configuration == Configuration::Unlimited);
    series.extend(others.rev().chain([own]).map(|curve| line(study, curve, from_zero(&curve.points))));
    if in_full && !is_unlimited {
        let by = |method| own.points.iter().filter(move |point| point.method == method).map(place);
        let exact = by(GatewayMethod::Exact).step_by(own.points.len().div_ceil(MOST_EXACT_SPECKS));
        series.push(Series::new("Simulated", Ink::Target, Stroke::Specks, by(GatewayMethod::Simulation)));
        series.push(Series::new("Exact", Ink::Focus, Stroke::Specks, exact));
    }
    let present = study.present();
    let reading = if is_unlimited {
        format!("Tends to {} packets/s", significant(ceiling, 4))
    } else {
        format!("{} at K = {}", present.describe(), present.packets)
    };
    let method = format!(
        "Packets a second through the first LAN's outbound gateway, with K packets circulating among the LANs. The \
         other curves lift some of your buffers' limits. {TRUST}"
    );
    Chart { title: GATEWAY_TITLE, reading, method, x, y, series }
}

/// What each set of limits costs, which parts curves that nearly coincide. `None` if no buffer is limited.
pub(crate) fn gateway_loss(study: &GatewayStudy) -> Option<Chart> {
    let unlimited = study.curves[1..].iter().find(|curve| curve.configuration == Configuration::Unlimited)?;
    let loss = |point: &ThroughputPoint| {
        let free = unlimited.points.iter().find(|free| free.packets == point.packets)?;
        Some(1.0 - point.throughput / free.throughput)
    };
    // The approximation's error can exceed the loss itself, so a point waits until it is exact or simulated.
    let is_trusted = |point: &ThroughputPoint| point.method != GatewayMethod::Approximate;
    let place =
        |point: &ThroughputPoint| Some([f64::from(point.packets), 100.0 * loss(point)?]).filter(|_| is_trusted(point));
    let limited = study.curves.iter().rev().filter(|curve| curve.configuration != Configuration::Unlimited);
    let lines: Vec<Series> = limited.map(|curve| line(study, curve, curve.points.iter().filter_map(place))).collect();

    // A simulated point can lie a little above the unlimited curve.
    let losses = || lines.iter().flat_map(|line| &line.points).map(|[_, loss]| *loss);
    let range = [losses().fold(0.0, f64::min), 1.15 * losses().fold(0.1, f64::max)];
    let y = Axis { range, ..Axis::plain("Throughput lost (%)".into(), 1.0) };
    let present = study.present();
    let lost = (loss(&present)?.max(0.0) * 1e3).round() / 1e3;
    Some(Chart {
        title: GATEWAY_TITLE,
        reading: if is_trusted(&present) {
            format!("{} below unlimited buffers at K = {}", percent(lost), present.packets)
        } else {
            "Working out the points…".into()
        },
        method: "How far the throughput falls short of that with unlimited buffers. No packet is dropped. Each point \
                 is exact, or simulated to 0.4 % of the throughput at 95 % confidence."
            .into(),
        x: packets_axis(study),
        series: deadlock(study, &y).into_iter().chain(lines).collect(),
        y,
    })
}
