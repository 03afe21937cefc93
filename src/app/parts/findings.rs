//! What is wrong with the plan, each with the button that leads to its cure.
//!
//! The inspector lists them. The status bar has the worst only while that list is out of sight, so none stands twice.

use crate::analysis::{Case, Finding, FindingKind, Performance, Severity, Sweep};
use crate::app::parts::PlanColours;
use crate::app::state::{Action, CanvasRequest, DeskKind, PanelId, Purpose, Scene, Selection};
use crate::app::theme::{Palette, icons};
use crate::app::widgets;
use crate::design::NoLocus;
use crate::formats::ImportGuess;
use crate::plan::{
    Aim, DesignSpec, Edit, Failing, MeasurementEdit, Model, Plan, Policy, PurchaseSpec, Queueing, Surface,
    TrafficBasis, TuningEdit, TuningSpec, Vary,
};
use crate::report::over_time;
use crate::units::{count, plural};
use egui::{Label, RichText, Ui};
use std::cmp::Reverse;

pub(crate) struct Notice {
    pub(crate) severity: Severity,
    pub(crate) text: String,
    cure: Cure,
    /// The place at fault.
    subject: Option<Selection>,
}

struct Cure {
    label: &'static str,
    actions: Vec<Action>,
}

impl Cure {
    fn new(label: &'static str, action: Action) -> Self {
        Self { label, actions: vec![action] }
    }

    fn in_panel(label: &'static str, panel: PanelId) -> Self {
        Self::new(label, Action::Show(panel))
    }

    fn after(mut self, first: Option<Action>) -> Self {
        self.actions.splice(0..0, first);
        self
    }
}

/// The worst first.
pub(crate) fn all(scene: &Scene) -> Vec<Notice> {
    let findings = scene.results.figures.get().into_iter().flat_map(|figures| &figures.findings);
    let mut notices: Vec<Notice> = findings.map(|finding| of_finding(scene, finding)).collect();
    // What a failure would do matters once the network works without one. The Failures panel says it itself.
    if scene.document.case().is_none()
        && !scene.view.in_sight.contains(&PanelId::FAILURES)
        && notices.iter().all(|notice| notice.severity != Severity::Failure)
        && scene.view.desk == DeskKind::OwnPlan
        && let Some(resilience) = scene.resilience_when_idle().found
    {
        notices.extend(of_failures(scene.plan, &resilience.sweep));
    }
    notices.extend(of_time(scene));
    notices.extend(scene.results.gateway.get().and_then(|study| study.exceeded_limit()).map(|limit| {
        let cure = Cure::in_panel("Edit the LANs", PanelId::GATEWAYS);
        Notice { severity: Severity::Note, text: limit.warning(), cure, subject: None }
    }));
    let assumptions = &scene.document.assumptions;
    let has_files = !scene.document.imported_from.is_empty();
    notices.extend(assumptions.of_last_import().iter().filter_map(|text| of_assumption(scene.plan, text, has_files)));
    notices.extend(assumptions.earlier().iter().filter_map(|text| of_assumption(scene.plan, text, false)));
    notices.sort_by_key(|notice| Reverse(notice.severity));
    notices
}

/// Where the matrix that is planned on says too much or too little of the series.
fn of_time(scene: &Scene) -> Option<Notice> {
    let measurements = &scene.plan.measurements;
    if let Some(why) = over_time::overstatement(measurements.basis) {
        let cure = Cure::in_panel("See the timeline", PanelId::TIMELINE);
        return Some(Notice { severity: Severity::Note, text: why.into(), cure, subject: None });
    }
    let TrafficBasis::Busiest(chosen) = measurements.basis else { return None };
    let latest = scene.timeline_when_idle();
    let timeline = latest.found.filter(|_| !latest.is_stale && latest.running.is_none())?;
    let busiest = timeline.busiest();
    (busiest.peak > 1.001 * timeline.at(chosen)?.peak).then(|| Notice {
        severity: if busiest.peak > scene.plan.targets.utilization.unwrap_or(1.0) {
            Severity::MissedTarget
        } else {
            Severity::Note
        },
        text: format!("Another interval is now the busiest: {}.", over_time::busiest(scene.plan, &timeline)),
        cure: Cure::new(
            "Plan on it",
            Action::Edit(MeasurementEdit::PlanOn(TrafficBasis::Busiest(busiest.time)).into()),
        ),
        subject: None,
    })
}

