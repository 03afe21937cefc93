//! Continuous capacity assignment on a fixed routing (Kleinrock 1970, eq. 12 to 21), for duplex lines.
//!
//! The paper sizes each direction alone. A duplex line has one capacity for two flows, so each line's first-order
//! condition is solved numerically, and so is the multiplier that meets the target.

use crate::analysis::ChannelTraffic;
use crate::plan::{Curve, Law};
use crate::queueing::search::rising_root;
use crate::units::{BitRate, Bits, Money, Seconds};

/// A link to be sized.
pub(super) struct DuplexLine {
    pub(super) traffic: [ChannelTraffic; 2],
    pub(super) curve: Curve,
    /// In the unit that the curve's prices are for.
    pub(super) distance: f64,
}

pub(super) struct Assignment<'a> {
    pub(super) lines: &'a [DuplexLine],
    pub(super) packet: Bits,
    pub(super) carried: BitRate,
    pub(super) cap: Option<f64>,
}

impl DuplexLine {
    pub(super) fn scaled(&self, scale: f64) -> Self {
        Self { traffic: self.traffic.map(|way| way.scaled(scale)), ..*self }
    }

    fn load(&self) -> f64 {
        self.traffic[0].load.max(self.traffic[1].load)
    }

    /// Data times its waiting and transmission time, over both directions.
    fn time(&self, packet: Bits, capacity: f64) -> f64 {
        self.traffic.iter().map(|way| way.time(packet, capacity)).sum()
    }

    /// How fast [`DuplexLine::time`] falls with capacity.
    fn gain(&self, packet: Bits, capacity: f64) -> f64 {
        let one_way = |way: &ChannelTraffic| {
            let spare = capacity - way.load;
            let after_priority = capacity - way.ahead;
            let in_transmission = packet.0 / capacity.powi(2);
            let in_waiting = way.residual.0 * (spare + after_priority) / (spare * after_priority).powi(2);
            way.data * (in_transmission + in_waiting)
        };
        self.traffic.iter().map(one_way).sum()
    }

    fn marginal_cost(&self, capacity: f64) -> f64 {
        let ratio = capacity / self.curve.reference.0;
        let elasticity = match self.curve.law {
            Law::Linear => ratio,
            Law::Logarithmic => 1.0,
            Law::Power { exponent } => exponent * ratio.powf(exponent),
        };
        self.curve.growth.at(self.distance).0 * elasticity / capacity
    }
}

