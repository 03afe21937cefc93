//! Newton steps between pairs of segments.
//!
//! Many destinations share the same two segments. Their detours form one exchange, which takes one step for them all.
//! The two segments are its sides 0 and 1. Terms and members lie in flat arrays, because a round may have millions.

use super::commodity::{Commodity, Detour};
use super::penalty::{ChannelState, Penalty};
use crate::routing::Channel;
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::Range;

/// A step is taken back in part if the slope after it is the reverse of the slope before, and more than this share of
/// it.
const MOST_OVERSHOOT: f64 = 0.8;
/// A step that was taken back goes forward again if more than this share of the slope is left.
const MOST_UNDERSHOOT: f64 = 0.5;
/// Enough for bisection alone to come within rounding of the level point.
const MOST_CORRECTIONS: usize = 40;

/// How moving one bit a second from side 0 to side 1 changes a channel's utilization.
#[derive(Clone, Copy)]
pub(super) struct ChannelTerm {
    pub(super) channel: Channel,
    pub(super) rate: f64,
}

/// One commodity's detour, as part of an exchange.
#[derive(Clone, Copy, Default)]
struct Member {
    commodity: u32,
    /// The start and the end of each side in the commodity's slots.
    sides: [[u32; 2]; 2],
    /// The flow on each side that a joint step may move.
    reserved: [f64; 2],
}

/// All detours on the same two segments.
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
    terms: Vec<ChannelTerm>,
    members: Vec<Member>,
    /// The members that the step under way draws on, with the flow that each has.
    donors: Vec<(u32, f64)>,
}

/// The most flow that a joint step may move through an exchange.
#[derive(Clone, Copy)]
pub(super) struct StepLimits {
    /// From side 0 to side 1.
    pub(super) forward: f64,
    pub(super) backward: f64,
}

/// What the channels are like, as far as an exchange needs to know.
pub(super) struct ChannelCosts<'a> {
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

    /// The flow that runs along the whole of one side.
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
        for slot in &slots[self.side(1 - from)] {
            flows[*slot as usize].1 += amount;
        }
    }

    /// Asks for all the flow on both sides.
    fn claim(&mut self, commodities: &mut [Commodity]) {
        self.reserved = [0, 1].map(|side| self.room(side, commodities));
        let Commodity { slots, claims, flows, .. } = &mut commodities[self.commodity as usize];
        claims.resize(flows.len(), 0.0);
        for side in 0..2 {
            for slot in &slots[self.side(side)] {
                claims[*slot as usize] += self.reserved[side];
            }
        }
    }

    /// Cuts the claim on each side down in proportion, as far as its most overdrawn channel needs.
    fn settle_claim(&mut self, commodities: &[Commodity]) {
        let Commodity { slots, claims, flows, .. } = &commodities[self.commodity as usize];
        for side in 0..2 {
            let mut granted = 1.0_f64;
            for &slot in &slots[self.side(side)] {
                let (_, flow) = flows[slot as usize];
                let claimed = claims[slot as usize];
                if claimed > flow {
                    granted = granted.min(flow / claimed);
                }
            }
            self.reserved[side] *= granted;
        }
    }
}

impl Exchange {
    /// All its members, from the one that moved last.
    #[inline]
    fn members_in_turn(&self) -> impl Iterator<Item = u32> + use<> {
        (self.current..self.members.end).chain(self.members.start..self.current)
    }
}

impl Exchanges {
    /// Groups the detours of all commodities, in the order in which they first occur.
    pub(super) fn gather(&mut self, commodities: &[Commodity], costs: &ChannelCosts) {
        self.list.clear();
        self.terms.clear();
        let detours = commodities.iter().map(|commodity| commodity.detours.len()).sum();
        let mut known = HashMap::with_capacity_and_hasher(detours, BuildHasherDefault::<SignatureHasher>::default());
        let mut found = Vec::with_capacity(detours);
        for (index, commodity) in commodities.iter().enumerate() {
            for detour in &commodity.detours {
                let member = Member::of(index, detour);
                let at = *known.entry(detour.signature.unsigned_abs()).or_insert(self.list.len());
                if at == self.list.len() {
                    self.open(&member, commodity, costs);
                }
                let exchange = &mut self.list[at];
                // A circle is found from each of its channels, but its flow can be taken only once.
                if std::mem::replace(&mut exchange.current, member.commodity) == member.commodity {
                    continue;
                }
                exchange.members.end += 1;
                for (side, room) in exchange.room.iter_mut().enumerate() {
                    *room += member.room(side, commodities);
                }
                found.push((at, member));
            }
        }
        self.place_members(found);
    }

