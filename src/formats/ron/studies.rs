//! The settings of sizing, simulation, failure sweeps and purchases, to and from their records.

use super::saved::{SavedOutlook, SavedPurchases, SavedReliability, SavedSimulation, SavedSizing};
use super::{RonError, unless};
use crate::plan::{Edit, Experiment, Outlook, Plan, PurchaseSpec, Reliability, Sizing};

pub(super) fn read_sizing(SavedSizing { buffer, loss, message }: SavedSizing) -> Edit {
    let usual = Sizing::default();
    Edit::SetSizing(Sizing { buffer: buffer.unwrap_or(usual.buffer), loss: loss.unwrap_or(usual.loss), message })
}

pub(super) fn write_sizing(Sizing { buffer, loss, message }: Sizing) -> SavedSizing {
    let usual = Sizing::default();
    SavedSizing { buffer: unless(buffer, usual.buffer), loss: unless(loss, usual.loss), message }
}

pub(super) fn read_experiment(plan: &Plan, saved: SavedSimulation) -> Result<Edit, RonError> {
    let usual = Experiment::default();
    let link = |number: usize| plan.link_numbered(number).map(|(id, _)| id).ok_or(RonError::UnknownLink { number });
    Ok(Edit::SetExperiment(Experiment {
        packets: saved.packets.unwrap_or(usual.packets),
        seed: saved.seed.unwrap_or(usual.seed),
        redraw_lengths: saved.redraw_lengths.unwrap_or(usual.redraw_lengths),
        procedure: saved.procedure.map_or(usual.procedure, Into::into),
        suppress_loops: saved.suppress_loops.unwrap_or(usual.suppress_loops),
        period: saved.period.unwrap_or(usual.period),
        threshold: saved.threshold.unwrap_or(usual.threshold),
        control: saved.control.map_or(usual.control, Into::into),
        window: saved.window.unwrap_or(usual.window),
        admitted: saved.admitted.unwrap_or(usual.admitted),
        buffer: saved.buffer,
        retries: saved.retries.unwrap_or(usual.retries),
        failing: saved.failing_link.map(link).transpose()?,
    }))
}

pub(super) fn write_experiment(plan: &Plan, experiment: Experiment) -> SavedSimulation {
    let usual = Experiment::default();
    SavedSimulation {
        packets: unless(experiment.packets, usual.packets),
        seed: unless(experiment.seed, usual.seed),
        redraw_lengths: unless(experiment.redraw_lengths, usual.redraw_lengths),
        procedure: unless(experiment.procedure, usual.procedure).map(Into::into),
        suppress_loops: unless(experiment.suppress_loops, usual.suppress_loops),
        period: unless(experiment.period, usual.period),
        threshold: unless(experiment.threshold, usual.threshold),
        control: unless(experiment.control, usual.control).map(Into::into),
        window: unless(experiment.window, usual.window),
        admitted: unless(experiment.admitted, usual.admitted),
        buffer: experiment.buffer,
        retries: unless(experiment.retries, usual.retries),
        failing_link: experiment.failing.map(|link| plan.link_number(link)),
    }
}

pub(super) fn read_outlook(SavedOutlook { fail, reoptimize, growth }: SavedOutlook) -> Edit {
    let usual = Outlook::default();
    Edit::SetOutlook(Outlook {
        failing: fail.map_or(usual.failing, Into::into),
        reoptimize: reoptimize.unwrap_or(usual.reoptimize),
        growth: growth.unwrap_or(usual.growth),
    })
}

pub(super) fn write_outlook(Outlook { failing, reoptimize, growth }: Outlook) -> SavedOutlook {
    let usual = Outlook::default();
    SavedOutlook {
        fail: unless(failing, usual.failing).map(Into::into),
        reoptimize: unless(reoptimize, usual.reoptimize),
        growth: unless(growth, usual.growth),
    }
}

pub(super) fn read_purchasing(saved: SavedPurchases) -> Edit {
    let usual = PurchaseSpec::default();
    Edit::SetPurchasing(PurchaseSpec {
        remedy: saved.with.map_or(usual.remedy, Into::into),
        survives: saved.survive.unwrap_or(usual.survives),
        failure_limit: saved.failure_limit,
        months: saved.months.unwrap_or(usual.months),
        lead_months: saved.lead_months.unwrap_or(usual.lead_months),
        budget: saved.budget,
        max_changes: saved.max_changes,
        time_limit: saved.time_limit.unwrap_or(usual.time_limit),
    })
}

pub(super) fn write_purchasing(spec: PurchaseSpec) -> SavedPurchases {
    let usual = PurchaseSpec::default();
    SavedPurchases {
        with: unless(spec.remedy, usual.remedy).map(Into::into),
        survive: unless(spec.survives, usual.survives),
        failure_limit: spec.failure_limit,
        months: unless(spec.months, usual.months),
        lead_months: unless(spec.lead_months, usual.lead_months),
        budget: spec.budget,
        max_changes: spec.max_changes,
        time_limit: unless(spec.time_limit, usual.time_limit),
    }
}

pub(super) fn read_reliability(saved: SavedReliability) -> Edit {
    let usual = Reliability::default();
    Edit::SetReliability(Reliability {
        per_1000_km: saved.per_1000_km.unwrap_or(usual.per_1000_km),
        per_link: saved.per_link.unwrap_or(usual.per_link),
        repair_hours: saved.repair_hours.unwrap_or(usual.repair_hours),
    })
}

pub(super) fn write_reliability(reliability: Reliability) -> SavedReliability {
    let usual = Reliability::default();
    SavedReliability {
        per_1000_km: unless(reliability.per_1000_km, usual.per_1000_km),
        per_link: unless(reliability.per_link, usual.per_link),
        repair_hours: unless(reliability.repair_hours, usual.repair_hours),
    }
}
