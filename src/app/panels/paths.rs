//! The paths between any two sites: now, the way back, and after each failure on them.

use crate::analysis::{Occasion, Ways};
use crate::app::panels::panel::{Panel, Strip, View, home};
use crate::app::parts::table;
use crate::app::state::{Action, CanvasRequest, Highlight, PanelId, Scene, Selection, Workspace};
use crate::app::{theme, widgets};
use crate::plan::{Pair, RoutePath, SiteId};
use crate::report::tables;
use egui::Ui;

pub(super) const PANEL: Panel = Panel {
    id: PanelId::PATHS,
    title: "Paths",
    help: "How traffic goes between two sites, and after each failure on its way",
    keywords: "traceroute trace explorer backup detour asymmetric",
    homes: &[home(Workspace::Routing, Strip::Below, 2)],
    view: || Box::new(PathExplorer::default()),
};

#[derive(Default)]
struct PathExplorer {
    /// It stays when something else is selected.
    pair: Option<Pair>,
}

impl View for PathExplorer {
    fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let plan = scene.plan;
        let exists = |pair: &Pair| [pair.from, pair.to].iter().all(|site| plan.sites.contains_key(site));
        let first_and_last = || Some(Pair { from: *plan.sites.keys().next()?, to: *plan.sites.keys().skip(1).last()? });
        self.pair = selected_pair(scene.selection).or(self.pair.filter(exists)).or_else(first_and_last);
        let Some(pair) = self.pair else {
            if widgets::empty(ui, "A path needs two sites.", Some("Add sites")) {
                scene.act(Action::Canvas(CanvasRequest::AddSites));
            }
            return;
        };
        let latest = scene.document.studies.ways(plan, pair);
        let ways = latest.found.as_deref().filter(|ways| ways.pair == pair);
        ui.horizontal(|ui| toolbar(ui, scene, pair, ways));
        match ways {
            Some(ways) => {
                ui.multiply_opacity(latest.opacity());
                list(ui, scene, ways);
            }
            None => _ = widgets::empty(ui, &latest.excuse("Following the paths…"), None),
        }
    }
}

/// A demand, or just two sites.
fn selected_pair(selection: &Selection) -> Option<Pair> {
    let two_sites = Some(&selection.sites).filter(|sites| sites.len() == 2);
    let pair = selection.demand.or_else(|| Some(Pair { from: *two_sites?.first()?, to: *two_sites?.last()? }));
    pair.filter(|pair| pair.from != pair.to)
}

fn toolbar(ui: &mut Ui, scene: &mut Scene, pair: Pair, ways: Option<&Ways>) {
    let plan = scene.plan;
    let pick = |ui: &mut Ui, label: &str, current: SiteId| {
        ui.weak(label);
        let sites = plan.sites.iter().map(|(id, site)| (*id, site.name.as_str()));
        widgets::choice(ui, &format!("{label} which site"), 150.0, &current, sites)
    };
    let from = pick(ui, "From", pair.from).unwrap_or(pair.from);
    let to = pick(ui, "To", pair.to).unwrap_or(pair.to);
    // Picking the other end turns the pair round.
    if ui.button("Reverse").clicked() || from == to {
        scene.select(Selection::demand(pair.reversed()));
    } else if (Pair { from, to }) != pair {
        scene.select(Selection::demand(Pair { from, to }));
    }
    let is_same_way_back = ways.is_some_and(|ways| ways.list.iter().all(|(occasion, _)| *occasion != Occasion::Back));
    let back = if is_same_way_back { "The way back is the same. " } else { "" };
    ui.add(egui::Label::new(theme::caption(format!("{back}Shift-click two sites to choose them."))).truncate());
}

fn list(ui: &mut Ui, scene: &mut Scene, ways: &Ways) {
    let pointed = table::show(ui, scene, &tables::ways(scene.plan, ways), |_| false);
    let Some((place, _)) = pointed.hovered.and_then(|row| ways.rows().get(row).copied()) else { return };
    let paths = |place: usize| ways.list[place].1.iter().map(|way| way.path.clone()).collect::<Vec<RoutePath>>();
    scene.light_up(match &ways.list[place].0 {
        Occasion::After(_) => Highlight::Detour { pair: ways.pair, usual: paths(0), taken: paths(place) },
        occasion => Highlight::Paths(ways.pair_on(occasion), paths(place)),
    });
}
