//! Gateway throughput against the number of packets in circulation (Liebeherr and Akyildiz).

use super::{Axis, Chart, GATEWAY_TITLE, Ink, Series, Stroke};
use crate::gateway::{Configuration, GatewayMethod, GatewayStudy, ThroughputCurve, ThroughputPoint};
use crate::plan::Plan;
use crate::units::{percent, significant};

/// Without blocking every point is exact, and there may be a thousand.
const MOST_EXACT_SPECKS: usize = 40;
const OWN: &str = "Your buffers";
const TRUST: &str = "A curve is dotted while it is approximate, and solid once each point is exact or simulated to \
                     0.4 % at 95 % confidence.";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum GatewayScale {
    #[default]
    Throughput,
    /// Against unlimited buffers.
    Shortfall,
}

impl GatewayScale {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Throughput => GATEWAY_TITLE,
            Self::Shortfall => "Gateway shortfall",
        }
    }
}

/// Without `in_full` the throughput has only the plan's curve and the unlimited one, for a small plot.
pub(crate) fn gateway(plan: &Plan, study: &GatewayStudy, scale: GatewayScale, in_full: bool) -> Chart {
    let of_buffers = study.unlimited().filter(|_| scale == GatewayScale::Shortfall);
    let mut chart =
        of_buffers.map_or_else(|| throughput(plan, study, in_full), |unlimited| shortfall(study, unlimited));
    chart.series.extend(caveats(plan, study, &chart));
    chart
}

