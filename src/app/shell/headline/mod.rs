//! The row of headline figures.

mod tile;

use crate::analysis::{Figures, Severity};
use crate::app::state::{Action, DeskKind, PanelId, Scene, Selection};
use crate::plan::Failure;
use crate::units::{percent, plural, signed_percent, significant};
use egui::Ui;
use tile::{FigureChange, Tile};

/// A smaller change is rounding.
const LEAST_CHANGE: f64 = 5e-5;

pub(super) fn show(ui: &mut Ui, scene: &mut Scene) {
    // Each has its relative width. Those that name a link are wider.
    let mut tiles = vec![(delay(scene), 4.2), (busiest(scene), 4.9)];
    // A lesson that is about failures shows them itself.
    if scene.view.desk == DeskKind::OwnPlan {
        tiles.push((worst_failure(scene), 4.9));
    }
    tiles.extend([(headroom(scene), 3.0), (cost(scene), 3.0)]);
    let room = ui.available_width() - ui.spacing().item_spacing.x * (tiles.len() - 1) as f32;
    let total: f32 = tiles.iter().map(|(_, width)| width).sum();
    ui.horizontal(|ui| {
        for (tile, width) in tiles {
            tile.show(ui, scene, (width / total * room).floor());
        }
    });
}

fn blank(scene: &Scene, label: &'static str, help: &'static str) -> Tile {
    Tile { label, value: "—".into(), help, opacity: scene.opacity(&scene.results.figures), ..Tile::default() }
}

/// How much a figure has risen since the last edit, as a share of what it was.
fn rise(scene: &Scene, figure: fn(&Figures) -> Option<f64>) -> Option<f64> {
    let rise = figure(scene.results.figures.get()?)? / figure(scene.document.before.figures.as_deref()?)? - 1.0;
    (rise.is_finite() && rise.abs() >= LEAST_CHANGE).then_some(rise)
}

fn lower_is_better(rise: f64) -> FigureChange {
    // No one reads a factor out of thousands of per cent.
    let text = if rise < 9.0 { signed_percent(rise) } else { format!("{}-fold", significant(1.0 + rise, 2)) };
    FigureChange { text, is_better: rise < 0.0 }
}

fn delay(scene: &Scene) -> Tile {
    let help = "The mean time of a data packet from end to end: T = Σ (λᵢ/γ) Tᵢ over the channels.";
    let mut tile = blank(scene, "Mean delay", help);
    let Some(figures) = scene.results.figures.get() else { return tile };
    let performance = &figures.performance;
    if let Some(time) = performance.mean_delay() {
        tile.value = time.to_string();
        tile.change = rise(scene, |figures| Some(figures.performance.mean_delay()?.0)).map(lower_is_better);
    }
    if !performance.is_stable() {
        tile.value = "Unbounded".into();
        tile.subject = "overloaded".into();
        tile.severity = Some(Severity::Failure);
    } else if !performance.unrouted.is_empty() {
        tile.subject = format!("{} has no path", performance.unrouted_total());
        tile.severity = Some(Severity::Failure);
    } else if performance.bottleneck.is_none() {
        tile.subject = "no traffic yet".into();
    } else if let Some(target) = scene.plan.targets.delay {
        tile.subject =
            if figures.misses_delay { format!("over the {target} target") } else { format!("target {target}") };
        tile.severity = figures.misses_delay.then_some(Severity::MissedTarget);
    }
    tile
}

fn busiest(scene: &Scene) -> Tile {
    let mut tile =
        blank(scene, "Busiest link", "The highest utilization of any channel, ρ = λ/μC. Click to select it.");
    let Some(figures) = scene.results.figures.get() else { return tile };
    let performance = &figures.performance;
    let Some(channel) = performance.bottleneck else { return tile };
    tile.value = percent(performance.peak());
    tile.subject = scene.plan.pair_name(performance.network.ends(channel));
    let select = Action::Select(Selection::link(performance.network.link(channel)));
    tile.click = Some(Action::Several(vec![select, Action::Show(PanelId::INSPECTOR)]));
    let rise = scene.document.before.figures.as_ref().map(|before| performance.peak() - before.performance.peak());
    let in_points = |rise| FigureChange { text: signed_percent(rise).replace('%', "points"), ..lower_is_better(rise) };
    tile.change = rise.filter(|rise| rise.abs() >= LEAST_CHANGE).map(in_points);
    if performance.peak() >= 1.0 {
        tile.warn(Severity::Failure, "overloaded".into());
    } else if let Some(cap) = scene.plan.targets.utilization.filter(|_| figures.misses_utilization) {
        tile.warn(Severity::MissedTarget, format!("over the {} target", percent(cap)));
    }
    tile
}

