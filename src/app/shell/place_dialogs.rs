//! The proposals to group sites into places, and to put them on the map.

use crate::app::state::{Action, CanvasRequest};
use crate::app::theme;
use crate::app::widgets::{self, row};
use crate::formats::examples_of;
use crate::import::{Located, not_located, put_on_map};
use crate::plan::{NamePart, Plan, SiteId, Surface};
use crate::units::plural;
use egui::{Label, RichText, ScrollArea, Ui};

const ROW_HEIGHT: f32 = 24.0;
const LIST_HEIGHT: f32 = 250.0;

fn list(ui: &mut Ui, rows: usize, mut show: impl FnMut(&mut Ui, usize)) {
    widgets::well(ui).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        let area = ScrollArea::vertical().max_height(LIST_HEIGHT).min_scrolled_height(LIST_HEIGHT).auto_shrink(false);
        area.show_rows(ui, ROW_HEIGHT, rows, |ui, shown| {
            for index in shown {
                ui.horizontal(|ui| {
                    ui.set_height(ROW_HEIGHT);
                    show(ui, index);
                });
            }
        });
    });
}

fn names(ui: &mut Ui, plan: &Plan, sites: &[SiteId]) {
    ui.add(Label::new(RichText::new(examples_of(sites.iter().map(|site| plan.site_name(*site)))).weak()).truncate());
}

pub(super) fn show_grouping(ui: &mut Ui, plan: &Plan, part: &mut NamePart) {
    ui.heading("Group sites into places");
    ui.label("The sites of a place can be drawn as one, and fail together.");
    let parts = NamePart::ALL.map(|part| (part, part.name()));
    *part = row(ui, "By", "", |ui| widgets::choice(ui, "The part of the name", f32::INFINITY, part, parts))
        .unwrap_or(*part);
    let places = part.places(plan);
    list(ui, places.len(), |ui, index| {
        let (name, sites) = &places[index];
        widgets::padded_label(ui, 150.0, theme::strong(widgets::shortened(name, 20)));
        names(ui, plan, sites);
    });
    let sites: usize = places.iter().map(|(_, sites)| sites.len()).sum();
    let replaced = if plan.places().is_empty() { "" } else { " They replace the places that these sites have now." };
    ui.label(format!("{} of {}.{replaced}", plural(places.len(), "place"), plural(sites, "site")));
    ui.weak("To group by hand, select sites and name their place in the inspector.");
}

pub(super) fn grouping(plan: &Plan, part: NamePart) -> Action {
    let each = |(name, sites): (String, Vec<SiteId>)| sites.into_iter().map(move |site| (site, name.clone()));
    Action::Edit(plan.grouping(part.places(plan).into_iter().flat_map(each)))
}

/// Gives whether any site would move.
pub(super) fn show_locating(ui: &mut Ui, plan: &Plan, located: &mut [Located], groups: &mut bool) -> bool {
    ui.heading("Put sites on the map");
    if located.is_empty() {
        ui.label("No site's name has a city or an airport's code. Name a site's place after its city in the inspector, or import a table of sites with their latitudes and longitudes.");
        return false;
    }
    ui.label("These cities were found in the names. Check them: a word may only look like a town or an airport.");
    list(ui, located.len(), |ui, index| {
        let Located { sites, cities, chosen } = &mut located[index];
        let options = cities.iter().enumerate().map(|(index, city)| (Some(index), city.full_name()));
        let name = format!("City of {}", sites.first().map_or("", |site| plan.site_name(*site)));
        *chosen = widgets::choice(ui, &name, 250.0, chosen, options.chain([(None, "None of these".to_owned())]))
            .unwrap_or(*chosen);
        names(ui, plan, sites);
    });
    let is_map = plan.surface == Surface::Geographic;
    let others = not_located(plan, located);
    if !others.is_empty() {
        let fate = if is_map { "stay where they are" } else { "go among their neighbours, where lengths are guesses" };
        ui.label(format!("Sites without a city {fate}: {}.", examples_of(others)));
    }
    ui.checkbox(groups, "Make a place of each city with several sites");
    ui.weak("Links without a length of their own get it from the map, so delay and cost may change. Cities: GeoNames.");
    located.iter().any(|each| each.chosen.is_some())
}

pub(super) fn locating(plan: &Plan, located: &[Located], groups: bool) -> Action {
    match put_on_map(plan, located, groups) {
        Ok(edit) => Action::Several(vec![Action::Edit(edit), Action::Canvas(CanvasRequest::Fit)]),
        Err(cause) => Action::Refuse(cause.into()),
    }
}
