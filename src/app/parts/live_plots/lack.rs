//! Why a plot has no chart, and the button that fills it.

use crate::analysis::LanReach;
use crate::app::parts::starters;
use crate::app::state::{Action, CanvasRequest, PanelId, Scene, Selection};
use crate::app::widgets::{empty, sentence};
use crate::design::NoLocus;
use crate::gateway::GatewayError;
use crate::plan::{Edit, Site, SiteId};
use egui::Ui;

pub(crate) struct NoChart {
    reason: String,
    /// `None` while the solver works.
    remedy: Option<(&'static str, Box<Action>)>,
}

impl NoChart {
    pub(super) fn solving() -> Self {
        Self { reason: "Solving…".into(), remedy: None }
    }

    fn new(reason: impl Into<String>, button: &'static str, action: Action) -> Self {
        Self { reason: reason.into(), remedy: Some((button, Box::new(action))) }
    }

    fn without_sites(reason: &str) -> Self {
        Self::new(reason, "Add sites", Action::Canvas(CanvasRequest::AddSites))
    }

    pub(super) fn without_traffic(scene: &Scene) -> Self {
        match scene.performance() {
            Some(_) if scene.plan.traffic.is_empty() => {
                Self::new("It needs traffic.", "Add traffic", Action::Show(PanelId::TRAFFIC))
            }
            Some(performance) if performance.delay.is_none() => {
                Self::new("It needs traffic that has a path.", "Add links", Action::Canvas(CanvasRequest::AddLinks))
            }
            _ => Self::solving(),
        }
    }

    pub(super) fn without_locus(scene: &Scene, cause: NoLocus) -> Self {
        match cause {
            NoLocus::NoTraffic => Self::without_traffic(scene),
            NoLocus::NoTariff => Self::new("It needs prices.", "Choose a tariff", Action::Show(PanelId::TARIFF)),
            NoLocus::TargetOutOfReach(floor) => Self::new(
                format!("No capacity meets the delay target: propagation and processing alone take {floor}."),
                "Edit the target",
                Action::Several(vec![Action::Select(Selection::default()), Action::Show(PanelId::INSPECTOR)]),
            ),
        }
    }

    pub(super) fn without_gateways(scene: &Scene) -> Self {
        let Some(cause) = &scene.results.no_gateway else { return Self::solving() };
        let reason = sentence(&cause.to_string());
        match cause {
            GatewayError::NumberOfLans { lans: 0 | 1 } => match starters::two_lans(scene.plan) {
                Some(edit) => Self::new("It needs two LANs.", "Add LANs", Action::Edit(edit)),
                None => Self::without_sites("It needs two sites with LANs."),
            },
            GatewayError::NoTwoJoined { reach, .. } => Self::rejoining(scene, reason, reach),
            _ => Self::new(reason, "Edit the LANs", Action::Show(PanelId::GATEWAYS)),
        }
    }

    fn rejoining(scene: &Scene, reason: String, reach: &LanReach) -> Self {
        let brought_up = |id: &SiteId| Some(Edit::SetSite(*id, Site { up: true, ..scene.plan.sites.get(id)?.clone() }));
        if scene.document.case().is_some() {
            Self::new(reason, "End the failure", Action::ShowCase(None))
        } else if reach.down.is_empty() {
            Self::new(reason, "Add links", Action::Canvas(CanvasRequest::AddLinks))
        } else {
            let edit = Edit::Together(reach.down.iter().filter_map(brought_up).collect());
            Self::new(reason, "Put in service", Action::Edit(edit))
        }
    }

    /// Whether it stays empty until the user does something.
    pub(crate) fn is_lasting(&self) -> bool {
        self.remedy.is_some()
    }

    pub(crate) fn show(self, ui: &mut Ui, scene: &mut Scene) {
        let is_clicked = empty(ui, &self.reason, self.remedy.as_ref().map(|(button, _)| *button));
        if let Some((_, action)) = self.remedy.filter(|_| is_clicked) {
            scene.act(*action);
        }
    }
}
