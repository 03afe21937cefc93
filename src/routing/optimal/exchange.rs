//! Newton steps between pairs of segments.
//!
//! Many destinations share the same two segments. Their detours form one exchange, which takes one step for them all.

use super::commodity::{Commodity, Detour};
use super::penalty::{Penalty, Queue};
use crate::routing::Channel;
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::Range;

/// How moving one bit a second from side 0 to side 1 changes a channel's utilization.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) channel: Channel,
    pub(super) rate: f64,
}

#[derive(Clone, Copy, Default)]
struct Member {
    commodity: u32,
    /// The start and the end of each side in the commodity's slots.
    sides: [[u32; 2]; 2],
    /// The flow on each side that a joint step may move.
    reserved: [f64; 2],
}

pub(super) struct Exchange {
    terms: Range<u32>,
    members: Range<u32>,
    /// The part of the slope that does not depend on the load.
    pub(super) bias: f64,
    /// The flow on each side. An estimate, since exchanges that overlap draw on the same flow.
    pub(super) room: [f64; 2],
    /// The member that moved last, which most likely has flow on both sides. While gathering, the last commodity.
    current: u32,
}

#[derive(Default)]
pub(super) struct Exchanges {
    pub(super) list: Vec<Exchange>,
    terms: Vec<Term>,
    members: Vec<Member>,
    /// The members that the step under way draws on, with the flow that each has.
    donors: Vec<(u32, f64)>,
}

/// What the channels are like, as far as an exchange needs to know.
pub(super) struct Channels<'a> {
    pub(super) per_bit: &'a [f64],
    pub(super) per_capacity: &'a [f64],
    pub(super) ack_ratio: f64,
}

impl Member {
    fn of(commodity: usize, detour: &Detour) -> Self {
        let [start, middle, end] = detour.bounds;
        let sides =
            if detour.signature < 0 { [[middle, end], [start, middle]] } else { [[start, middle], [middle, end]] };
        Self { commodity: commodity as u32, sides, reserved: [0.0; 2] }
    }

    fn side(&self, side: usize) -> Range<usize> {
        self.sides[side][0] as usize..self.sides[side][1] as usize
    }

    #[inline]
    fn room(&self, side: usize, commodities: &[Commodity]) -> f64 {
        let commodity = &commodities[self.commodity as usize];
        let mut flows = commodity.slots[self.side(side)].iter().map(|slot| commodity.flows[*slot as usize].1);
        let first = flows.next().unwrap_or(0.0);
        if first > 0.0 { flows.fold(first, |least, flow| if flow < least { flow } else { least }) } else { 0.0 }
    }

    #[inline]
    fn shift(&self, from: usize, amount: f64, commodities: &mut [Commodity]) {
        let Commodity { slots, flows, has_moved, .. } = &mut commodities[self.commodity as usize];
        *has_moved = true;
        for slot in &slots[self.side(from)] {
            let flow = &mut flows[*slot as usize].1;
            // Flows that are equal but for rounding must reach zero together.
            *flow = if *flow - amount > 1e-12 * amount { *flow - amount } else { 0.0 };
        }
        slots[self.side(1 - from)].iter().for_each(|slot| flows[*slot as usize].1 += amount);
    }
}

impl Exchanges {
    /// Groups the detours of all commodities, in the order in which they first occur.
    pub(super) fn gather(&mut self, commodities: &[Commodity], channels: &Channels) {
        self.list.clear();
        self.terms.clear();
        let detours = commodities.iter().map(|commodity| commodity.detours.len()).sum();
        let mut known = HashMap::with_capacity_and_hasher(detours, BuildHasherDefault::<Unhashed>::default());
        let mut found = Vec::with_capacity(detours);
        for (index, commodity) in commodities.iter().enumerate() {
            for detour in &commodity.detours {
                let member = Member::of(index, detour);
                let at = *known.entry(detour.signature.unsigned_abs()).or_insert(self.list.len());
                if at == self.list.len() {
                    self.open(&member, commodity, channels);
                }
                let exchange = &mut self.list[at];
                // A circle is found from each of its channels, but its flow can be taken only once.
                if std::mem::replace(&mut exchange.current, member.commodity) == member.commodity {
                    continue;
                }
                exchange.members.end += 1;
                (0..2).for_each(|side| exchange.room[side] += member.room(side, commodities));
                found.push((at, member));
            }
        }
        let mut placed = 0;
        for exchange in &mut self.list {
            let count = exchange.members.end;
            (exchange.members, exchange.current) = (placed..placed, placed);
            placed += count;
        }
        self.members.resize(found.len(), Member::default());
        for (at, member) in found {
            let members = &mut self.list[at].members;
            self.members[members.end as usize] = member;
            members.end += 1;
        }
    }