    /// A counting sort of members by their exchange, whose range of members so far holds only their number.
    fn place_members(&mut self, found: Vec<(usize, Member)>) {
        let mut placed = 0;
        for exchange in &mut self.list {
            let count = exchange.members.end;
            exchange.members = placed..placed;
            exchange.current = placed;
            placed += count;
        }
        self.members.resize(found.len(), Member::default());
        for (at, member) in found {
            let members = &mut self.list[at].members;
            self.members[members.end as usize] = member;
            members.end += 1;
        }
    }

    /// Adds an exchange on the segments of `member`, as yet without members.
    fn open(&mut self, member: &Member, commodity: &Commodity, costs: &ChannelCosts) {
        let start = self.terms.len();
        let mut bias = 0.0;
        for (side, sign) in [(0, -1.0), (1, 1.0)] {
            for &slot in &commodity.slots[member.side(side)] {
                let channel = commodity.channel_in(slot);
                bias += sign * costs.per_bit[channel];
                self.terms.push(ChannelTerm { channel, rate: sign * costs.per_capacity[channel] });
            }
        }
        if costs.ack_ratio > 0.0 {
            self.add_acknowledgements(start, costs);
        }
        let terms = start as u32..self.terms.len() as u32;
        self.list.push(Exchange { terms, members: 0..0, bias, room: [0.0; 2], current: u32::MAX });
    }

    /// The data of each term from `start` on also loads the opposite channel.
    fn add_acknowledgements(&mut self, start: usize, costs: &ChannelCosts) {
        let data: Vec<ChannelTerm> = self.terms[start..].to_vec();
        for term in data {
            let channel = term.channel.reverse();
            let rate = (costs.ack_ratio * costs.per_capacity[channel]).copysign(term.rate);
            match self.terms[start..].iter_mut().find(|known| known.channel == channel) {
                Some(known) => known.rate += rate,
                None => self.terms.push(ChannelTerm { channel, rate }),
            }
        }
    }

    pub(super) fn terms(&self, index: usize) -> &[ChannelTerm] {
        &self.terms[span(&self.list[index].terms)]
    }

    /// The slope and the curvature of moving flow from side 0 to side 1.
    #[inline]
    pub(super) fn slope(&self, index: usize, states: &[ChannelState]) -> (f64, f64) {
        let mut slope = self.list[index].bias;
        let mut curvature = 0.0;
        for term in self.terms(index) {
            let state = &states[term.channel];
            slope += term.rate * state.price;
            curvature += term.rate * term.rate * state.curvature;
        }
        (slope, curvature)
    }

    /// Divides the flow on each channel among the exchanges in `free` that draw on it, so that they can all move at
    /// once.
    pub(super) fn reserve(&mut self, free: &[usize], commodities: &mut [Commodity]) -> Vec<StepLimits> {
        for commodity in commodities.iter_mut() {
            commodity.claims.clear();
        }
        for &index in free {
            for member in &mut self.members[span(&self.list[index].members)] {
                member.claim(commodities);
            }
        }
        let mut all_limits = Vec::with_capacity(free.len());
        for &index in free {
            let mut limits = StepLimits { forward: 0.0, backward: 0.0 };
            for member in &mut self.members[span(&self.list[index].members)] {
                member.settle_claim(commodities);
                limits.forward += member.reserved[0];
                limits.backward += member.reserved[1];
            }
            all_limits.push(limits);
        }
        all_limits
    }