impl Assignment<'_> {
    /// The cheapest capacities with which waiting and transmission take `allowed` on average.
    pub(super) fn cheapest(&self, allowed: Seconds) -> Vec<BitRate> {
        self.solve(|capacities| (allowed / self.delay(capacities)).ln())
    }

    /// The capacities with the least delay that cost `budget`.
    pub(super) fn fastest(&self, budget: Money) -> Vec<BitRate> {
        self.solve(|capacities| (self.cost(capacities) / budget).ln())
    }

    /// Finds the Lagrange multiplier, the worth of time, at which `excess` is zero. Everything is searched in
    /// logarithms, where the conditions are nearly straight lines.
    fn solve(&self, excess: impl Fn(&[BitRate]) -> f64) -> Vec<BitRate> {
        let sized = |log_multiplier: f64| {
            self.lines.iter().map(|line| BitRate(self.size(line, log_multiplier))).collect::<Vec<_>>()
        };
        sized(rising_root(-60.0, 60.0, 1e-10, |log_multiplier| excess(&sized(log_multiplier))))
    }

    /// The mean of waiting and transmission.
    pub(super) fn delay(&self, capacities: &[BitRate]) -> Seconds {
        let busy = self.lines.iter().zip(capacities).filter(|(_, capacity)| capacity.0 > 0.0);
        Seconds(busy.map(|(line, capacity)| line.time(self.packet, capacity.0)).sum::<f64>() / self.carried.0)
    }

    pub(super) fn cost(&self, capacities: &[BitRate]) -> Money {
        self.lines.iter().zip(capacities).map(|(line, capacity)| line.curve.cost(*capacity, line.distance)).sum()
    }

    /// The capacity at which more of it costs what the time that it saves is worth.
    fn size(&self, line: &DuplexLine, log_multiplier: f64) -> f64 {
        let load = line.load();
        if load == 0.0 {
            return 0.0;
        }
        let capacity = |log_spare: f64| load * (1.0 + log_spare.exp());
        let loss = |log_spare: f64| {
            (line.marginal_cost(capacity(log_spare)) / line.gain(self.packet, capacity(log_spare))).ln()
                - log_multiplier
        };
        let unconstrained = capacity(rising_root(-25.0, 35.0, 1e-10, loss));
        let at_cap = load / self.cap.unwrap_or(1.0);
        let in_base_price = if line.curve.law == Law::Logarithmic { line.curve.reference.0 } else { 0.0 };
        unconstrained.max(at_cap).max(in_base_price)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::{Model, Price};
    use crate::testing::assert_close;

    const FLOWS: [f64; 3] = [10e3, 25e3, 4e3];
    const MILES: [f64; 3] = [300.0, 1200.0, 50.0];
    const PACKET: f64 = 560.0;

    /// One-way flows, so that the paper's simplex formulas apply. Returns the capacities for a delay of 30 ms.
    fn assigned(law: Law, cap: Option<f64>) -> Vec<f64> {
        let model = Model { packet: Bits(PACKET), ..Model::default() };
        let curve = Curve { law, reference: BitRate(1.0), base: Price::default(), growth: Price::new(0.0, 1.0) };
        let line = |(flow, distance)| DuplexLine {
            traffic: [ChannelTraffic::new(&model, flow, 0.0), ChannelTraffic::default()],
            curve,
            distance,
        };
        let lines: Vec<DuplexLine> = FLOWS.into_iter().zip(MILES).map(line).collect();
        let assignment = Assignment { lines: &lines, packet: model.packet, carried: BitRate(30e3), cap };
        assignment.cheapest(Seconds(0.03)).iter().map(|capacity| capacity.0).collect()
    }

    fn delay(capacities: &[f64]) -> f64 {
        (0..3).map(|i| FLOWS[i] / 30e3 * PACKET / (capacities[i] - FLOWS[i])).sum()
    }

    #[test]
    fn linear_costs_give_the_square_root_rule() {
        let roots: f64 = (0..3).map(|i| (FLOWS[i] * MILES[i]).sqrt()).sum();
        let excess_dollars = PACKET * roots * roots / (30e3 * 0.03);
        for (i, capacity) in assigned(Law::Linear, None).into_iter().enumerate() {
            assert_close(capacity, FLOWS[i] + excess_dollars / MILES[i] * (FLOWS[i] * MILES[i]).sqrt() / roots, 1e-7);
        }
    }

    #[test]
    fn concave_costs_meet_the_target_with_one_multiplier() {
        // Eq. 20 and 21, and at exponent 0 eq. 17, solved for the multiplier.
        for (law, exponent) in [(Law::Power { exponent: 0.44 }, 0.44), (Law::Logarithmic, 0.0)] {
            let capacities = assigned(law, None);
            let multiplier = |i: usize| {
                FLOWS[i] * capacities[i].powf(1.0 - exponent) / (MILES[i] * (capacities[i] - FLOWS[i]).powi(2))
            };
            for i in 1..3 {
                assert_close(multiplier(i), multiplier(0), 1e-7);
            }
            assert_close(delay(&capacities), 0.03, 1e-7);
        }
    }

    #[test]
    fn the_cap_holds_and_the_other_lines_shrink() {
        let free = assigned(Law::Linear, None);
        let capped = assigned(Law::Linear, Some(0.45));
        assert_close(capped[1], FLOWS[1] / 0.45, 1e-12);
        assert!(capped[0] < free[0]);
        assert_close(delay(&capped), 0.03, 1e-7);
    }
}
