//! What the purchases cost with each remedy, side by side.

use crate::app::panels::panel::{Panel, Strip, home};
use crate::app::parts::{Form, in_unit, optional, or_blank, whole_number};
use crate::app::state::{Action, Latest, PanelId, Quote, Scene, StudyError, Workspace};
use crate::app::theme::{self, Palette};
use crate::app::widgets;
use crate::buying::{PurchaseError, Unmet};
use crate::plan::{Edit, PurchaseSpec, Remedy};
use crate::report::{changes, purchases};
use crate::units::{Money, plural, signed_percent};
use egui::{Align, CollapsingHeader, Label, Layout, Ui};

pub(super) const PANEL: Panel = Panel {
    id: PanelId("remedies"),
    title: "Options",
    help: "What the purchases cost with better routing, or with new links",
    keywords: "compare worth saving bound tune optimal new links",
    homes: &[home(Workspace::Buying, Strip::Side, 1)],
    view: || Box::new(show),
};

fn show(ui: &mut Ui, scene: &mut Scene) {
    let chosen = scene.plan.purchasing.remedy;
    // One search runs at a time: the chosen one first, and then the others from the quickest on.
    let mut quotes: [Latest<Quote>; 4] = Default::default();
    let mut is_its_turn = true;
    let others = [Remedy::LinesOnly, Remedy::OptimalRouting, Remedy::Tuning, Remedy::NewLinks];
    for remedy in [chosen].into_iter().chain(others.into_iter().filter(|remedy| *remedy != chosen)) {
        let latest = scene.quote(remedy, is_its_turn);
        is_its_turn &= latest.running.is_none();
        quotes[remedy as usize] = latest;
    }
    if let Some(StudyError::Purchase(lack @ (PurchaseError::NoTariff | PurchaseError::NoTraffic))) = &quotes[0].refusal
    {
        let panel = if *lack == PurchaseError::NoTariff { PanelId::TARIFF } else { PanelId::TRAFFIC };
        if widgets::empty(ui, &widgets::sentence(&lack.to_string()), Some("Enter it")) {
            scene.act(Action::Show(panel));
        }
        return;
    }
    widgets::scrolling(ui, |ui| {
        let lines_only = &quotes[Remedy::LinesOnly as usize];
        let plain = lines_only.found.as_ref().filter(|_| !lines_only.is_stale).map(|quote| quote.plan.cost());
        for (remedy, latest) in Remedy::ALL.into_iter().zip(&quotes) {
            widgets::closely(ui, |ui| option(ui, scene, remedy, latest, plain));
        }
        bound(ui, scene, plain);
        if let Some(quote) = quotes[chosen as usize].found.as_ref().filter(|quote| !quote.plan.rollout.steps.is_empty())
        {
            CollapsingHeader::new("The changes of routing").show_unindented(ui, |ui| {
                for (number, step) in (1..).zip(&quote.plan.rollout.steps) {
                    ui.label(theme::caption(format!("{number}. {}", changes::instruction(&quote.plan.routed, step))));
                }
            });
        }
        CollapsingHeader::new("Limits of the searches").show_unindented(ui, |ui| settings(ui, scene));
    });
}

