//! Optimal flows after links fail, each time from the intact ones.
//!
//! Traffic in a tree that hangs off the network has no choice of path. So those trees are folded into the sites that
//! they hang from, their flows are fixed, and only the core is optimized. In real networks that is often half the sites.

use super::{Optimizer, Problem, SolveStatus};
use crate::cancel::{Cancelled, Stop};
use crate::routing::{Channel, Demands, Graph, Network, Node, Objective, Repaired};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Minimized {
    Delay,
    Peak,
}

pub(crate) struct Reoptimizer<'a> {
    whole: Problem<'a>,
    minimized: Minimized,
    gap: f64,
    /// The way towards the core from each node outside it, the outermost first.
    stalks: Vec<Channel>,
    /// By node, the same.
    stalk_of: Vec<Option<Channel>>,
    /// The demands of the intact core.
    folded: Demands,
    intact: Optimizer,
}

fn stalks(graph: &Graph) -> Vec<Channel> {
    let mut degrees: Vec<usize> = graph.nodes().map(|node| graph.exits(node).len()).collect();
    let mut leaves: Vec<Node> = graph.nodes().filter(|node| degrees[*node] == 1).collect();
    let mut stalks = Vec::new();
    while let Some(leaf) = leaves.pop() {
        // Of a network that is all tree, one node stays.
        let Some(&(stalk, parent)) = graph.exits(leaf).iter().find(|(_, head)| degrees[*head] > 0) else { continue };
        stalks.push(stalk);
        degrees[leaf] = 0;
        degrees[parent] -= 1;
        if degrees[parent] == 1 {
            leaves.push(parent);
        }
    }
    stalks
}

impl<'a> Reoptimizer<'a> {
    /// `None` if some site is drained, since a failure may then change which sites a path may cross.
    pub(crate) fn new(
        network: &'a Network,
        demands: &'a Demands,
        objective: &'a Objective,
        minimized: Minimized,
        gap: f64,
        stop: Stop,
    ) -> Result<Option<Self>, Cancelled> {
        if network.has_drained_sites() {
            return Ok(None);
        }
        let stalks = stalks(&network.graph);
        let mut stalk_of = vec![None; network.graph.node_count()];
        for &stalk in &stalks {
            stalk_of[network.graph.tail(stalk)] = Some(stalk);
        }
        let whole = Problem { network, demands, objective };
        let mut reoptimizer =
            Self { whole, minimized, gap, stalks, stalk_of, folded: Demands::default(), intact: Optimizer::default() };
        reoptimizer.folded = reoptimizer.fold(&network.graph).0;
        let mut intact = Optimizer::default();
        reoptimizer.solve(&mut intact, &[], &reoptimizer.folded, stop)?;
        Ok(Some(Self { intact, ..reoptimizer }))
    }

    /// The core's demands for the traffic that has a path in `graph`, and the traffic that has none.
    fn fold(&self, graph: &Graph) -> (Demands, f64) {
        let all = self.whole.demands;
        let nodes = graph.node_count();
        let mut folded =
            Demands { free: vec![Vec::new(); nodes], fixed_flow: all.fixed_flow.clone(), ..Demands::default() };
        let mut cut_off = 0.0;
        // By destination in the core, and then by source.
        let mut rates: Vec<Vec<f64>> = vec![Vec::new(); nodes];
        let mut sent = vec![0.0; nodes];
        for (to, sources) in all.by_destination() {
            for &(from, rate) in sources {
                if graph.connects(from, to) { sent[from] = rate } else { cut_off += rate }
            }
            let way_down: Vec<Channel> =
                std::iter::successors(self.stalk_of[to], |stalk| self.stalk_of[graph.head(*stalk)]).collect();
            let root = way_down.last().map_or(to, |stalk| graph.head(*stalk));
            for &stalk in self.stalks.iter().filter(|stalk| !way_down.contains(stalk)) {
                let rate = std::mem::take(&mut sent[graph.tail(stalk)]);
                folded.fixed_flow[stalk] += rate;
                sent[graph.head(stalk)] += rate;
            }
            let joining: Vec<f64> =
                way_down.iter().map(|stalk| std::mem::take(&mut sent[graph.tail(*stalk)])).collect();
            let mut arriving: f64 = sent.iter().sum();
            for (stalk, rate) in way_down.iter().zip(joining).rev() {
                folded.fixed_flow[stalk.reverse()] += arriving;
                arriving += rate;
            }
            rates[root].resize(nodes, 0.0);
            for (total, rate) in rates[root].iter_mut().zip(&mut sent) {
                *total += std::mem::take(rate);
            }
        }
        for (to, rates) in graph.nodes().zip(rates) {
            folded.free[to] = graph.nodes().zip(rates).filter(|(from, rate)| *rate > 0.0 && *from != to).collect();
        }
        folded.carried = all.carried - cut_off;
        (folded, cut_off)
    }

    /// `None` if the search stalls short of the gap.
    fn solve(
        &self,
        optimizer: &mut Optimizer,
        lost: &[usize],
        demands: &Demands,
        stop: Stop,
    ) -> Result<Option<Vec<f64>>, Cancelled> {
        let Problem { network, objective, .. } = self.whole;
        let outside: Vec<usize> = self.stalks.iter().map(|stalk| stalk.link()).chain(lost.iter().copied()).collect();
        let core = Network { graph: network.graph_without(&outside), ..network.clone() };
        let problem = Problem { network: &core, demands, objective };
        optimizer.flow.needs_no_paths = true;
        let solution = match self.minimized {
            Minimized::Delay => optimizer.least_delay(problem, self.gap, stop)?,
            Minimized::Peak => optimizer.lowest_peak(problem, self.gap, stop)?,
        };
        let flow = solution.routes.flow;
        let (value, bound) = match solution.status {
            SolveStatus::LeastDelay { bound } => (objective.value(&core, &flow, demands.carried), bound),
            SolveStatus::LowestPeak { bound } => (objective.peak(&core, &flow), bound),
        };
        Ok((value.is_finite() && value - bound <= 1.001 * self.gap * value).then_some(flow))
    }

    /// The flows without these links. `None` if a pinned route breaks, or the search stalls.
    pub(crate) fn after(&self, lost: &[usize], stop: Stop) -> Result<Option<Repaired>, Cancelled> {
        let Problem { network, demands, .. } = self.whole;
        if lost.iter().copied().flat_map(Channel::both).any(|channel| demands.fixed_flow[channel] > 0.0) {
            return Ok(None);
        }
        let graph = network.graph_without(lost);
        let is_parted = lost.iter().map(|link| graph.ends(*link)).any(|[a, b]| !graph.connects(a, b));
        let refolded = is_parted.then(|| self.fold(&graph));
        let (folded, cut_off) = refolded.as_ref().map_or((&self.folded, 0.0), |(folded, cut_off)| (folded, *cut_off));
        let flow = self.solve(&mut self.intact.for_a_failure(), lost, folded, stop)?;
        Ok(flow.map(|flow| Repaired { flow, cut_off }))
    }
}
