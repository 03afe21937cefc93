//! The wait at a queue whose packets have been through other queues, and keep their lengths.
//!
//! Packets that come over one line have already waited for one another there. For constant lengths on a tree of lines
//! that are no slower than the next, the wait is exactly that of all streams as they left their sources, less what each
//! line's group would wait alone on that line. This carries the identity over to bursts and to slower lines. Lengths
//! that vary add a wait of their own: a short packet catches up with a long one at every hop.

use super::modulated::{ClassWork, PoissonWork, WaitParts, felt_bursts, mean_wait};

/// The packets that come from one server before this one.
#[derive(Clone, Debug)]
pub(crate) struct Convoy {
    /// By class, as work for this server.
    pub(crate) classes: Vec<ClassWork>,
    /// The time that a packet took there, over the time that it takes here.
    pub(crate) slowness: f64,
    /// The same for the time since then that also grows with a packet's length, inside a switch.
    pub(crate) lag: f64,
    /// That server's equal lanes.
    pub(crate) lanes: f64,
    /// The variability of the packets' lengths, or zero if neither server cares about length.
    pub(crate) length_scv: f64,
}

/// `classes` has all packets, also those of the `convoys`. `None` at or above saturation.
pub(crate) fn wait_after(classes: &[ClassWork], all: PoissonWork, mut convoys: Vec<Convoy>) -> Option<f64> {
    let mut classes = classes.to_vec();

    for convoy in &mut convoys {
        convoy.flatten(&mut classes);
    }
    let unshaped = mean_wait(&classes, all)?;
    let packets = packets_of(&classes);
    let mut wait = unshaped.total();
    let mut catching_up = 0.0;
    for convoy in &convoys {
        let share = packets_of(&convoy.classes) / packets;
        if share > 0.0 {
            let (spared, added) = convoy.effect(unshaped, all);
            wait -= share * spared;
            catching_up += share * added;
        }
    }
    Some(wait.max(0.0) + catching_up)
}

fn packets_of(classes: &[ClassWork]) -> f64 {
    classes.iter().map(ClassWork::packets).sum()
}

fn slowed(classes: &[ClassWork], factor: f64) -> Vec<ClassWork> {
    classes.iter().map(|class| class.slowed(factor)).collect()
}

fn wait_alone(classes: &[ClassWork]) -> Option<WaitParts> {
    mean_wait(classes, PoissonWork::of(classes))
}

impl Convoy {
    /// A slower line lowers the bursts that overload it. Afterwards they are as if it had this server's speed.
    fn flatten(&mut self, all: &mut [ClassWork]) {
        let slowness = self.slowness / self.lanes;
        if slowness <= 1.0 || self.classes.iter().all(|class| class.load.bursts.area <= 0.0) {
            return;
        }
        let here = self.classes.clone();
        let there = slowed(&here, slowness);
        let passed = |classes: &[ClassWork], index| {
            let work = PoissonWork::of(classes);
            if work.utilization < 1.0 { 1.0 - felt_bursts(classes, index, work) } else { 0.0 }
        };
        for (index, (class, whole)) in self.classes.iter_mut().zip(all).enumerate() {
            let share = (passed(&there, index) / passed(&here, index)).min(1.0);
            let flat = class.load.bursts.flattened(share.max(1e-6));
            whole.load.bursts.add(class.load.bursts, -1.0);
            whole.load.bursts.add(flat, 1.0);
            class.load.bursts = flat;
        }
    }

    /// What the server before spares its packets of the `unshaped` wait, and what their lengths add to it.
    fn effect(&self, unshaped: WaitParts, all: PoissonWork) -> (f64, f64) {
        let on_lane = |class: &ClassWork| ClassWork { load: class.load.times(self.lanes.recip()), ..*class };
        let lane: Vec<ClassWork> = self.classes.iter().map(on_lane).collect();
        let speed = self.slowness.min(1.0);
        let Some(alone) = wait_alone(&slowed(&lane, speed)) else { return (0.0, 0.0) };
        let mut spared = alone.total();
        if self.slowness > 1.0 {
            // A slower line also spaces them out, which this queue notices if it remembers for longer than a gap.
            let there = wait_alone(&slowed(&lane, self.slowness)).map_or(f64::INFINITY, |there| there.by_chance);
            let half_gap = self.slowness * PoissonWork::of(&lane).utilization / packets_of(&lane) / 2.0;
            let noticed = all.settling() / (all.settling() + half_gap);
            spared += noticed * (there.min(unshaped.by_chance) - alone.by_chance).max(0.0);
        }
        (spared, self.catching_up(&lane, alone.total() / (speed * speed)))
    }

    /// The mean time for which a packet is held up by a longer one of its own convoy. `wait` is their wait for one
    /// another on the line before, which tells how long their trains are.
    fn catching_up(&self, lane: &[ClassWork], wait: f64) -> f64 {
        let work = PoissonWork::of(lane);
        let residual = work.residual / work.utilization;
        // Exact for two packets that meet, if they are either long or next to nothing.
        let short_share = self.length_scv / (1.0 + self.length_scv);
        let slowness = self.slowness + self.lag;
        let by_speed = if slowness <= 1.0 { slowness * (2.0 + slowness) } else { 6.0 - 3.0 / slowness };
        // The longest packet of a train grows with the logarithm of the train's length, up to the longest of all.
        let unlimited = residual * short_share * by_speed * (wait / residual).ln_1p();
        let longest = lane.iter().filter(|class| class.load.rate > 0.0).map(|class| class.longest).fold(0.0, f64::max);
        let most = (longest - work.utilization / packets_of(lane)) * slowness.min(1.0);
        match most {
            f64::INFINITY => unlimited,
            _ if most > 0.0 => -most * (-unlimited / most).exp_m1(),
            _ => 0.0,
        }
    }
}
