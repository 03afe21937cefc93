//! Tunnels, the settings of tuning and the changes that the routers lack, to and from their records.

use super::saved::{SavedAdjustment, SavedGoal, SavedLinkSide, SavedTuningSpec, SavedTunnel};
use super::{RonError, unless};
use crate::formats::Draft;
use crate::plan::{Adjustment, Aim, Edit, LinkSide, Pair, Plan, ProposalKind, SiteId, TuningEdit, TuningSpec, Tunnel};

fn find_sites(draft: &Draft, names: &[String]) -> Result<Vec<SiteId>, RonError> {
    names.iter().map(|name| Ok(draft.names.find(name)?)).collect()
}

fn names(plan: &Plan, sites: &[SiteId]) -> Vec<String> {
    sites.iter().map(|site| plan.site_name(*site).to_owned()).collect()
}

pub(super) fn read_tunnel(draft: &Draft, SavedTunnel { from, to, via }: SavedTunnel) -> Result<Edit, RonError> {
    let pair = draft.names.find_pair(&from, &to)?;
    if draft.plan.tunnels.contains_key(&pair) {
        return Err(RonError::RepeatedTunnel { demand: draft.plan.pair_name(pair) });
    }
    Ok(Edit::SetTunnel(pair, Some(Tunnel { via: find_sites(draft, &via)? })))
}

pub(super) fn write_tunnel(plan: &Plan, pair: Pair, via: &[SiteId]) -> SavedTunnel {
    SavedTunnel { from: plan.site_name(pair.from).into(), to: plan.site_name(pair.to).into(), via: names(plan, via) }
}

pub(super) fn read_spec(saved: SavedTuningSpec) -> Edit {
    let usual = TuningSpec::default();
    let kind = |goal| match goal {
        SavedGoal::Peak => ProposalKind::Tuning(Aim::Peak),
        SavedGoal::WorstFailure => ProposalKind::Tuning(Aim::WorstFailure),
        SavedGoal::Delay => ProposalKind::Tuning(Aim::Delay),
        SavedGoal::Paths => ProposalKind::Paths,
    };
    Edit::Tuning(TuningEdit::SetSpec(TuningSpec {
        kind: saved.goal.map(kind),
        levers: saved.with.map_or(usual.levers, Into::into),
        stops_at_target: saved.stop_at_target.unwrap_or(usual.stops_at_target),
        max_changes: saved.max_changes.unwrap_or(usual.max_changes),
        max_waypoints: saved.max_waypoints.unwrap_or(usual.max_waypoints),
        symmetric: saved.symmetric.unwrap_or(usual.symmetric),
        all_intervals: saved.all_intervals.unwrap_or(usual.all_intervals),
        max_stretch: saved.max_stretch,
        time_limit: saved.time_limit.unwrap_or(usual.time_limit),
    }))
}

pub(super) fn write_spec(spec: TuningSpec) -> SavedTuningSpec {
    let usual = TuningSpec::default();
    let goal = |kind| match kind {
        ProposalKind::Tuning(Aim::Peak) => SavedGoal::Peak,
        ProposalKind::Tuning(Aim::WorstFailure) => SavedGoal::WorstFailure,
        ProposalKind::Tuning(Aim::Delay) => SavedGoal::Delay,
        ProposalKind::Paths => SavedGoal::Paths,
    };
    SavedTuningSpec {
        goal: spec.kind.map(goal),
        with: unless(spec.levers, usual.levers).map(Into::into),
        stop_at_target: unless(spec.stops_at_target, usual.stops_at_target),
        max_changes: unless(spec.max_changes, usual.max_changes),
        max_waypoints: unless(spec.max_waypoints, usual.max_waypoints),
        symmetric: unless(spec.symmetric, usual.symmetric),
        all_intervals: unless(spec.all_intervals, usual.all_intervals),
        max_stretch: spec.max_stretch,
        time_limit: unless(spec.time_limit, usual.time_limit),
    }
}

pub(super) fn read_side(
    plan: &Plan,
    SavedLinkSide { link: number, back }: SavedLinkSide,
) -> Result<LinkSide, RonError> {
    let (link, _) = plan.link_numbered(number).ok_or(RonError::UnknownLink { number })?;
    Ok(LinkSide { link, side: usize::from(back == Some(true)) })
}

pub(super) fn write_side(plan: &Plan, LinkSide { link, side }: LinkSide) -> SavedLinkSide {
    SavedLinkSide { link: plan.link_number(link), back: unless(side == 1, false) }
}

pub(super) fn read_on_routers(draft: &Draft, saved: SavedAdjustment) -> Result<Edit, RonError> {
    let former = match saved {
        SavedAdjustment::Weight { of, was } => Adjustment::Weight(read_side(&draft.plan, of)?, was),
        SavedAdjustment::Tunnel { from, to, was } => {
            Adjustment::Tunnel(draft.names.find_pair(&from, &to)?, find_sites(draft, &was)?)
        }
    };
    Ok(TuningEdit::NoteOnRouters(former).into())
}

pub(super) fn write_on_routers(plan: &Plan, former: &Adjustment) -> SavedAdjustment {
    match former {
        Adjustment::Weight(side, weight) => SavedAdjustment::Weight { of: write_side(plan, *side), was: *weight },
        Adjustment::Tunnel(pair, via) => {
            let SavedTunnel { from, to, via } = write_tunnel(plan, *pair, via);
            SavedAdjustment::Tunnel { from, to, was: via }
        }
    }
}