    fn open(&mut self, member: &Member, commodity: &Commodity, channels: &Channels) {
        let (start, mut bias) = (self.terms.len(), 0.0);
        for (side, sign) in [(0, -1.0), (1, 1.0)] {
            for slot in &commodity.slots[member.side(side)] {
                let channel = commodity.flows[*slot as usize].0;
                bias += sign * channels.per_bit[channel];
                self.terms.push(Term { channel, rate: sign * channels.per_capacity[channel] });
            }
        }
        if channels.ack_ratio > 0.0 {
            let data: Vec<Term> = self.terms[start..].to_vec();
            for term in data {
                let channel = term.channel.reverse();
                let rate = (channels.ack_ratio * channels.per_capacity[channel]).copysign(term.rate);
                match self.terms[start..].iter_mut().find(|known| known.channel == channel) {
                    Some(known) => known.rate += rate,
                    None => self.terms.push(Term { channel, rate }),
                }
            }
        }
        let terms = start as u32..self.terms.len() as u32;
        self.list.push(Exchange { terms, members: 0..0, bias, room: [0.0; 2], current: u32::MAX });
    }

    pub(super) fn terms(&self, index: usize) -> &[Term] {
        &self.terms[span(&self.list[index].terms)]
    }

    /// The slope and the curvature of moving flow from side 0 to side 1.
    #[inline]
    pub(super) fn slope(&self, index: usize, queues: &[Queue]) -> (f64, f64) {
        self.terms(index).iter().fold((self.list[index].bias, 0.0), |(slope, curvature), term| {
            let queue = &queues[term.channel];
            (slope + term.rate * queue.price, curvature + term.rate * term.rate * queue.curvature)
        })
    }

    /// Divides the flow on each channel among the exchanges in `free` that draw on it, so that they can all move at
    /// once. Returns what each has on side 1 and on side 0.
    pub(super) fn reserve(&mut self, free: &[usize], commodities: &mut [Commodity]) -> Vec<[f64; 2]> {
        for commodity in commodities.iter_mut() {
            commodity.claims.clear();
        }
        for index in free {
            for member in &mut self.members[span(&self.list[*index].members)] {
                member.reserved = [0, 1].map(|side| member.room(side, commodities));
                let Commodity { slots, claims, flows, .. } = &mut commodities[member.commodity as usize];
                claims.resize(flows.len(), 0.0);
                for side in 0..2 {
                    slots[member.side(side)].iter().for_each(|slot| claims[*slot as usize] += member.reserved[side]);
                }
            }
        }
        let mut reserve = |index: &usize| {
            let mut total = [0.0; 2];
            for member in &mut self.members[span(&self.list[*index].members)] {
                let Commodity { slots, claims, flows, .. } = &commodities[member.commodity as usize];
                for side in 0..2 {
                    let overdrawn = slots[member.side(side)]
                        .iter()
                        .map(|slot| *slot as usize)
                        .filter(|at| claims[*at] > flows[*at].1);
                    member.reserved[side] *= overdrawn.map(|at| flows[at].1 / claims[at]).fold(1.0, f64::min);
                    total[1 - side] += member.reserved[side];
                }
            }
            total
        };
        free.iter().map(&mut reserve).collect()
    }