fn worst_failure(scene: &Scene) -> Tile {
    let help = "The busiest link after the worst single failure, of the kind that the Failures panel is set to. Click \
                to see that case.";
    let mut tile = blank(scene, "Worst failure", help);
    tile.click = Some(Action::Show(PanelId::FAILURES));
    if scene.plan.traffic.is_empty() || scene.plan.links.is_empty() {
        return tile;
    }
    let latest = scene.resilience_when_idle();
    let progress = format!("working it out… {:.0} %", 100.0 * latest.running.unwrap_or(0.0));
    let Some(resilience) = &latest.found else {
        tile.subject = latest.refusal.map_or(progress, |refusal| refusal.to_string());
        return tile;
    };
    tile.opacity = latest.opacity();
    let cases = &resilience.sweep.cases;
    let Some(worst) = cases.first() else {
        tile.subject = "nothing of this kind can fail".into();
        return tile;
    };
    tile.value = if worst.bottleneck.is_none() && worst.cuts_off() { "Cut off".into() } else { percent(worst.peak) };
    tile.subject = format!("{} down", worst.failure.name(scene.plan));
    tile.click =
        Some(Action::Several(vec![Action::ShowCase(Some(worst.failure.clone())), Action::Show(PanelId::FAILURES)]));

    // A low peak is no comfort if it comes of traffic that is lost.
    let cutting = cases.iter().filter(|case| case.cuts_off()).count();
    if cutting > 0 {
        let verb = if cutting == 1 { "cuts" } else { "cut" };
        tile.warn(Severity::MissedTarget, format!("{} {verb} off traffic", plural(cutting, "failure")));
    } else if worst.overloads() {
        tile.warn(Severity::MissedTarget, "would overload a link".into());
    } else if scene.plan.outlook.reoptimize {
        tile.note = "if routed optimally".into();
    }
    if matches!(scene.document.case(), Some(Failure::Work { .. })) {
        tile.note = "without the work".into();
    }
    if latest.is_stale && latest.running.is_some_and(|share| share > 0.0) {
        tile.note = progress;
    }
    tile
}

fn headroom(scene: &Scene) -> Tile {
    let help = "How many times this traffic the network carries on these routes before a channel saturates: γ*/γ.";
    let mut tile = blank(scene, "Headroom", help);
    let Some(performance) = scene.performance() else { return tile };
    let Some(saturation) = performance.saturation() else { return tile };
    tile.value = format!("×{}", significant(saturation, 3));
    tile.subject = format!("to {}", performance.carried * saturation);
    let higher_is_better = |rise| FigureChange { is_better: rise > 0.0, ..lower_is_better(rise) };
    tile.change = rise(scene, |figures| figures.performance.saturation()).map(higher_is_better);
    tile.severity = (!performance.is_stable()).then_some(Severity::Failure);
    tile
}

fn cost(scene: &Scene) -> Tile {
    let mut tile =
        blank(scene, "Cost", "The monthly price of all links under their tariffs. Click to edit the tariff.");
    tile.click = Some(Action::Show(PanelId::TARIFF));
    let Some(figures) = scene.results.figures.get() else { return tile };
    if let Some(money) = figures.monthly_cost {
        tile.value = money.to_string();
        tile.subject = "a month".into();
        tile.change = rise(scene, |figures| Some(figures.monthly_cost?.0)).map(lower_is_better);
    } else if !scene.plan.links.is_empty() {
        tile.subject = "no tariff yet".into();
    }
    tile
}
