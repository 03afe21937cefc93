//! The row of headline figures.

use super::dock::Tab;
use super::theme::{self, Palette};
use super::{Action, Scene, Selection};
use crate::analysis::{Figures, Performance, Severity, Trust};
use crate::units::{percent, signed_percent, significant};
use egui::{CursorIcon, Frame, Label, Margin, RichText, Role, Sense, Ui, WidgetInfo};

#[derive(Default)]
struct Tile {
    label: &'static str,
    value: String,
    /// Beside the label.
    remark: String,
    severity: Option<Severity>,
    /// The change since the last edit, and whether that is for the better.
    change: Option<(String, bool)>,
    help: String,
    click: Option<Action>,
    opacity: f32,
}

pub(super) fn show(ui: &mut Ui, scene: &mut Scene) {
    let tiles = tiles(scene);
    ui.columns(tiles.len(), |columns| columns.iter_mut().zip(tiles).for_each(|(ui, tile)| tile.show(ui, scene)));
    ui.add_space(1.0);
}

fn tiles(scene: &Scene) -> [Tile; 5] {
    let blank = |label, help: &str| Tile {
        label,
        value: "—".into(),
        help: help.into(),
        opacity: scene.opacity(&scene.results.figures),
        ..Tile::default()
    };
    let [mut delay, mut busiest, mut headroom, mut cost, mut optimal] = [
        blank("Mean delay", "The mean time of a data packet from end to end: T = Σ (λᵢ/γ) Tᵢ over the channels."),
        blank("Busiest link", "The highest utilization of any channel, ρ = λ/μC. Click to select it."),
        blank(
            "Headroom",
            "How many times this traffic the network carries on these routes before a channel saturates: γ*/γ.",
        ),
        blank("Cost", "The monthly price of all links under their tariffs. Click to edit the tariff."),
        blank(
            "Optimal routing",
            "What the best routing within the utilization target would change. Click for the proposals.",
        ),
    ];
    (cost.click, optimal.click) = (Some(Action::Show(Tab::Tariff)), Some(Action::Show(Tab::Proposals)));
    let Some(figures) = scene.results.figures.get() else { return [delay, busiest, headroom, cost, optimal] };
    let (plan, performance) = (scene.plan, &figures.performance);
    let change = |of: fn(&Figures) -> Option<f64>, more_is_better: bool| {
        let change = of(figures)? / of(scene.document.before.as_deref()?)? - 1.0;
        (change.is_finite() && change.abs() >= 5e-5).then(|| (signed_percent(change), (change > 0.0) == more_is_better))
    };

    if let Some(time) = performance.mean_delay() {
        (delay.value, delay.change) = (time.to_string(), change(|it| Some(it.performance.mean_delay()?.0), false));
        delay.against(plan.targets.delay.map(|target| target.to_string()), figures.misses_delay);
    }
    if let (Some(channel), Some(saturation)) = (performance.bottleneck, performance.saturation()) {
        busiest.value = percent(performance.peak());
        let rise = scene.document.before.as_ref().map(|before| performance.peak() - before.performance.peak());
        busiest.change = rise
            .filter(|rise| rise.abs() >= 5e-5)
            .map(|rise| (signed_percent(rise).replace('%', "points"), rise < 0.0));
        busiest.remark = plan.pair_name(performance.network.ends(channel));
        busiest.against(plan.targets.utilization.map(percent).filter(|_| figures.misses_utilization), true);
        busiest.click = Some(Action::Select(Selection::link(performance.network.link(channel))));
        (headroom.value, headroom.change) =
            (format!("×{}", significant(saturation, 3)), change(|it| it.performance.saturation(), true));
        headroom.remark = format!("up to {}", performance.carried * saturation);
    } else {
        delay.remark = "no traffic yet".into();
    }
    if !performance.unrouted.is_empty() {
        delay.alarm(format!("{} has no path", performance.unrouted_total()));
    }
    if !performance.is_stable() {
        delay.value = "Unbounded".into();
        delay.alarm("overloaded".into());
        if performance.peak() >= 1.0 {
            busiest.alarm("overloaded".into());
        }
        headroom.severity = Some(Severity::Failure);
    }
    cost.remark = if figures.monthly_cost.is_some() {
        "a month"
    } else if plan.links.is_empty() {
        ""
    } else {
        "no tariff yet"
    }
    .into();
    if let Some(money) = figures.monthly_cost {
        (cost.value, cost.change) = (money.to_string(), change(|it| Some(it.monthly_cost?.0), false));
    }
    optimal.opacity = scene.opacity(&scene.results.optimum);
    match scene.results.optimum.get() {
        Some(optimum) => optimal.compare(performance, &optimum.best),
        None => optimal.remark = "solving…".into(),
    }
    [delay, busiest, headroom, cost, optimal]
}

