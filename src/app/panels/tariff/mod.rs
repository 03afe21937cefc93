//! The tariff editor.

mod curve;
mod prices;
mod shape;
mod steps;

use crate::app::panels::panel::{Panel, Strip, View, home};
use crate::app::parts::{Form, chart};
use crate::app::state::{Action, PanelId, Purpose, Scene, Workspace};
use crate::app::theme::{self, icons};
use crate::app::widgets::{self, Field, row};
use crate::charts;
use crate::plan::{DistanceUnit, Edit, Link, Plan, Pricing, Tariff, TariffId, presets, unique_name};
use crate::units::{BitRate, Km, Quantity, plural, significant};
use egui::{ScrollArea, Ui, vec2};

pub(super) const PANEL: Panel = Panel {
    id: PanelId::TARIFF,
    title: "Tariff",
    help: "The lines on offer and their prices. Paste rows into any cell",
    keywords: "prices cost lines offer",
    homes: &[home(Workspace::Plan, Strip::Editors, 2), home(Workspace::Buying, Strip::Below, 4)],
    view: || Box::new(TariffEditor::default()),
};

/// A narrower editor has one column: the prices, and under them the settings and the plot.
const SIDE_BY_SIDE_FROM: f32 = 1100.0;
const PLOT_HEIGHT: f32 = 230.0;

#[derive(Default)]
struct TariffEditor {
    chosen: Option<TariffId>,
    /// The length that the plot prices, once the user has set one.
    length: Option<Km>,
    steps: steps::StepTable,
}

impl View for TariffEditor {
    fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let plan = scene.plan;
        let known = |id: Option<TariffId>| id.and_then(|id| plan.tariffs.get_key_value(&id));
        let Some((&id, tariff)) = known(self.chosen).or(known(plan.tariff)).or(plan.tariffs.first_key_value()) else {
            widgets::empty(ui, "The plan has no prices yet. Start from one of these, or open a tariff table.", None);
            ui.vertical_centered(|ui| {
                self.presets(ui, scene);
                if ui.button("Open a tariff table…").clicked() {
                    scene.act(Action::Choose(Purpose::Open));
                }
            });
            return;
        };
        let users: Vec<&Link> = plan.links.values().filter(|link| link.tariff.or(plan.tariff) == Some(id)).collect();
        let mean = users.iter().filter_map(|link| plan.length(link)).sum::<Km>() * (users.len().max(1) as f64).recip();
        let length = self.length.unwrap_or(if mean.0 > 0.0 { mean } else { Km(1000.0 * tariff.distance.km()) });
        let mut in_use: Vec<BitRate> = users.iter().map(|link| link.capacity()).collect();
        in_use.sort_by(|a, b| a.0.total_cmp(&b.0));
        in_use.dedup();

        let plot =
            |ui: &mut Ui, scene: &mut Scene| _ = chart::show(ui, scene, &charts::tariff(tariff, length, &in_use), 1.0);
        if ui.available_width() < SIDE_BY_SIDE_FROM {
            ScrollArea::both().auto_shrink(false).show(ui, |ui| {
                ui.set_max_width(ui.available_width() - 10.0);
                self.chooser(ui, scene, id, tariff);
                self.prices(ui, scene, id, tariff);
                ui.add_space(4.0);
                self.settings(ui, scene, id, tariff, users.len(), length);
                ui.allocate_ui(vec2(ui.available_width(), PLOT_HEIGHT), |ui| plot(ui, scene));
            });
            return;
        }
        let editor = |ui: &mut Ui, scene: &mut Scene| {
            let [mut left, mut right] = widgets::columns(ui, [None, None]);
            widgets::scrolling(&mut left, |ui| {
                self.chooser(ui, scene, id, tariff);
                self.settings(ui, scene, id, tariff, users.len(), length);
            });
            ScrollArea::both().id_salt(id).auto_shrink(false).show(&mut right, |ui| self.prices(ui, scene, id, tariff));
        };
        widgets::beside(ui, 790.0, scene, editor, plot);
    }
}

