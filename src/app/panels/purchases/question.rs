//! What the purchases are to achieve, as one line of fields.

use crate::app::parts::{EditsPlan, in_unit, optional, or_blank, share, whole_number};
use crate::app::state::{Action, Scene};
use crate::app::widgets::{self, Field};
use crate::buying::PurchaseRequest;
use crate::plan::{Edit, Failing, Outlook, PurchaseSpec, Targets};
use crate::units::percent;
use egui::Ui;

const SHARE_WIDTH: f32 = 58.0;
const MONTHS_WIDTH: f32 = 38.0;
const LONGEST_NAME: usize = 24;

pub(super) fn show(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    let spec = plan.purchasing;
    let [intact, _] = PurchaseRequest::of(plan, spec.remedy).limits;
    ui.spacing_mut().item_spacing.x = 5.0;

    ui.weak("Keep under").on_hover_text("The plan's utilization target");
    let read = |text: &str| Ok(Edit::SetTargets(Targets { utilization: optional(text, share)?, ..plan.targets }));
    let field = Field::new("Limit without a failure", or_blank(plan.targets.utilization.map(percent)));
    field.hint(percent(intact)).width(SHARE_WIDTH).edit(ui, scene, read);
    if spec.survives || scene.document.to_fix().is_some() {
        ui.weak("and");
        let read = |text: &str| Ok(Edit::SetPurchasing(PurchaseSpec { failure_limit: optional(text, share)?, ..spec }));
        let field = Field::new("Limit after a failure", or_blank(spec.failure_limit.map(percent)));
        field.hint(percent(intact)).width(SHARE_WIDTH).edit(ui, scene, read);
    }
    failures(ui, scene);

    ui.add_space(9.0);
    ui.weak("for");
    let read = |text: &str| Ok(Edit::SetPurchasing(PurchaseSpec { months: whole_number("the months", text)?, ..spec }));
    Field::new("Months to plan for", spec.months).width(MONTHS_WIDTH).edit(ui, scene, read);
    ui.weak("months at");
    let read = |text: &str| Ok(Edit::SetOutlook(Outlook { growth: share(text)?, ..plan.outlook }));
    Field::new("Growth to plan for", percent(plan.outlook.growth)).width(SHARE_WIDTH).edit(ui, scene, read);
    ui.weak("a year.").on_hover_text("The growth of all traffic, unless a site has a rate of its own");

    ui.add_space(9.0);
    ui.weak("Order");
    let read = |text: &str| {
        Ok(Edit::SetPurchasing(PurchaseSpec { lead_months: whole_number("the lead time", text)?, ..spec }))
    };
    Field::new("Lead time", spec.lead_months).width(MONTHS_WIDTH).edit(ui, scene, read);
    ui.weak("months ahead.");

    ui.add_space(9.0);
    ui.weak("Budget").on_hover_text("For the added monthly cost. If it is too small, it buys what relieves most");
    let read = |text: &str| {
        Ok(Edit::SetPurchasing(PurchaseSpec {
            budget: optional(text, |text| in_unit(text, spec.budget, 1.0))?,
            ..spec
        }))
    };
    Field::new("Budget for purchases", or_blank(spec.budget)).hint("none").width(84.0).edit(ui, scene, read);
}

fn failures(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    if let Some(only) = scene.document.to_fix() {
        ui.label(format!("with {} down", widgets::shortened(&only.name(plan), LONGEST_NAME)));
        if ui
            .small_button("All failures")
            .on_hover_text("Plans for every failure again, and not for this one alone")
            .clicked()
        {
            scene.act(Action::Fix(None));
        }
        return;
    }
    let kinds = [
        (None, "without failures"),
        (Some(Failing::Links), "if a link fails"),
        (Some(Failing::Sites), "if a site fails"),
        (Some(Failing::Places), "if a place fails"),
        (Some(Failing::Groups), "if a risk group fails"),
    ];
    let present = plan.purchasing.survives.then_some(plan.outlook.failing);
    if let Some(failing) = widgets::choice(ui, "Failures to survive", 146.0, &present, kinds) {
        scene.edit(Edit::Together(vec![
            Edit::SetPurchasing(PurchaseSpec { survives: failing.is_some(), ..plan.purchasing }),
            Edit::SetOutlook(Outlook { failing: failing.unwrap_or(plan.outlook.failing), ..plan.outlook }),
        ]));
    }
}
