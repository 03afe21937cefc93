//! A proposal must do what it says when it is accepted.

use super::TRIANGLE;
use crate::analysis::{Proposal, Proposals, Saving};
use crate::plan::{Edit, Plan, Policy};
use crate::testing::{assert_close, in_force, pair, plan, random_plan, routed, seeded};
use proptest::prelude::*;
use std::assert_matches;

fn proposals(plan: &Plan) -> Proposals {
    Proposals::of(plan, &in_force(plan), &|| false).unwrap()
}

#[test]
fn a_large_demand_is_split_and_stays_rejected() {
    let plan = plan(TRIANGLE);
    let found = proposals(&plan);
    // The optimum sends 63 % direct.
    assert_eq!(
        found.list[0].new.iter().map(|path| (path.links.len(), path.share)).collect::<Vec<_>>(),
        [(1, 0.65), (2, 0.35)]
    );
    assert!(found.share_of_gain(1, routed(&plan, Policy::Optimal).mean_delay().unwrap()).unwrap() > 0.99);
    assert!(proposals(&plan.edited(Edit::Reject(pair(&plan, "A", "B"))).unwrap()).list.is_empty());
}

#[test]
fn proposals_lead_out_of_overload() {
    let plan = plan(TRIANGLE).edited(Edit::SetLoad(1.5)).unwrap();
    let found = proposals(&plan);
    assert_matches!(found.list[0].saving, Saving::Overload(_));
    assert!(in_force(&plan.edited(Proposal::accept(&found.list)).unwrap()).is_stable());
}

#[test]
fn accepting_all_gains_most_of_what_the_examples_offer() {
    for text in [include_str!("../../../saved_networks/arpa.ron"), include_str!("../../../saved_networks/europe.ron")] {
        let plan = plan(text);
        let found = proposals(&plan);
        let best = routed(&plan, Policy::Optimal).mean_delay().unwrap();
        assert!(found.share_of_gain(found.list.len(), best).unwrap() > 0.8);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn savings_are_real_alone_and_together(seed: u64) {
        let plan = random_plan(seed);
        let before = in_force(&plan);
        let found = proposals(&plan);
        let after = |accepted: &[Proposal]| in_force(&plan.edited(Proposal::accept(accepted)).unwrap());
        let mut last_saving = f64::INFINITY;
        for (rank, proposal) in found.list.iter().enumerate() {
            prop_assert!(!plan.rejected.contains(&proposal.pair) && plan.routes.get(&proposal.pair).is_none_or(|route| !route.pinned));
            let together = after(&found.list[..=rank]);
            assert_close(together.peak(), proposal.peak_so_far, 1e-9);
            prop_assert!(proposal.relief.0 <= proposal.rate.0 * (1.0 + 1e-12));
            let (Saving::Delay(saving), Some(delay)) = (proposal.saving, before.mean_delay()) else { continue };
            assert_close(after(std::slice::from_ref(proposal)).mean_delay().unwrap().0, (delay - saving).0, 1e-9);
            assert_close(together.mean_delay().unwrap().0, proposal.delay_so_far.unwrap().0, 1e-9);
            prop_assert!(saving.0 > 0.0 && saving.0 <= last_saving);
            prop_assert!(together.peak() <= before.peak().max(plan.targets.utilization.unwrap_or(1.0)) + 1e-9);
            last_saving = saving.0;
        }
    }
}
