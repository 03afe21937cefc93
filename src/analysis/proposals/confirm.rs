//! Holds proposals against the full model, where classes, switches or QNA make the ledger only an estimate.

use super::{Proposal, Saving};
use crate::analysis::standing::Standing;
use crate::analysis::{Performance, Router, RoutingChoice};
use crate::cancel::{Cancelled, Stop, check};
use crate::plan::Plan;
use crate::units::{BitRate, Seconds};

/// Each proposal takes two analyses of the whole network.
const MOST_CONFIRMED: usize = 40;

/// Keeps the proposals that the full model bears out, both alone and after the better ones, with its figures.
pub(super) fn confirmed(
    list: Vec<Proposal>,
    plan: &Plan,
    base: &Performance,
    stop: Stop,
) -> Result<Vec<Proposal>, Cancelled> {
    let mut router = Router::default();
    let mut analyse_with = |proposals: &[Proposal]| {
        check(stop)?;
        let plan = plan.edited(Proposal::accept(proposals)).unwrap_or_else(|_| plan.clone());
        router.route(&plan, &base.network, RoutingChoice::in_force(&plan), stop)
    };

    let mut good_alone = Vec::new();
    for proposal in list.into_iter().take(MOST_CONFIRMED) {
        let after = analyse_with(std::slice::from_ref(&proposal))?;
        if let Some(saving) = true_saving(proposal.saving, base, &after) {
            good_alone.push(Proposal { saving, ..proposal });
        }
    }
    let size = |proposal: &Proposal| match proposal.saving {
        Saving::Delay(Seconds(size)) | Saving::Overload(BitRate(size)) => size,
    };
    good_alone.sort_by(|a, b| size(b).total_cmp(&size(a)));

    let mut kept = Vec::new();
    let mut best = Standing::of(base, None);
    for proposal in good_alone {
        kept.push(proposal);
        let after = analyse_with(&kept)?;
        let standing = Standing::of(&after, None);
        if let Some(proposal) = kept.pop()
            && standing >= best
        {
            best = standing;
            kept.push(Proposal { delay_so_far: after.mean_delay(), peak_so_far: after.peak(), ..proposal });
        }
    }
    Ok(kept)
}

/// `None` if the proposal does not help.
fn true_saving(estimate: Saving, before: &Performance, after: &Performance) -> Option<Saving> {
    match (before.mean_delay(), after.mean_delay(), estimate) {
        (Some(before), Some(after), _) if after < before => Some(Saving::Delay(before - after)),
        (None, _, Saving::Overload(_)) if Standing::of(after, None) >= Standing::of(before, None) => Some(estimate),
        _ => None,
    }
}