fn of_finding(scene: &Scene, finding: &Finding) -> Notice {
    let subject = finding.subject.map(Selection::of);
    let select = subject.clone().map(Action::Select);
    let cure = match finding.kind {
        FindingKind::Overload | FindingKind::MissedUtilization | FindingKind::MissedDelay => {
            relief(scene, finding.kind)
        }
        FindingKind::CutOff => Cure::new("Add a link", Action::Canvas(CanvasRequest::AddLinks)).after(select),
        FindingKind::SlowSwitch => Cure::in_panel("Edit the switch", PanelId::SWITCHES).after(select),
        FindingKind::BrokenRoute | FindingKind::BrokenTunnel => {
            Cure::in_panel("Review the routes", PanelId::ROUTES).after(select)
        }
        FindingKind::LanLeftOut => Cure::in_panel("See the site", PanelId::INSPECTOR).after(select),
        FindingKind::IgnoredBursts => Cure::new(
            "Count bursts",
            Action::Edit(Edit::SetModel(Model { queueing: Queueing::Dispersion, ..scene.plan.model })),
        ),
        FindingKind::UnreachedGap => Cure::in_panel("Review the routing", PanelId::PROPOSALS),
        FindingKind::Estimated => Cure::in_panel("See the fit", PanelId::COUNTERS),
        FindingKind::Assumed if scene.plan.measurements.counters.is_some() => {
            Cure::in_panel("Estimate it from the counters", PanelId::COUNTERS)
        }
        FindingKind::Assumed => Cure::new("Import traffic or counters…", Action::Choose(Purpose::Open)),
        FindingKind::Unpriced => Cure::in_panel("Choose a tariff", PanelId::TARIFF),
        FindingKind::BeyondTariff => Cure::in_panel("Price a faster line", PanelId::TARIFF),
        FindingKind::NoLength => Cure::in_panel("Enter lengths", PanelId::LINKS).after(select),
    };
    // That cure does no more than show the place.
    let subject = subject.filter(|_| finding.kind != FindingKind::LanLeftOut);
    Notice { severity: finding.severity, text: finding.text.clone(), cure, subject }
}

/// Proposals then go by the target that is missed, whatever goal was chosen before.
fn fix_routing(plan: &Plan) -> Cure {
    let spec = plan.tuning.spec;
    let follow_target = spec.kind.map(|_| Action::Edit(TuningEdit::SetSpec(TuningSpec { kind: None, ..spec }).into()));
    Cure::in_panel("Fix routing", PanelId::PROPOSALS).after(follow_target)
}

/// Routing if the best routing mends it, since that is free, and otherwise money.
fn relief(scene: &Scene, kind: FindingKind) -> Cure {
    let targets = scene.plan.targets;
    let mends = |routing: &Performance| match kind {
        FindingKind::MissedDelay => routing.mean_delay().is_some() && !routing.misses_delay(targets),
        FindingKind::MissedUtilization => !routing.misses_utilization(targets),
        _ => routing.is_stable(),
    };
    // Routes that are set for a failure would stay when it is over, and could make every other day worse.
    if let Some(case) = scene.document.case() {
        return Cure::new("Buy lines", Action::Fix(Some(case.clone())));
    }
    let Some(optimum) = scene.results.optimum.get() else { return fix_routing(scene.plan) };
    let is_too_far = matches!(scene.results.locus.get(), Some(Err(NoLocus::TargetOutOfReach(_))));
    let has_nothing_to_propose = match scene.tuning_aim() {
        Some(aim) => aim == Aim::Peak && scene.fresh_tuning().is_some_and(|tuned| tuned.rollout.steps.is_empty()),
        None => scene.results.proposals.get().is_some_and(|proposals| proposals.list.is_empty()),
    };
    if mends(&optimum.best) && scene.plan.policy != Policy::Optimal && has_nothing_to_propose {
        Cure::new("Route optimally", Action::Accept(Edit::SetPolicy(Policy::Optimal)))
    } else if mends(&optimum.best) {
        fix_routing(scene.plan)
    } else if optimum.unpinned.as_deref().is_some_and(mends) {
        Cure::in_panel("Review the pins", PanelId::ROUTES)
    } else if kind == FindingKind::MissedDelay && is_too_far {
        let spec = DesignSpec { budget: None, vary: Vary::Topology, all_pairs: true, ..scene.plan.design_spec };
        Cure::in_panel("Find shorter links", PanelId::DESIGN).after(Some(Action::Edit(Edit::SetDesignSpec(spec))))
    } else {
        Cure::new("Buy lines", Action::Fix(None))
    }
}

