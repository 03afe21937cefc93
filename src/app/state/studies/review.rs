//! The study that sets today's routing, a proposal and the user's own side by side.

use super::{NetworkVersion, Studies, TrialSerial};
use crate::analysis::KeyFigures;
use crate::app::state::study::{Latest, Study, StudyError};
use crate::app::state::{Review, Steering};
use crate::plan::{Failure, Outlook, Plan, Policy};

/// Those that a review has.
#[derive(Clone)]
pub(crate) struct Choices {
    pub(crate) today: KeyFigures,
    pub(crate) proposed: Option<KeyFigures>,
    pub(crate) own: Option<KeyFigures>,
    /// What the first two are for.
    steerings: (Steering, Option<Steering>),
}

#[derive(PartialEq)]
pub(super) struct ReviewInputs {
    version: NetworkVersion,
    trial: Option<TrialSerial>,
    case: Option<Failure>,
    outlook: Outlook,
    steerings: (Steering, Option<Steering>),
}

pub(super) type ReviewStudy = Study<ReviewInputs, Choices>;

/// The plan whose figures the window shows while a failure is on show.
pub(crate) fn under(plan: &Plan, case: Option<&Failure>) -> Plan {
    let Some(case) = case else { return plan.clone() };
    let mut plan = plan.after(case);
    if plan.outlook.reoptimize {
        plan.policy = Policy::Optimal;
    }
    plan
}

impl Studies {
    /// As in the headline, the worst failure is that of the plan itself, and all else is under `case`.
    pub(crate) fn choices(&self, plan: &Plan, case: Option<&Failure>, review: &Review) -> Latest<Choices> {
        let (trial, plan) = self.tried(plan);
        let steerings = (review.today.clone(), review.proposed.clone());
        let case = case.cloned();
        let inputs = ReviewInputs {
            version: self.version,
            trial,
            case: case.clone(),
            outlook: plan.outlook,
            steerings: steerings.clone(),
        };
        let (plan, asked) = (plan.clone(), review.clone());
        let mut latest = self.review.borrow_mut().follow(&self.context, inputs, move |job| {
            let stop = || job.is_stopped();
            let with = |steering: &Steering| plan.edited(steering.edit()).map_err(|_| StudyError::Stopped);
            let today = with(&asked.today)?;
            let proposed = asked.proposed.as_ref().map(with).transpose()?;
            let own = asked.has_own(&plan).then_some(&plan);

            let appraise = |plan: &Plan| KeyFigures::of(&under(plan, case.as_ref()), asked.demand(), &stop);
            let mut choices = Choices {
                today: appraise(&today)?,
                proposed: proposed.as_ref().map(appraise).transpose()?,
                own: own.map(appraise).transpose()?,
                steerings: (asked.today.clone(), asked.proposed.clone()),
            };
            job.show(choices.clone());
            let others = [choices.proposed.as_mut().zip(proposed.as_ref()), choices.own.as_mut().zip(own)];
            for (figures, plan) in [(&mut choices.today, &today)].into_iter().chain(others.into_iter().flatten()) {
                figures.sweep_failures(plan, &stop)?;
            }
            Ok(choices)
        });
        // The last answer may be that of another review.
        latest.found.take_if(|found| found.steerings != steerings);
        latest
    }
}
