//! Route changes for an operator to accept or reject, one demand each, as in the tool of Sarachik et al.
//!
//! `choose` finds the changes on a `ledger` of channel flows. They are then listed by what each saves alone, with the
//! figures that the network has once all up to there are accepted.

mod choose;
mod confirm;
mod key_figures;
mod ledger;

pub(crate) use key_figures::KeyFigures;

use super::Performance;
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::{Edit, Pair, Plan, Route, RoutePath};
use crate::routing::Path;
use crate::units::{BitRate, Seconds};
use choose::{Reroute, choose};
use confirm::confirmed;
use ledger::{FlowChange, Ledger};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Saving {
    /// Off the network's mean delay.
    Delay(Seconds),
    /// Off channels that are overloaded or nearly so, while the delay is unbounded.
    Overload(BitRate),
}

#[derive(Clone, Debug)]
pub(crate) struct Proposal {
    pub(crate) pair: Pair,
    pub(crate) rate: BitRate,
    pub(crate) old: Vec<RoutePath>,
    pub(crate) new: Vec<RoutePath>,
    /// If this one alone is accepted.
    pub(crate) saving: Saving,
    /// If this one and all before it are accepted. Savings overlap, so they do not simply add up.
    pub(crate) delay_so_far: Option<Seconds>,
    pub(crate) peak_so_far: f64,
    /// The traffic that it takes off the fullest channel that it leaves, after those before it.
    pub(crate) relief: BitRate,
}

/// Largest saving first.
#[derive(Debug, Default)]
pub(crate) struct Proposals {
    pub(crate) list: Vec<Proposal>,
    pub(crate) delay_before: Option<Seconds>,
    pub(crate) peak_before: f64,
}

impl Proposal {
    pub(crate) fn accept<'a>(proposals: impl IntoIterator<Item = &'a Self>) -> Edit {
        let route = |proposal: &Self| (proposal.pair, Some(Route { paths: proposal.new.clone(), pinned: false }));
        Edit::SetRoutes(proposals.into_iter().map(route).collect())
    }
}

impl Proposals {
    pub(crate) fn of(plan: &Plan, base: &Performance, stop: Stop) -> Result<Self, Cancelled> {
        let mut ledger = Ledger::new(base, plan.targets.utilization);
        let mut reroutes = choose(plan, base, &ledger, stop)?;
        reroutes.sort_by(|a, b| b.saving_alone.total_cmp(&a.saving_alone));

        let in_plan = |paths: &[Path]| paths.iter().map(|path| path.in_plan(&base.network)).collect();
        let mut list = Vec::new();
        for Reroute { pair, rate, old, new, saving_alone } in reroutes {
            check(stop)?;
            let change = FlowChange::between(&old, &new, rate);
            // Sorting changed who comes before it.
            if ledger.saving(&change) > 0.0 {
                let relief = BitRate(ledger.relief(&change));
                ledger.apply(&change);
                let saving = if ledger.is_overloaded {
                    Saving::Overload(BitRate(saving_alone))
                } else {
                    Saving::Delay(Seconds(saving_alone / base.carried.0))
                };
                list.push(Proposal {
                    pair,
                    rate: BitRate(rate),
                    old: in_plan(&old),
                    new: in_plan(&new),
                    saving,
                    delay_so_far: ledger.mean_delay(),
                    peak_so_far: ledger.peak(),
                    relief,
                });
            }
        }
        if !base.is_separable() {
            list = confirmed(list, plan, base, stop)?;
        }
        Ok(Self { list, delay_before: base.mean_delay(), peak_before: base.peak() })
    }

    /// What the proposal at `index` takes off the mean delay after those before it. These add up. `None` in overload.
    pub(crate) fn added_saving(&self, index: usize) -> Option<Seconds> {
        let before = index.checked_sub(1).map_or(self.delay_before, |above| self.list[above].delay_so_far);
        Some(before? - self.list[index].delay_so_far?)
    }

    /// What part of the way to the `optimum` the best `count` proposals go.
    pub(crate) fn share_of_gain(&self, count: usize, optimum: Seconds) -> Option<f64> {
        let before = self.delay_before?;
        let after = self.list.get(count.checked_sub(1)?)?.delay_so_far?;
        (optimum < before).then(|| ((before - after) / (before - optimum)).min(1.0))
    }
}
