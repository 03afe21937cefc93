//! The tariff editor.

use super::widgets::{self, Field, chart, number, quantity, row};
use super::{Scene, icons, theme};
use crate::charts;
use crate::plan::{Curve, DistanceUnit, Edit, Law, Plan, Price, Pricing, Step, Tariff, TariffId, presets, unique_name};
use crate::units::{BitRate, Km, Money, Quantity, plural, significant};
use egui::{Grid, ScrollArea, Ui};

#[derive(Default)]
pub(super) struct TariffEditor {
    chosen: Option<TariffId>,
    /// The length that the plot prices, once the user has set one.
    length: Option<Km>,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Steps,
    Linear,
    Logarithmic,
    Power,
}

/// The tariff that is being edited.
#[derive(Clone, Copy)]
struct Form<'a> {
    id: TariffId,
    tariff: &'a Tariff,
}

impl TariffEditor {
    pub(super) fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let plan = scene.plan;
        let known = |id: Option<TariffId>| id.and_then(|id| plan.tariffs.get_key_value(&id));
        let Some((&id, tariff)) = known(self.chosen).or(known(plan.tariff)).or(plan.tariffs.first_key_value()) else {
            widgets::empty(ui, "The plan has no prices yet. Start from one of these, or open a tariff table.", None);
            ui.vertical_centered(|ui| self.presets(ui, scene));
            return;
        };
        let form = Form { id, tariff };
        let users: Vec<_> = plan.links.values().filter(|link| link.tariff.or(plan.tariff) == Some(id)).collect();
        let mean = users.iter().filter_map(|link| plan.length(link)).sum::<Km>() * (users.len().max(1) as f64).recip();
        let length = self.length.unwrap_or(if mean.0 > 0.0 { mean } else { Km(1000.0 * tariff.distance.km()) });
        let mut in_use: Vec<BitRate> = users.iter().map(|link| link.capacity()).collect();
        in_use.sort_by(|a, b| a.0.total_cmp(&b.0));
        in_use.dedup();
        let editor = |ui: &mut Ui, scene: &mut Scene| {
            ui.columns(2, |columns| {
                ScrollArea::vertical().id_salt("general").auto_shrink(false).show(&mut columns[0], |ui| {
                    ui.set_width(ui.available_width() - 14.0);
                    self.general(ui, scene, form, users.len(), length);
                });
                ScrollArea::vertical().id_salt("prices").auto_shrink(false).show(&mut columns[1], |ui| {
                    ui.push_id(id, |ui| match &tariff.pricing {
                        Pricing::Steps { steps, parallel } => form.steps(ui, scene, steps, *parallel),
                        Pricing::Curve(curve) => form.curve(ui, scene, *curve),
                    });
                });
            });
        };
        widgets::beside(ui, 780.0, scene, editor, |ui, scene| {
            _ = chart::show(ui, scene, &charts::tariff(tariff, length, &in_use), 1.0, |_| ())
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

    fn general(&mut self, ui: &mut Ui, scene: &mut Scene, form: Form, users: usize, length: Km) {
        let (plan, Form { id, tariff }) = (scene.plan, form);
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
        ui.horizontal(|ui| {
            let mut is_default = plan.tariff == Some(id);
            if ui
                .checkbox(&mut is_default, "The plan's tariff")
                .on_hover_text("It prices every link that has none of its own")
                .changed()
            {
                scene.edit(Edit::SetDefaultTariff(is_default.then_some(id)));
            }
            ui.label(theme::caption(format!("prices {}", plural(users, "link"))));
        });
        ui.push_id(id, |ui| {
            row(ui, "Name", "", |ui| {
                form.field(ui, scene, Field::new("Tariff name", &tariff.name), |name| {
                    Ok(Tariff { name: name.into(), ..tariff.clone() })
                })
            });
            form.shape(ui, scene, length);
            let options = [(DistanceUnit::Km, "Kilometre"), (DistanceUnit::Mile, "Mile")];
            let help = "The unit of the prices by distance. Their numbers stay as they are.";
            if let Some(distance) = row(ui, "Priced by the", help, |ui| {
                widgets::choice(ui, "Priced by the", f32::INFINITY, &tariff.distance, options)
            }) {
                scene.edit(Edit::SetTariff(id, Tariff { distance, ..tariff.clone() }));
            }
            row(ui, "Plot for", "The length of link that the plot and the fit are for", |ui| {
                let unit = if tariff.distance == DistanceUnit::Mile { "miles" } else { "km" };
                let field =
                    Field::new("Length to plot", format!("{} {unit}", significant(tariff.distance_of(length), 4)));
                self.length = field.show(ui, |text| Km::parse(text, tariff.distance.km())).or(self.length);
            });
        });
    }
}

impl Form<'_> {
    fn field(self, ui: &mut Ui, scene: &mut Scene, field: Field, read: impl Fn(&str) -> Result<Tariff, String>) {
        field.edit(ui, scene, |text| Ok(Edit::SetTariff(self.id, read(text)?)));
    }

    fn priced(self, pricing: Pricing) -> Tariff {
        Tariff { pricing, ..self.tariff.clone() }
    }

    /// A change of shape keeps the prices as nearly as it can.
    fn shape(self, ui: &mut Ui, scene: &mut Scene, length: Km) {
        let smooth = self.tariff.smooth(length);
        let now = match (&self.tariff.pricing, smooth.law) {
            (Pricing::Steps { .. }, _) => Shape::Steps,
            (_, Law::Linear) => Shape::Linear,
            (_, Law::Logarithmic) => Shape::Logarithmic,
            (_, Law::Power { .. }) => Shape::Power,
        };
        let power = if now == Shape::Steps { "Power law, fitted to the steps" } else { "Power law" };
        let options = [
            (Shape::Steps, "Steps"),
            (Shape::Linear, "Linear"),
            (Shape::Logarithmic, "Logarithmic"),
            (Shape::Power, power),
        ];
        let Some(shape) = row(ui, "Shape", "How the price grows with capacity", |ui| {
            widgets::choice(ui, "Shape", f32::INFINITY, &now, options)
        }) else {
            return;
        };
        // Every law is 1 at its pivot.
        let pivot = smooth.reference * if now == Shape::Logarithmic { std::f64::consts::E } else { 1.0 };
        let curve = |law, reference| Pricing::Curve(Curve { law, reference, ..smooth });
        let pricing = match shape {
            Shape::Linear => curve(Law::Linear, pivot),
            Shape::Logarithmic => curve(Law::Logarithmic, pivot * (-1.0_f64).exp()),
            Shape::Power => {
                curve(if let Law::Power { .. } = smooth.law { smooth.law } else { Law::Power { exponent: 0.5 } }, pivot)
            }
            Shape::Steps => {
                let step = |capacity: BitRate| {
                    let fixed = smooth.cost(capacity, 0.0);
                    Step { capacity, price: Price { fixed, per_distance: smooth.cost(capacity, 1.0) - fixed } }
                };
                Pricing::Steps {
                    steps: [0.25, 1.0, 4.0, 16.0].map(|size| step(pivot * size)).to_vec(),
                    parallel: false,
                }
            }
        };
        scene.edit(Edit::SetTariff(self.id, self.priced(pricing)));
    }

    fn headings(self, ui: &mut Ui, first: &str) {
        for title in [first, "Fixed, a month", &format!("Per {}, a month", self.tariff.distance.name())] {
            ui.label(theme::strong(title).size(12.0).weak());
        }
        ui.end_row();
    }

    /// The two cells of a price.
    fn price(self, ui: &mut Ui, scene: &mut Scene, name: &str, price: Price, with: impl Fn(Price) -> Pricing) {
        let shown = |money: Money| {
            if money.0 < 1000.0 && (money.0 * 100.0).fract().abs() > 1e-6 {
                format!("${}", significant(money.0, 4))
            } else {
                money.to_string()
            }
        };
        self.field(ui, scene, Field::new(&format!("Fixed price of {name}"), shown(price.fixed)).width(100.0), |text| {
            Ok(self.priced(with(Price { fixed: Money::parse(text, 1.0)?, ..price })))
        });
        self.field(
            ui,
            scene,
            Field::new(&format!("Distance price of {name}"), shown(price.per_distance)).width(110.0),
            |text| Ok(self.priced(with(Price { per_distance: Money::parse(text, 1.0)?, ..price }))),
        );
    }

    fn steps(self, ui: &mut Ui, scene: &mut Scene, steps: &[Step], mut parallel: bool) {
        let changed = move |change: &dyn Fn(&mut Vec<Step>)| {
            let mut steps = steps.to_vec();
            change(&mut steps);
            steps.sort_by(|a, b| a.capacity.0.total_cmp(&b.capacity.0));
            Pricing::Steps { steps, parallel }
        };
        Grid::new("steps").spacing([6.0, 3.0]).show(ui, |ui| {
            self.headings(ui, "Line");
            for (at, step) in steps.iter().enumerate() {
                let name = format!("step {}", at + 1);
                self.field(ui, scene, Field::new(&format!("Capacity of {name}"), step.capacity).width(98.0), |text| {
                    let capacity = quantity(text, step.capacity)?;
                    Ok(self.priced(changed(&|steps| steps[at].capacity = capacity)))
                });
                self.price(ui, scene, &name, step.price, |price| changed(&|steps| steps[at].price = price));
                if steps.len() > 1 && widgets::icon_button(ui, icons::CROSS, &format!("Remove {name}")).clicked() {
                    scene.edit(Edit::SetTariff(self.id, self.priced(changed(&|steps| _ = steps.remove(at)))));
                }
                ui.end_row();
            }
        });
        ui.horizontal(|ui| {
            if let Some(last) = steps.last().filter(|_| ui.button("Add a step").clicked()) {
                let next = Step {
                    capacity: last.capacity * 4.0,
                    price: Price::new(last.price.fixed.0 * 2.0, last.price.per_distance.0 * 2.0),
                };
                scene.edit(Edit::SetTariff(self.id, self.priced(changed(&|steps| steps.push(next)))));
            }
            if ui.checkbox(&mut parallel, "A link may bundle lines").changed() {
                scene.edit(Edit::SetTariff(self.id, self.priced(Pricing::Steps { steps: steps.to_vec(), parallel })));
            }
        });
    }

    fn curve(self, ui: &mut Ui, scene: &mut Scene, curve: Curve) {
        ui.label(match curve.law {
            Law::Linear => "price = base + growth × C / reference",
            Law::Logarithmic => "price = base + growth × ln(C / reference)",
            Law::Power { .. } => "price = base + growth × (C / reference) ^ exponent",
        });
        Grid::new("curve").spacing([6.0, 3.0]).min_col_width(98.0).show(ui, |ui| {
            self.headings(ui, "");
            ui.weak("Base");
            self.price(ui, scene, "the base", curve.base, |base| Pricing::Curve(Curve { base, ..curve }));
            ui.end_row();
            ui.weak("Growth");
            self.price(ui, scene, "the growth", curve.growth, |growth| Pricing::Curve(Curve { growth, ..curve }));
            ui.end_row();
            ui.weak("Reference");
            self.field(ui, scene, Field::new("Reference capacity", curve.reference).width(100.0), |text| {
                Ok(self.priced(Pricing::Curve(Curve { reference: quantity(text, curve.reference)?, ..curve })))
            });
            ui.end_row();
            if let Law::Power { exponent } = curve.law {
                ui.weak("Exponent");
                self.field(ui, scene, Field::new("Exponent", significant(exponent, 4)).width(100.0), |text| {
                    Ok(self.priced(Pricing::Curve(Curve { law: Law::Power { exponent: number(text)? }, ..curve })))
                });
            }
        });
    }
}
