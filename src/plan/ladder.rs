//! A link's sizes as a search sees them: capacities and prices in plain numbers.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rung {
    /// In bits a second for each direction.
    pub(crate) usable: [f64; 2],
    pub(crate) price: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Ladder {
    /// By rising price and capacity. There is at least one.
    pub(crate) rungs: Vec<Rung>,
    /// It skips no size that is on offer.
    pub(crate) is_complete: bool,
}

impl Rung {
    /// With the allowance for rounding that a utilization has over its limit.
    #[inline]
    pub(crate) fn carries(&self, need: [f64; 2]) -> bool {
        need[0] <= self.usable[0] * (1.0 + 1e-9) && need[1] <= self.usable[1] * (1.0 + 1e-9)
    }
}

impl Ladder {
    /// Of rungs with one price, only the largest stays.
    pub(crate) fn new(mut rungs: Vec<Rung>, is_complete: bool) -> Self {
        rungs.reverse();
        rungs.dedup_by(|smaller, kept| smaller.price >= kept.price);
        rungs.reverse();
        Self { rungs, is_complete }
    }

    pub(crate) fn top(&self) -> usize {
        self.rungs.len() - 1
    }

    /// The lowest that carries `need`, or else the top.
    #[inline]
    pub(crate) fn level_for(&self, need: [f64; 2]) -> usize {
        if self.rungs[0].carries(need) {
            return 0;
        }
        self.rungs.partition_point(|rung| !rung.carries(need)).min(self.top())
    }

    /// The price of carrying `need`. If the top cannot, `fine` is added, and as much again for each time its capacity.
    #[inline]
    pub(crate) fn price_for(&self, need: [f64; 2], fine: f64) -> f64 {
        let rung = self.rungs[self.level_for(need)];
        if rung.carries(need) {
            return rung.price;
        }
        rung.price + fine * (need[0] / rung.usable[0]).max(need[1] / rung.usable[1])
    }

    /// A fine that no saving on these links makes up for.
    pub(crate) fn fine(ladders: &[Self]) -> f64 {
        1.0 + ladders.iter().map(|ladder| ladder.rungs[ladder.top()].price).sum::<f64>()
    }
}
