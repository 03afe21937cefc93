//! When growth uses up the network.

use crate::app::panels::panel::{Panel, Strip, home};
use crate::app::parts::{EditsPlan, share, table};
use crate::app::state::{Action, CanvasRequest, PanelId, Scene, Workspace};
use crate::app::theme;
use crate::app::widgets::{self, Field};
use crate::plan::{Edit, Outlook};
use crate::report::{over_time, tables};
use crate::units::{percent, plural};
use egui::Ui;

pub(super) const PANEL: Panel = Panel {
    id: PanelId("growth"),
    title: "Growth",
    help: "When each link reaches its limit, as traffic grows",
    keywords: "forecast future months exhaust horizon",
    homes: &[home(Workspace::Failures, Strip::Below, 3)],
    view: || Box::new(show),
};

fn show(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    if plan.links.is_empty() {
        if widgets::empty(ui, "The plan has no links that growth could fill.", Some("Add links")) {
            scene.act(Action::Canvas(CanvasRequest::AddLinks));
        }
        return;
    }
    ui.horizontal(|ui| {
        ui.weak("If traffic grows by");
        let read = |text: &str| Ok(Edit::SetOutlook(Outlook { growth: share(text)?, ..plan.outlook }));
        Field::new("Yearly growth", percent(plan.outlook.growth)).width(60.0).edit(ui, scene, read);
        let limit =
            plan.targets.utilization.map_or("its capacity".into(), |cap| format!("the target of {}", percent(cap)));
        let own = plan.sites.values().filter(|site| site.growth.is_some()).count();
        let apart = if own > 0 { format!(", except at {}", plural(own, "site")) } else { String::new() };
        ui.weak(format!("a year{apart}. A link's limit is {limit}."))
            .on_hover_text("Routes stay as they are. A site's own rate is set in the inspector");
    });
    fitted(ui, scene);
    let latest = scene.document.studies.resilience(plan);
    let Some(resilience) = &latest.found else {
        widgets::empty(ui, &latest.excuse("Solving…"), None);
        return;
    };
    ui.multiply_opacity(latest.opacity());
    table::of_links(ui, scene, &tables::growth(plan, resilience), |row| resilience.horizons[row].link);
}

/// The growth that the series shows, and the buttons that take it over.
fn fitted(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    let Some(series) = &plan.measurements.series else { return };
    let Some(found) = scene.document.studies.trend(series).found else { return };
    let trend = match &*found {
        Ok(trend) => trend,
        Err(too_short) => {
            ui.label(theme::caption(too_short.to_string()));
            return;
        }
    };
    ui.horizontal(|ui| {
        let help = "The range holds 95 times in 100 if weeks vary independently. A series of less than a year cannot \
                    tell growth from the seasons";
        ui.label(over_time::trend(trend)).on_hover_text(help);
        let line = |(site, fit): (&_, &_)| format!("{}: {}", plan.site_name(*site), over_time::growth(*fit));
        let by_site: Vec<String> = trend.apart.iter().map(line).collect();
        let offers = [
            Some(("Use it".to_owned(), "For all sites alike".to_owned(), false)),
            (!by_site.is_empty())
                .then(|| (format!("Use it, with {} apart", plural(by_site.len(), "site")), by_site.join("\n"), true)),
        ];
        for (text, help, by_site) in offers.into_iter().flatten() {
            let button = ui.add_enabled(trend.overall.yearly >= Outlook::LEAST_GROWTH, egui::Button::new(text));
            if button.on_hover_text(help).on_disabled_hover_text("The traffic does not grow").clicked() {
                scene.edit(trend.accept(plan, by_site));
            }
        }
    });
}