impl TariffEditor {
    /// `users` is the number of links that it prices.
    fn settings(&mut self, ui: &mut Ui, scene: &mut Scene, id: TariffId, tariff: &Tariff, users: usize, length: Km) {
        let plan = scene.plan;
        ui.horizontal(|ui| {
            let mut is_default = plan.tariff == Some(id);
            let tick = ui.checkbox(&mut is_default, "The plan's tariff");
            if tick.on_hover_text("It prices every link that has none of its own").changed() {
                scene.edit(Edit::SetDefaultTariff(is_default.then_some(id)));
            }
            ui.label(theme::caption(format!("prices {}", plural(users, "link"))));
        });
        ui.push_id(id, |ui| self.general(ui, scene, id, tariff, length));
    }

    fn prices(&mut self, ui: &mut Ui, scene: &mut Scene, id: TariffId, tariff: &Tariff) {
        ui.push_id(("prices", id), |ui| match &tariff.pricing {
            Pricing::Steps { steps, parallel, mixed } => {
                self.steps.show(ui, scene, id, tariff, steps, [*parallel, *mixed])
            }
            Pricing::Curve(curve) => curve::show(ui, scene, id, tariff, *curve),
        });
    }

    fn chooser(&mut self, ui: &mut Ui, scene: &mut Scene, id: TariffId, tariff: &Tariff) {
        let plan = scene.plan;
        ui.horizontal(|ui| {
            let options = plan.tariffs.iter().map(|(id, tariff)| (*id, tariff.name.as_str()));
            self.chosen =
                widgets::choice(ui, "Tariff to edit", ui.available_width() - 60.0, &id, options).or(self.chosen);
            egui::Popup::menu(&widgets::icon_button(ui, icons::PLUS, "Add a tariff")).show(|ui| {
                self.presets(ui, scene);
                if ui.button("A copy of this one").clicked() {
                    self.add(scene, tariff.clone());
                }
            });
            if widgets::icon_button(ui, icons::TRASH, "Remove this tariff").clicked() {
                scene.edit(Edit::RemoveTariff(id));
            }
        });
    }

    fn general(&mut self, ui: &mut Ui, scene: &mut Scene, id: TariffId, tariff: &Tariff, length: Km) {
        let edit = |tariff| Edit::SetTariff(id, tariff);
        let mut form = Form { ui, scene, value: tariff.clone(), edit: &edit };
        form.text("Tariff name", "", |tariff| &mut tariff.name, [&tariff.name, ""], |name| Ok(name.into()));
        if let Some(pricing) = shape::chooser(form.ui, tariff, length) {
            form.scene.edit(edit(Tariff { pricing, ..tariff.clone() }));
        }
        let units = [(DistanceUnit::Km, "Kilometre"), (DistanceUnit::Mile, "Mile")];
        let help = "The unit of the prices by distance. Their numbers stay as they are.";
        form.choice("Priced by the", help, |tariff| &mut tariff.distance, units);
        row(ui, "Plot for", "The length of link that the plot and the fit are for", |ui| {
            let unit = if tariff.distance == DistanceUnit::Mile { "miles" } else { "km" };
            let field = Field::new("Length to plot", format!("{} {unit}", significant(tariff.distance_of(length), 4)));
            self.length = field.show(ui, |text| Km::parse(text, tariff.distance.km())).or(self.length);
        });
    }

    fn presets(&mut self, ui: &mut Ui, scene: &mut Scene) {
        for preset in presets::all() {
            if ui.button(&preset.name).clicked() {
                self.add(scene, preset);
            }
        }
    }

    /// The first tariff prices the whole plan.
    fn add(&mut self, scene: &mut Scene, tariff: Tariff) {
        let plan: &Plan = scene.plan;
        let name = unique_name(&tariff.name, |name| plan.tariffs.values().any(|known| known.name == name));
        self.chosen = Some(plan.next_tariff());
        scene.edit(Edit::Together(vec![
            Edit::AddTariff(Tariff { name, ..tariff }),
            Edit::SetDefaultTariff(plan.tariff.or(self.chosen)),
        ]));
    }
}