/// Makes the purchases hold after failures, unless they do.
pub(crate) fn counting_failures(plan: &Plan) -> Option<Action> {
    let spec = plan.purchasing;
    (!spec.survives).then_some(Action::Edit(Edit::SetPurchasing(PurchaseSpec { survives: true, ..spec })))
}

pub(crate) fn of_failures(plan: &Plan, sweep: &Sweep) -> Vec<Notice> {
    let some = |number: usize, verb: &str| {
        format!(
            "{} of {} {verb}{}",
            count(number),
            plural(sweep.cases.len(), "single failure"),
            if number == 1 { "s" } else { "" }
        )
    };
    let notice = |text, cure| Notice { severity: Severity::MissedTarget, text, cure, subject: None };
    let mut notices = Vec::new();
    let overloading: Vec<&Case> = sweep.cases.iter().filter(|case| case.overloads()).collect();
    if !overloading.is_empty() {
        let text = format!("{} a link.", some(overloading.len(), "overload"));
        notices.push(notice(text, Cure::new("Buy lines", Action::Fix(None)).after(counting_failures(plan))));
    }
    let cutting: Vec<&Case> = sweep.cases.iter().filter(|case| case.cuts_off()).collect();
    // A site that fails always takes its own traffic with it, and no link would change that.
    if !matches!(plan.outlook.failing, Failing::Sites | Failing::Places)
        && let Some(worst) = cutting.iter().max_by(|a, b| a.unrouted.0.total_cmp(&b.unrouted.0))
    {
        let text = format!(
            "{} off traffic: {} if {} fails.",
            some(cutting.len(), "cut"),
            worst.unrouted,
            worst.failure.name(plan)
        );
        // A new link is judged in the case that is on show.
        let case = Action::ShowCase(Some(worst.failure.clone()));
        notices.push(notice(text, Cure::new("Add a link", Action::Canvas(CanvasRequest::AddLinks)).after(Some(case))));
    }
    notices
}

/// `None` once it is cured.
fn of_assumption(plan: &Plan, text: &str, can_import_again: bool) -> Option<Notice> {
    let cure = match ImportGuess::in_warning(text) {
        Some(ImportGuess::Delays) if plan.surface != Surface::Schematic => return None,
        Some(ImportGuess::Delays | ImportGuess::Positions) => Cure::new("Put sites on the map…", Action::Locate),
        _ if can_import_again => Cure::new("Import again…", Action::ImportAgain),
        _ => Cure::in_panel("See the links", PanelId::LINKS),
    };
    Some(Notice { severity: Severity::Note, text: text.into(), cure, subject: None })
}

impl Notice {
    pub(crate) fn icon(&self, ui: &Ui) -> RichText {
        let icon = match self.severity {
            Severity::Note => icons::INFO,
            Severity::MissedTarget => icons::WARNING,
            Severity::Failure => icons::FAILURE,
        };
        RichText::new(icon).size(15.0).color(Palette::of(ui).severity(self.severity))
    }

    /// Its cure, and the link to the place at fault.
    pub(crate) fn buttons(self, ui: &mut Ui, scene: &mut Scene) {
        if ui.small_button(self.cure.label).clicked() {
            scene.act(Action::Several(self.cure.actions));
        }
        if let Some(subject) = self.subject
            && ui.link(RichText::new("Show me").small()).clicked()
        {
            scene.select(subject);
        }
    }

    /// In full, for a list.
    pub(crate) fn show(self, ui: &mut Ui, scene: &mut Scene) {
        ui.horizontal_top(|ui| {
            ui.label(self.icon(ui));
            ui.vertical(|ui| {
                ui.spacing_mut().item_spacing.y = 2.0;
                ui.add(Label::new(widgets::unbroken(&self.text)).wrap());
                ui.horizontal(|ui| self.buttons(ui, scene));
            });
        });
    }
}