    /// Moves reserved flow from side 0 to side 1, or back if `amount` is negative.
    pub(super) fn move_reserved(&mut self, index: usize, amount: f64, commodities: &mut [Commodity]) {
        let from = usize::from(amount < 0.0);
        self.donors.clear();
        for member in self.list[index].members_in_turn() {
            let flow = self.members[member as usize].reserved[from];
            if flow > 0.0 {
                self.donors.push((member, flow));
            }
        }
        self.move_flow(index, from, amount.abs(), commodities);
    }

    /// Moves flow to the cheaper side. Returns what the exchange added to the gap before the step, or `None` if the
    /// dearer side has no flow.
    #[inline]
    pub(super) fn step(
        &mut self,
        index: usize,
        penalty: &Penalty,
        states: &mut [ChannelState],
        commodities: &mut [Commodity],
    ) -> Option<f64> {
        let (slope, curvature) = self.slope(index, states);
        let (from, sign) = if slope < 0.0 { (0, 1.0) } else { (1, -1.0) };
        let mut amount = self.find_flow(index, from, slope.abs() / curvature, commodities)?;

        // Newton's step overshoots where the curvature rises quickly. Then close in on the level point from both sides.
        let mut applied = 0.0;
        let mut too_little = 0.0;
        let mut too_much = amount;
        for correction in 0.. {
            let (slope_after, curvature) = self.load_channels(index, sign, amount - applied, penalty, states);
            applied = amount;
            let overshoot = -slope_after / slope;
            let is_far_off = overshoot > MOST_OVERSHOOT || (correction > 0 && overshoot < -MOST_UNDERSHOOT);
            let is_lost_in_rounding = amount * curvature < 1e-13 * slope.abs();
            if !is_far_off || is_lost_in_rounding || correction == MOST_CORRECTIONS {
                break;
            }
            if overshoot > 0.0 {
                too_much = amount;
            } else {
                too_little = amount;
            }
            let newton = amount - sign * slope_after / curvature;
            amount = if newton > too_little && newton < too_much { newton } else { (too_little + too_much) / 2.0 };
        }
        let room = self.list[index].room[from].max(applied);
        self.move_flow(index, from, applied, commodities);
        Some(slope.abs() * room)
    }

    /// Changes the channels as moving `amount` in the direction of `sign` does. Returns the new slope and curvature.
    #[inline]
    fn load_channels(
        &self,
        index: usize,
        sign: f64,
        amount: f64,
        penalty: &Penalty,
        states: &mut [ChannelState],
    ) -> (f64, f64) {
        let mut slope = self.list[index].bias;
        let mut curvature = 0.0;
        for term in self.terms(index) {
            let state = &mut states[term.channel];
            state.utilization += term.rate * sign * amount;
            penalty.reprice(state);
            slope += term.rate * state.price;
            curvature += term.rate * term.rate * state.curvature;
        }
        (slope, curvature)
    }

    /// How much of `wanted` the members have on one side. Notes them for [`Exchanges::move_flow`].
    #[inline]
    fn find_flow(&mut self, index: usize, from: usize, wanted: f64, commodities: &[Commodity]) -> Option<f64> {
        let exchange = &mut self.list[index];
        self.donors.clear();
        let mut found = 0.0;
        for member in exchange.members_in_turn() {
            let flow = self.members[member as usize].room(from, commodities);
            if flow > 0.0 {
                self.donors.push((member, flow));
                found += flow;
                if found >= wanted {
                    return Some(wanted);
                }
            }
        }
        exchange.room[from] = found;
        (found > 0.0).then_some(found)
    }

    /// Takes `amount` from the donors, in their order.
    #[inline]
    fn move_flow(&mut self, index: usize, from: usize, amount: f64, commodities: &mut [Commodity]) {
        let exchange = &mut self.list[index];
        exchange.room[from] = (exchange.room[from] - amount).max(0.0);
        exchange.room[1 - from] += amount;
        let mut left = amount;
        for &(member, flow) in &self.donors {
            if left > 0.0 {
                self.members[member as usize].shift(from, flow.min(left), commodities);
                left -= flow;
                exchange.current = member;
            }
        }
    }
}

fn span(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

/// Signatures are already random.
#[derive(Default)]
struct SignatureHasher(u64);

impl Hasher for SignatureHasher {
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
