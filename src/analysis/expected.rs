//! What the formulas tell the simulator: how long its queues take to settle, and what no routing can carry.

use super::stations::Stations;
use super::streams::PacketStreams;
use super::{Performance, Router, RoutingChoice};
use crate::plan::{Failure, Model, Plan, Policy, Queueing};
use crate::queueing::modulated::{ClassWork, PoissonWork, mean_wait, overloads};
use crate::routing::{Demands, KeptRoutes};
use crate::simulation::{Deferred, Expected, QueueScale, QueueScales, Setup, SimulationError};
use std::sync::Arc;

/// Sources whose load swings by less than this share of the spare capacity hardly move the wait, however slow they are.
const FAINT_SWING: f64 = 0.005;
/// Overloads that add this share to the wait must not be missed.
const GOOD_PART: f64 = 0.05;
/// Of the lowest peak. Nearer to saturation than this, the measured load calls the run too short.
const PEAK_GAP: f64 = 1e-4;

impl Performance {
    /// `plan` must be the one that this is the performance of.
    pub(crate) fn simulation(&self, plan: &Plan) -> Result<Arc<Setup>, SimulationError> {
        let expected = Expected {
            saturation: self.saturation().unwrap_or(f64::INFINITY),
            queues: self.queue_scales(plan),
            any_routing: self.most_by_any_routing(plan),
        };
        Setup::new(plan, &self.network, &self.routes, self.choice.load, expected).map(Arc::new)
    }

    fn queue_scales(&self, plan: &Plan) -> Box<dyn QueueScales> {
        if !self.is_separable() {
            // The simulator has the bursts whatever the plan's delay model makes of them.
            let mut plan = plan.clone();
            plan.model = Model { queueing: Queueing::Dispersion, ..plan.model };
            let Self { network, routes, choice, .. } = self;
            let demands = Demands::of(&plan, network, choice.load, choice.kept_routes);
            let streams = PacketStreams::of(&plan, network, &demands, routes, choice.load);
            return Box::new(Stations::new(&plan, network, streams));
        }
        let scale = |channel| {
            let service = self.model.packet.0 / self.network.capacity[channel];
            let variability = service * (1.0 + self.model.lengths.scv()) / 2.0;
            QueueScale { utilization: self.utilization(channel), lanes: 1.0, service, variability, memory: 0.0 }
        };
        Box::new(PlainQueues(self.network.graph.channels().map(scale).collect()))
    }

    /// Adaptive routing may carry more than the plan's routes, but not more than those of the lowest peak.
    fn most_by_any_routing(&self, plan: &Plan) -> Deferred<[f64; 2]> {
        let choice = RoutingChoice {
            policy: Policy::LowestPeak,
            kept_routes: KeptRoutes::Nothing,
            gap: PEAK_GAP,
            ..self.choice
        };
        let most = move |plan: &Plan| Router::default().route_to_the_end(plan, choice).peak().recip();
        let is_stable = self.is_stable();
        let at_customers = self.most_at_customers();
        let plan = plan.clone();
        Deferred::new(Box::new(move || {
            let failed =
                plan.experiment.failing.and_then(|link| plan.edited(Failure::Link(link).edit(&plan, false)).ok());
            // A stable routing is at hand, and no trial of an adaptive procedure offers more without shedding it.
            let intact = if is_stable { f64::INFINITY } else { most(&plan).min(at_customers) };
            [intact, failed.as_ref().map_or(intact, most)]
        }))
    }

    /// The multiple of the traffic that fills a customers' port in some switch, which no routing can spare.
    fn most_at_customers(&self) -> f64 {
        let Some(stations) = self.stations() else { return f64::INFINITY };
        stations
            .switches
            .iter()
            .map(|switch| switch.customers_load(&stations.list).recip())
            .fold(f64::INFINITY, f64::min)
    }
}

/// M/G/1 queues, at the plan's traffic.
#[derive(Debug)]
struct PlainQueues(Vec<QueueScale>);

impl QueueScales for PlainQueues {
    fn at(&self, scale: f64) -> Vec<QueueScale> {
        self.0.iter().map(|queue| QueueScale { utilization: queue.utilization * scale, ..*queue }).collect()
    }
}

impl QueueScales for Stations {
    fn at(&self, scale: f64) -> Vec<QueueScale> {
        let Some(feeds) = &self.feeds else { return vec![QueueScale::default(); self.list.len()] };
        let mut scales = Vec::new();
        for (index, station) in self.list.iter().enumerate() {
            scales.push(scale_of(&feeds.at_station(index, scale), station.utilization * scale, station.lanes));
        }
        for (place, switch) in self.switches.iter().enumerate() {
            scales.push(scale_of(&feeds.at_server(place, scale), switch.server_load(&self.list) * scale, 1.0));
        }
        scales
    }
}

fn scale_of(classes: &[ClassWork], utilization: f64, lanes: f64) -> QueueScale {
    let work = PoissonWork::of(classes);
    if work.utilization <= 0.0 {
        return QueueScale { utilization, lanes, ..QueueScale::default() };
    }
    let packets: f64 = classes.iter().map(ClassWork::packets).sum();
    let swings = || classes.iter().map(|class| class.load.bursts);
    let felt = swings().filter(|swing| swing.variance.sqrt() >= FAINT_SWING * (1.0 - utilization));
    let memory = felt.map(|swing| swing.memory()).fold(0.0, f64::max);
    QueueScale {
        utilization,
        lanes,
        service: work.utilization / packets,
        variability: (work.residual + swings().map(|swing| swing.area).sum::<f64>()) / work.utilization,
        memory: memory.max(between_overloads(classes, PoissonWork { utilization, ..work })),
    }
}

/// A run must meet many overloads if they make a good part of the wait, however rare they are. Zero if they do not.
fn between_overloads(classes: &[ClassWork], all: PoissonWork) -> f64 {
    let Some(wait) = mean_wait(classes, all) else { return 0.0 };
    let by_class = (0..classes.len()).filter_map(|index| overloads(classes, index, all));
    by_class.filter(|(_, added)| *added > GOOD_PART * wait.total()).map(|(between, _)| between).fold(0.0, f64::max)
}