    /// Moves reserved flow from side 0 to side 1, or back if `amount` is negative.
    pub(super) fn move_reserved(&mut self, index: usize, amount: f64, commodities: &mut [Commodity]) {
        let from = usize::from(amount < 0.0);
        let Exchange { members, current, .. } = &self.list[index];
        let order = (*current..members.end).chain(members.start..*current);
        self.donors.clear();
        self.donors
            .extend(order.map(|at| (at, self.members[at as usize].reserved[from])).filter(|(_, flow)| *flow > 0.0));
        self.move_flow(index, from, amount.abs(), commodities);
    }

    /// Moves flow to the cheaper side. Returns what the exchange added to the gap before the step, or `None` if the
    /// dearer side has no flow.
    #[inline]
    pub(super) fn step(
        &mut self,
        index: usize,
        penalty: &Penalty,
        queues: &mut [Queue],
        commodities: &mut [Commodity],
    ) -> Option<f64> {
        let (slope, curvature) = self.slope(index, queues);
        let (from, sign) = if slope < 0.0 { (0, 1.0) } else { (1, -1.0) };
        let mut amount = self.find_flow(index, from, slope.abs() / curvature, commodities)?;

        // Newton's step overshoots where the curvature rises quickly. Then close in on the level point from both sides.
        let (mut applied, mut short_of_it, mut beyond_it) = (0.0, 0.0, amount);
        for attempt in 0.. {
            let (mut after, mut curvature) = (self.list[index].bias, 0.0);
            for term in self.terms(index) {
                let queue = &mut queues[term.channel];
                queue.utilization += term.rate * sign * (amount - applied);
                penalty.reprice(queue);
                after += term.rate * queue.price;
                curvature += term.rate * term.rate * queue.curvature;
            }
            applied = amount;
            let overshoot = -after / slope;
            if attempt == 40
                || amount * curvature < 1e-13 * slope.abs()
                || !(overshoot > 0.8 || (attempt > 0 && overshoot < -0.5))
            {
                break;
            }
            *(if overshoot > 0.0 { &mut beyond_it } else { &mut short_of_it }) = amount;
            let newton = amount - sign * after / curvature;
            amount = if newton > short_of_it && newton < beyond_it { newton } else { (short_of_it + beyond_it) / 2.0 };
        }
        let room = self.list[index].room[from].max(applied);
        self.move_flow(index, from, applied, commodities);
        Some(slope.abs() * room)
    }

    /// How much of `wanted` the members have on one side. Notes them for [`Exchanges::move_flow`].
    #[inline]
    fn find_flow(&mut self, index: usize, from: usize, wanted: f64, commodities: &[Commodity]) -> Option<f64> {
        let Exchange { members, current, room, .. } = &mut self.list[index];
        self.donors.clear();
        let mut found = 0.0;
        for member in (*current..members.end).chain(members.start..*current) {
            let flow = self.members[member as usize].room(from, commodities);
            if flow > 0.0 {
                self.donors.push((member, flow));
                found += flow;
                if found >= wanted {
                    return Some(wanted);
                }
            }
        }
        room[from] = found;
        (found > 0.0).then_some(found)
    }

    #[inline]
    fn move_flow(&mut self, index: usize, from: usize, amount: f64, commodities: &mut [Commodity]) {
        let exchange = &mut self.list[index];
        exchange.room[from] = (exchange.room[from] - amount).max(0.0);
        exchange.room[1 - from] += amount;
        let mut left = amount;
        for &(member, flow) in &self.donors {
            if left > 0.0 {
                self.members[member as usize].shift(from, flow.min(left), commodities);
                (left, exchange.current) = (left - flow, member);
            }
        }
    }
}

fn span(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

/// Signatures are already random.
#[derive(Default)]
struct Unhashed(u64);

impl Hasher for Unhashed {
    fn finish(&self) -> u64 {
        self.0.rotate_left(7)
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |hash, byte| hash.rotate_left(8) ^ u64::from(*byte));
    }

    fn write_u64(&mut self, signature: u64) {
        self.0 = signature;
    }
}