fn line(study: &GatewayStudy, curve: &ThroughputCurve, points: impl IntoIterator<Item = [f64; 2]>) -> Series {
    let (name, ink, help) = match curve.configuration {
        Configuration::Unlimited => {
            ("Unlimited buffers", Ink::Optimal, "No buffer is limited: the paper's configuration I")
        }
        Configuration::Gateways => {
            ("Gateway limits only", Ink::Target, "Only the gateways' buffers are limited: the paper's configuration II")
        }
        Configuration::Channels => {
            ("Channel limits only", Ink::Other, "Only the channels' buffers are limited: the paper's configuration III")
        }
        Configuration::Both => {
            (OWN, Ink::Plan, "The gateways' and the channels' buffers are limited: the paper's configuration IV")
        }
    };
    let stroke = if curve.is_refined() { Stroke::Solid } else { Stroke::Dotted };
    if curve.configuration != study.curves[0].configuration {
        return Series::new(name, ink, stroke, points).explained(help);
    }
    let name = if curve.configuration == Configuration::Unlimited { "Your unlimited buffers" } else { OWN };
    Series::new(name, Ink::Plan, stroke, points).explained(help).followed()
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

/// In thousands or millions where the ticks would be long.
fn throughput_axis(gateway: &str, most: f64) -> Axis {
    let (prefix, factor) =
        [("M ", 1e6), ("k ", 1e3)].into_iter().find(|(_, size)| most >= 5.0 * size).unwrap_or(("", 1.0));
    Axis { factor, ..Axis::plain(format!("Out of {gateway} ({prefix}packets/s)"), most / factor) }
}

/// "616 packets/s", or "about 21.4 million packets/s".
fn rate(throughput: f64, is_exact: bool) -> String {
    let about = if is_exact { "" } else { "about " };
    let (size, word) = if throughput >= 1e6 { (1e6, " million") } else { (1.0, "") };
    format!("{about}{}{word} packets/s", significant(throughput / size, 3))
}

fn throughput(plan: &Plan, study: &GatewayStudy, in_full: bool) -> Chart {
    let own = &study.curves[0];
    let ceiling = study.network().ceiling();
    let is_unlimited = own.configuration == Configuration::Unlimited;
    let highest = study.curves.iter().flat_map(|curve| &curve.points).map(|point| point.throughput).fold(0.0, f64::max);
    let gateway = plan.site_name(study.network().lans[0].site);
    let x = packets_axis(study);
    let y = throughput_axis(gateway, 1.15 * if is_unlimited { ceiling } else { highest });
    let place = |point: &ThroughputPoint| [f64::from(point.packets), point.throughput / y.factor];
    let from_zero =
        |points: &[ThroughputPoint]| Vec::from_iter([[0.0, 0.0]].into_iter().chain(points.iter().map(place)));
    let level = |name, ink, throughput: f64| {
        Series::new(name, ink, Stroke::Dashed, x.range.map(|across| [across, throughput / y.factor])).reaching_edge()
    };

    let mut series = Vec::from_iter(deadlock(study, &y));
    if is_unlimited {
        series.push(level("Slowest station", Ink::Guide, ceiling));
    } else if in_full {
        series.push(Series::new("Approximate", Ink::Guide, Stroke::Dashed, from_zero(&study.first_look)));
    }
    series.extend(study.exceeded_limit().map(|limit| level("Links full", Ink::Alarm, limit.throughput)));
    let others = study.curves[1..].iter().filter(|curve| in_full || curve.configuration == Configuration::Unlimited);
    series.extend(others.rev().chain([own]).map(|curve| line(study, curve, from_zero(&curve.points))));
    if in_full && !is_unlimited {
        let by = |method| own.points.iter().filter(move |point| point.method == method).map(place);
        let exact = by(GatewayMethod::Exact).step_by(own.points.len().div_ceil(MOST_EXACT_SPECKS));
        series.push(Series::new("Simulated", Ink::Plan, Stroke::Specks, by(GatewayMethod::Simulation)));
        series.push(Series::new("Exact", Ink::Focus, Stroke::Specks, exact));
    }
    let present = study.present();
    let method = format!(
        "Packets a second through the outbound gateway of {gateway}, with K packets circulating among the LANs: {} at \
         K = {}. The other curves lift some of your buffers' limits. The plan's own traffic is left out. {TRUST}",
        present.describe(),
        present.packets
    );
    Chart { title: GATEWAY_TITLE, reading: throughput_reading(study), method, x, y, series }
}

fn throughput_reading(study: &GatewayStudy) -> String {
    let present = study.present();
    let Some(lost) = study.unlimited().and_then(|unlimited| share_lost(&present, unlimited)) else {
        let ceiling = rate(study.network().ceiling(), true);
        return format!("With unlimited buffers, more packets bring the throughput ever closer to {ceiling}.");
    };
    let passed = rate(present.throughput, present.method == GatewayMethod::Exact);
    let against = match percent_lost(lost) {
        Some(lost) => format!("{lost} less than unlimited"),
        None => "as much as unlimited".into(),
    };
    match study.deadlock.as_ref().filter(|deadlock| deadlock.packets <= study.packets) {
        Some(deadlock) => {
            format!("Your buffers pass {passed}, {against}, and {} packets can deadlock.", deadlock.packets)
        }
        None => format!("With {} packets your buffers pass {passed}, {against} ones.", present.packets),
    }
}

fn share_lost(point: &ThroughputPoint, unlimited: &ThroughputCurve) -> Option<f64> {
    let free = unlimited.points.iter().find(|free| free.packets == point.packets)?;
    Some(1.0 - point.throughput / free.throughput)
}

/// In whole per cent, since a point may be simulated. `None` if that is nothing.
fn percent_lost(share: f64) -> Option<String> {
    let rounded = (100.0 * share).round() / 100.0;
    (rounded > 0.0).then(|| percent(rounded))
}

/// What each set of limits costs, which parts curves that nearly coincide.
fn shortfall(study: &GatewayStudy, unlimited: &ThroughputCurve) -> Chart {
    // The approximation's error can exceed the shortfall itself, so a point waits until it is exact or simulated.
    let trusted =
        |point: &ThroughputPoint| share_lost(point, unlimited).filter(|_| point.method != GatewayMethod::Approximate);
    let place = |point: &ThroughputPoint| Some([f64::from(point.packets), 100.0 * trusted(point)?]);
    let limited = study.curves.iter().rev().filter(|curve| curve.configuration != Configuration::Unlimited);
    let lines: Vec<Series> = limited.map(|curve| line(study, curve, curve.points.iter().filter_map(place))).collect();

    // A simulated point can lie a little above the unlimited curve.
    let heights = || lines.iter().flat_map(|line| &line.points).map(|[_, height]| *height);
    let range = [heights().fold(0.0, f64::min), 1.15 * heights().fold(0.1, f64::max)];
    let y = Axis { range, ..Axis::plain("Below unlimited (%)".into(), 1.0) };
    let present = study.present();
    let reading = trusted(&present).map_or("The points are being worked out.".into(), |lost| {
        let less = percent_lost(lost).unwrap_or_else(|| "hardly".into());
        format!("With {} packets your buffers pass {less} less than unlimited ones, and drop nothing.", present.packets)
    });
    Chart {
        title: GatewayScale::Shortfall.title(),
        reading,
        method: "How far the throughput falls short of that with unlimited buffers. A full buffer blocks the station \
                 before it. Each point is exact, or simulated to 0.4 % of the throughput at 95 % confidence."
            .into(),
        x: packets_axis(study),
        series: deadlock(study, &y).into_iter().chain(lines).collect(),
        y,
    }
}

/// What the curves leave out, as notes at the foot of the chart, where no curve runs.
fn caveats(plan: &Plan, study: &GatewayStudy, chart: &Chart) -> Vec<Series> {
    let network = study.network();
    let foot = [chart.x.value(0.55), chart.y.value(0.0)];
    let mut notes = Vec::new();
    if network.lans.iter().any(|lan| !lan.follows_links) {
        let help = "Tick \"As links\" in the Gateways panel to make a gateway as fast as its site's links";
        notes.push(Series::note("With typed gateway times", Ink::Guide, foot).explained(help));
    }
    if study.exceeded_limit().is_some() {
        let help = "Not under any routing, even without the plan's other traffic";
        notes.push(Series::note("The links could not carry this", Ink::Alarm, foot).explained(help));
    }
    notes.extend(network.reach.left_out(plan).map(|names| Series::note(format!("Without {names}"), Ink::Target, foot)));
    notes
}
