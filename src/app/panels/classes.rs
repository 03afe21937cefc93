//! Traffic classes: their editor, their shares of the traffic, and the capacity that their bursts need.

use crate::app::panels::panel::{Panel, Strip, View, home};
use crate::app::parts::{CellPlace, EditsPlan, Form, buffer_field, mixes, number, table};
use crate::app::state::{EntryError, PanelId, Scene, Workspace};
use crate::app::theme::{self, icons};
use crate::app::widgets::{self, Field};
use crate::plan::{Arrivals, Class, ClassId, Edit, Sizing, presets, unique_name};
use crate::queueing::bursts::OnOff;
use crate::report::tables;
use crate::units::{BitRate, Bits, Quantity, Seconds, parse_share, percent, plain, significant};
use egui::{Button, Ui};

pub(super) const PANEL: Panel = Panel {
    id: PanelId::CLASSES,
    title: "Bursts",
    help: "Classes of traffic, their shares, and the capacity that their bursts need",
    keywords: "classes qna variability equivalent capacity voice video",
    homes: &[home(Workspace::Queueing, Strip::Below, 2)],
    view: || Box::new(ClassEditor::default()),
};

#[derive(Default)]
struct ClassEditor {
    chosen: Option<ClassId>,
}

/// "50 B × 80 %; 1500 B × 20 %".
fn lengths_text(class: &Class) -> String {
    let total: f64 = class.lengths.iter().map(|(_, weight)| weight).sum();
    let one = |(length, weight): &(Bits, f64)| {
        let share = if class.lengths.len() > 1 { format!(" × {}", percent(weight / total)) } else { String::new() };
        format!("{} B{share}", plain(length.0 / 8.0, 6))
    };
    class.lengths.iter().map(one).collect::<Vec<_>>().join("; ")
}

fn read_lengths(text: &str) -> Result<Vec<(Bits, f64)>, EntryError> {
    let one = |part: &str| {
        let (length, share) = part.split_once(['×', 'x', '*']).unwrap_or((part, "100"));
        Ok((Bits::parse(length, 8.0)?, parse_share(share, true)?))
    };
    text.split(';').map(str::trim).filter(|part| !part.is_empty()).map(one).collect()
}

fn editor(ui: &mut Ui, scene: &mut Scene, id: ClassId, class: &Class) {
    let put = |class| Edit::SetClass(id, class);
    let mut form = Form { ui, scene, value: class.clone(), edit: &put };
    form.text("Class name", "", |class| &mut class.name, [&class.name, ""], |name| Ok(name.into()));
    let help = "Lengths with their shares of the packets, such as \"50 B × 80 %; 1500 B × 20 %\"";
    form.text(
        "Packet lengths",
        help,
        |class| &mut class.lengths,
        [&lengths_text(class), "the plan's own"],
        read_lengths,
    );
    let [steady, bursts] = match class.arrivals {
        Arrivals::Variability(_) => {
            [class.arrivals, Arrivals::Bursts(OnOff { peak: BitRate(1e6), utilization: 0.2, burst: Seconds(0.1) })]
        }
        Arrivals::Bursts(_) => [Arrivals::Variability(2.0), class.arrivals],
    };
    form.choice("Arrivals", "", |class| &mut class.arrivals, [(steady, "One stream"), (bursts, "Sources, on and off")]);
    match class.arrivals {
        Arrivals::Variability(scv) => {
            let help = "c², the variance of the time between packets over its squared mean: 0 is regular, 1 Poisson, \
                        more is bursty";
            let read = |text: &str| number(text).map(Arrivals::Variability);
            form.text("Burstiness", help, |class| &mut class.arrivals, [&significant(scv, 4), ""], read);
        }
        Arrivals::Bursts(source) => {
            let edit = |source| put(Class { arrivals: Arrivals::Bursts(source), ..class.clone() });
            let mut form = Form { ui, scene, value: source, edit: &edit };
            form.quantity("Peak rate", "What one source sends while it is on", |source| &mut source.peak);
            let help = "The source's utilization. A demand is as many sources as its rate takes.";
            form.share("Time on", help, |source| &mut source.utilization);
            form.quantity("Burst length", "The mean time for which it stays on", |source| &mut source.burst);
        }
    }
}