impl Tile {
    fn against(&mut self, target: Option<String>, is_missed: bool) {
        if let Some(target) = target {
            self.remark = if is_missed { format!("over the {target} target") } else { format!("target {target}") };
            self.severity = is_missed.then_some(Severity::MissedTarget);
        }
    }

    fn alarm(&mut self, remark: String) {
        (self.remark, self.severity) = (remark, Some(Severity::Failure));
    }

    fn compare(&mut self, now: &Performance, best: &Performance) {
        if best.delay.is_none() {
            return;
        }
        self.remark = format!("busiest link {}", percent(best.peak()));
        self.value = match (now.mean_delay(), best.mean_delay()) {
            (_, None) => {
                self.severity = Some(Severity::Failure);
                "Overloaded too".into()
            }
            _ if matches!(best.trust, Trust::Peak { .. }) => {
                self.severity = Some(Severity::MissedTarget);
                "Over the target".into()
            }
            (None, Some(best)) => format!("Stable, {best}"),
            (Some(now), Some(best)) if (best / now - 1.0).abs() < 1e-4 => "No gain left".into(),
            (Some(now), Some(best)) => format!("{} delay", signed_percent(best / now - 1.0)),
        };
    }

    fn show(self, ui: &mut Ui, scene: &mut Scene) {
        let palette = Palette::of(ui);
        let colour = self.severity.map(|severity| palette.severity(severity));
        let sense = if self.click.is_some() { Sense::click() } else { Sense::hover() };
        let contents = |ui: &mut Ui| {
            ui.set_width(ui.available_width());
            ui.multiply_opacity(self.opacity);
            (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (0.0, 14.0);
            ui.horizontal(|ui| {
                ui.label(RichText::new(self.label).font(theme::strong_font(theme::SMALL)).weak());
                ui.add(Label::new(theme::caption(&self.remark).color(colour.unwrap_or(palette.weak))).truncate());
            });
            ui.allocate_ui_with_layout(
                egui::vec2(ui.available_width(), 25.0),
                egui::Layout::left_to_right(egui::Align::Center),
                |ui| {
                    ui.add(
                        Label::new(
                            RichText::new(&self.value)
                                .font(theme::strong_font(20.0))
                                .color(colour.unwrap_or(palette.text)),
                        )
                        .truncate(),
                    );
                    if let Some((change, is_better)) = self.change {
                        let text = RichText::new(change).color(if is_better { palette.good } else { palette.amber });
                        ui.add(Label::new(text).truncate());
                    }
                },
            );
        };
        let frame =
            Frame::new().fill(palette.panel.lerp_to_gamma(colour.unwrap_or(palette.panel), 0.1)).corner_radius(7);
        let area = frame.inner_margin(Margin::symmetric(11, 5)).show(ui, contents).response.rect;
        let (response, role) = (
            ui.interact(area, ui.scope_id().with(self.label), sense),
            if self.click.is_some() { Role::Button } else { Role::Group },
        );
        response.widget_info(|| WidgetInfo::labeled(role, true, format!("{}: {}", self.label, self.value)));
        let response = response.on_hover_text(self.help);
        if let Some(action) = self.click.filter(|_| response.on_hover_cursor(CursorIcon::PointingHand).clicked()) {
            scene.act(action);
        }
    }
}