fn option(ui: &mut Ui, scene: &mut Scene, remedy: Remedy, latest: &Latest<Quote>, plain: Option<Money>) {
    let spec = scene.plan.purchasing;
    let help = match remedy {
        Remedy::LinesOnly => "Under the plan's own routing, with its routes and tunnels",
        Remedy::Tuning => "Weights and tunnels change too, where that saves lines",
        Remedy::OptimalRouting => "If a controller splits the traffic freely, and anew after each failure",
        Remedy::NewLinks => "Any two sites may get a link, under the plan's own routing",
    };
    ui.horizontal(|ui| {
        if ui.radio(spec.remedy == remedy, purchases::remedy(remedy)).on_hover_text(help).clicked() {
            scene.edit(Edit::SetPurchasing(PurchaseSpec { remedy, ..spec }));
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.multiply_opacity(latest.opacity());
            ui.label(theme::strong(latest.found.as_ref().map_or("—".into(), |quote| quote.plan.cost().to_string())));
        });
    });
    // An answer to an earlier question cannot be set against one to this.
    let plain = plain.filter(|_| remedy != Remedy::LinesOnly && !latest.is_stale);
    let (text, falls_short) = match &latest.found {
        Some(quote) => details(quote, plain, latest.running.is_some()),
        None => (latest.excuse(if latest.running.is_some() { "Searching…" } else { "Waiting for its turn…" }), false),
    };
    ui.horizontal(|ui| {
        ui.add_space(20.0);
        ui.multiply_opacity(theme::opacity(latest.is_stale && latest.found.is_some()));
        let palette = Palette::of(ui);
        ui.add(Label::new(theme::caption(text).color(if falls_short { palette.amber } else { palette.weak })).wrap());
    });
}

/// "−24 %, 9 purchases, 12 changes", and whether it leaves something unmet.
fn details(quote: &Quote, plain: Option<Money>, is_running: bool) -> (String, bool) {
    let found = &quote.plan;
    let change =
        plain.map(|plain| found.cost() / plain - 1.0).filter(|change| change.is_finite() && change.abs() > 5e-5);
    let new_links = found.purchases.iter().filter(|purchase| purchase.is_new_link()).count();
    let cutting = found.unmet.iter().filter(|unmet| matches!(unmet, Unmet::CutOff(_))).count();
    let some = |number: usize, noun| (number > 0).then(|| plural(number, noun));
    let parts = [
        change.map(|change| widgets::unbroken(&signed_percent(change))),
        Some(some(found.purchases.len(), "purchase").unwrap_or("nothing to buy".into())),
        some(found.rollout.steps.len(), "change"),
        some(new_links, "new link"),
        some(cutting, "failure").map(|failures| format!("traffic cut off in {failures}")),
        (!found.keeps_targets()).then(|| "misses a target".into()),
        (is_running && found.request.searches(&found.asked)).then(|| "so far".into()),
    ];
    (parts.into_iter().flatten().collect::<Vec<_>>().join(", "), !found.unmet.is_empty())
}

fn bound(ui: &mut Ui, scene: &Scene, plain: Option<Money>) {
    let Some(bound) = scene.cost_bound() else { return };

    let own = scene.document.studies.fresh_quote(scene.plan, Remedy::LinesOnly, scene.document.to_fix());
    let worth = plain.filter(|plain| own.is_some_and(|own| own.plan.keeps_targets()) && plain.0 > bound.0 + 0.5);
    let worth = worth
        .map(|plain| format!(" So better routing is worth at most {} a month.", plain - bound))
        .unwrap_or_default();
    if bound.0 > 0.0 || !worth.is_empty() {
        ui.separator();
        let least = if bound.0 > 0.0 {
            format!("On these links, no routing keeps the limits for less than {bound}.")
        } else {
            "The best routing may need no lines.".into()
        };
        ui.label(theme::caption(least + &worth));
    }
}

fn settings(ui: &mut Ui, scene: &mut Scene) {
    let spec = scene.plan.purchasing;
    let mut form = Form { ui, scene, value: spec, edit: &Edit::SetPurchasing };
    let help = "Of weights and tunnels. Locks, symmetry and the limit on added delay are those of Tuning";
    let read = |text: &str| optional(text, |text| whole_number("it", text));
    form.text("Most changes", help, |spec| &mut spec.max_changes, [&or_blank(spec.max_changes), "any number"], read);
    let limit = spec.time_limit.to_string();
    form.text(
        "Time for each",
        "",
        |spec| &mut spec.time_limit,
        [&limit, ""],
        |text| in_unit(text, Some(spec.time_limit), 1.0),
    );
}