fn capacities(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    let sizing = scene.plan.sizing;
    ui.horizontal(|ui| {
        ui.weak("For a buffer of")
            .on_hover_text("The equivalent capacity of the on-off sources, with all other traffic at its mean");
        buffer_field(ui, scene, "Buffer for bursts");
        ui.weak("packets and a loss of");
        let set = |text: &str| Ok(Edit::SetSizing(Sizing { loss: parse_share(text, false)?, ..sizing }));
        Field::new("Loss target", format!("{:e}", sizing.loss)).width(60.0).edit(ui, scene, set);
    });
    if let Some(performance) = scene.performance() {
        ui.multiply_opacity(scene.opacity(&scene.results.figures));
        let order = tables::busiest(performance);
        table::of_links(ui, scene, &tables::equivalent_capacities(plan, performance, &order), |row| {
            Some(performance.network.link(order[row]))
        });
    }
}

impl ClassEditor {
    fn add_menu(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let plan = scene.plan;
        ui.menu_button(format!("{} Add a class", icons::PLUS), |ui| {
            for preset in presets::classes().into_iter().filter(|preset| ui.button(&preset.name).clicked()) {
                let name = unique_name(&preset.name, |name| plan.classes.list.values().any(|class| class.name == name));
                scene.edit(Edit::AddClass(Class { name, ..preset }));
                self.chosen = Some(plan.next_class());
            }
        });
    }

    fn list(&mut self, ui: &mut Ui, scene: &mut Scene, chosen: ClassId) {
        let plan = scene.plan;
        ui.label(theme::caption("The usual shares of a demand"));
        let mix = mixes::MixTable::new(plan, None);
        for (row, (id, class)) in plan.classes.list.iter().enumerate() {
            ui.horizontal(|ui| {
                let button = Button::selectable(*id == chosen, &class.name).right_text("").truncate();
                if ui.add_sized([ui.available_width() - 104.0, 22.0], button).accessible_name(&class.name).clicked() {
                    self.chosen = Some(*id);
                }

                let name = format!("Usual share of {}", class.name);
                mix.field(&name, *id).width(64.0).edit_cell(ui, scene, &mix, CellPlace { row, column: 0 });
                if widgets::icon_button(ui, icons::TRASH, &format!("Remove {}", class.name)).clicked() {
                    scene.edit(Edit::RemoveClass(*id));
                }
            });
        }
        ui.horizontal(|ui| {
            self.add_menu(ui, scene);
            ui.weak(format!("{} is plain", percent(plan.classes.usual.share(None))))
                .on_hover_text("Poisson arrivals of the plan's own packets");
        });
    }
}

impl View for ClassEditor {
    fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let list = &scene.plan.classes.list;
        let Some((id, class)) = self.chosen.and_then(|id| list.get_key_value(&id)).or(list.first_key_value()) else {
            widgets::empty(
                ui,
                "All traffic is Poisson, with the plan's own packets. A class makes a share of it bursty.",
                None,
            );
            ui.vertical_centered(|ui| self.add_menu(ui, scene));
            return;
        };
        let [mut left, mut middle, mut right] = widgets::columns(ui, [Some(250.0), Some(420.0), None]);
        widgets::scrolling(&mut left, |ui| self.list(ui, scene, *id));
        widgets::scrolling(&mut middle, |ui| {
            ui.push_id(id, |ui| editor(ui, scene, *id, class));
            widgets::section(ui, "For all classes");
            mixes::delay_model(&mut Form { value: scene.plan.model, ui, scene, edit: &Edit::SetModel });
        });
        capacities(&mut right, scene);
    }
}
