//! Traffic classes: their editor, their shares of the traffic, and the capacity that their bursts need.

use super::widgets::{self, Field, Form, number, row, table};
use super::{Scene, icons, theme};
use crate::plan::{Arrivals, Class, ClassId, Edit, Mix, Model, Pair, Plan, Queueing, Sizing, presets, unique_name};
use crate::queueing::bursts::OnOff;
use crate::report::tables;
use crate::units::{BitRate, Bits, Quantity, Seconds, parse_share, percent, plain, significant};
use egui::{Button, Ui};

#[derive(Default)]
pub(super) struct ClassEditor {
    chosen: Option<ClassId>,
}

/// The first use of a class also turns on the model that counts its bursts.
pub(super) fn using(plan: &Plan, edit: Edit) -> Edit {
    let is_first = !plan.classes.are_used() && plan.edited(edit.clone()).is_ok_and(|after| after.classes.are_used());
    if is_first {
        Edit::Together(vec![edit, Edit::SetModel(Model { queueing: Queueing::Qna, ..plan.model })])
    } else {
        edit
    }
}

pub(super) fn delay_model(form: &mut Form<Model>) {
    let help = "Poisson takes the arrivals at every queue as random (Kleinrock). QNA follows their variability through the network (Whitt).";
    form.choice(
        "Delay model",
        help,
        |it| &mut it.queueing,
        [(Queueing::Poisson, "Poisson"), (Queueing::Qna, "QNA: counts bursts")],
    );
}

fn share_field<'a>(name: &'a str, mix: &Mix, class: ClassId) -> Field<'a> {
    Field::new(name, Some(mix.share(Some(class))).filter(|share| *share > 0.0).map(percent).unwrap_or_default())
        .hint("none")
}

/// Without `pair`, in the usual mix.
fn with_share(plan: &Plan, pair: Option<Pair>, class: ClassId, text: &str) -> Result<Edit, String> {
    let share = if text.is_empty() { 0.0 } else { parse_share(text, true)? };
    Ok(using(
        plan,
        match pair {
            Some(pair) => Edit::SetMixes(vec![pair], Some(plan.classes.mix(pair).clone().with_share(class, share))),
            None => Edit::SetUsualMix(plan.classes.usual.clone().with_share(class, share)),
        },
    ))
}

/// The classes' shares of one demand.
pub(super) fn shares(ui: &mut Ui, scene: &mut Scene, pair: Pair) {
    let (plan, mix) = (scene.plan, scene.plan.classes.mix(pair));
    for (id, class) in &plan.classes.list {
        let name = format!("Its share of {}", class.name);
        row(ui, &class.name, "", |ui| {
            share_field(&name, mix, *id).edit(ui, scene, |text| with_share(plan, Some(pair), *id, text))
        });
    }
    widgets::reading(ui, "Plain", "The rest: Poisson arrivals of the plan's own packets", percent(mix.share(None)));
    if plan.classes.own.contains_key(&pair) && ui.button("Use the usual mix").clicked() {
        scene.edit(Edit::SetMixes(vec![pair], None));
    }
}

/// Gives all of `pairs` one class.
pub(super) fn picker(ui: &mut Ui, scene: &mut Scene, first: Option<Pair>, pairs: impl FnOnce() -> Vec<Pair>) {
    let plan = scene.plan;
    let own = first.and_then(|pair| plan.classes.own.get(&pair)).cloned();
    let listed = plan.classes.list.iter().map(|(id, class)| (Some(Mix::only(*id)), class.name.as_str()));
    let mut options: Vec<_> =
        [(None, "The usual mix"), (Some(Mix::default()), "Plain")].into_iter().chain(listed).collect();
    options.extend(options.iter().all(|(mix, _)| *mix != own).then(|| (own.clone(), "Its own mix")));
    let unused: Vec<Class> = presets::classes()
        .into_iter()
        .filter(|it| plan.classes.list.values().all(|known| known.name != it.name))
        .collect();
    let options = options
        .into_iter()
        .map(|(mix, name)| (Ok(mix), name))
        .chain(unused.iter().map(|class| (Err(class), class.name.as_str())));
    let edit = match widgets::choice(ui, "Class of the cells", 120.0, &Ok(own), options) {
        Some(Ok(mix)) => Edit::SetMixes(pairs(), mix),
        Some(Err(preset)) => Edit::Together(vec![
            Edit::AddClass(preset.clone()),
            Edit::SetMixes(pairs(), Some(Mix::only(plan.next_class()))),
        ]),
        None => return,
    };
    scene.edit(using(plan, edit));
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

fn read_lengths(text: &str) -> Result<Vec<(Bits, f64)>, String> {
    let one = |part: &str| {
        let (length, share) = part.split_once(['×', 'x', '*']).unwrap_or((part, "100"));
        Ok((Bits::parse(length, 8.0)?, parse_share(share, true)?))
    };
    text.split(';').map(str::trim).filter(|part| !part.is_empty()).map(one).collect()
}

fn editor(ui: &mut Ui, scene: &mut Scene, id: ClassId, class: &Class) {
    let put = |class| Edit::SetClass(id, class);
    let mut form = Form { ui, scene, value: class.clone(), edit: &put };
    form.text("Class name", "", [&class.name, ""], |it, name| {
        it.name = name.into();
        Ok(())
    });
    let help = "Lengths with their shares of the packets, such as \"50 B × 80 %; 1500 B × 20 %\"";
    form.text("Packet lengths", help, [&lengths_text(class), "the plan's own"], |it, text| {
        read_lengths(text).map(|lengths| it.lengths = lengths)
    });
    let [steady, bursts] = match class.arrivals {
        Arrivals::Variability(_) => {
            [class.arrivals, Arrivals::Bursts(OnOff { peak: BitRate(1e6), utilization: 0.2, burst: Seconds(0.1) })]
        }
        Arrivals::Bursts(_) => [Arrivals::Variability(2.0), class.arrivals],
    };
    form.choice("Arrivals", "", |it| &mut it.arrivals, [(steady, "One stream"), (bursts, "Sources, on and off")]);
    match class.arrivals {
        Arrivals::Variability(scv) => {
            let help = "c², the variance of the time between packets over its squared mean: 0 is regular, 1 Poisson, more is bursty";
            form.text("Burstiness, c²", help, [&significant(scv, 4), ""], |it, text| {
                number(text).map(|scv| it.arrivals = Arrivals::Variability(scv))
            });
        }
        Arrivals::Bursts(source) => {
            let edit = |source| put(Class { arrivals: Arrivals::Bursts(source), ..class.clone() });
            let mut form = Form { ui, scene, value: source, edit: &edit };
            form.quantity("Peak rate", "What one source sends while it is on", |it| &mut it.peak);
            form.share("Time on", "The source's utilization. A demand is as many sources as its rate takes.", |it| {
                &mut it.utilization
            });
            form.quantity("Burst length", "The mean time for which it stays on", |it| &mut it.burst);
        }
    }
}

fn capacities(ui: &mut Ui, scene: &mut Scene) {
    let (plan, sizing) = (scene.plan, scene.plan.sizing);
    ui.horizontal(|ui| {
        ui.weak("For a buffer of")
            .on_hover_text("The equivalent capacity of the on-off sources, with all other traffic at its mean");
        super::power::buffer_field(ui, scene, "Buffer for bursts");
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
        ui.label(theme::caption("Shares of each demand without a mix of its own"));
        for (id, class) in &plan.classes.list {
            ui.horizontal(|ui| {
                let button = Button::selectable(*id == chosen, &class.name).right_text("").truncate();
                if ui.add_sized([ui.available_width() - 104.0, 22.0], button).accessible_name(&class.name).clicked() {
                    self.chosen = Some(*id);
                }

                share_field(&format!("Usual share of {}", class.name), &plan.classes.usual, *id).width(64.0).edit(
                    ui,
                    scene,
                    |text| with_share(plan, None, *id, text),
                );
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
        delay_model(&mut Form { ui, scene, value: plan.model, edit: &Edit::SetModel });
    }

    pub(super) fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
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
        let [mut left, mut middle, mut right] = widgets::columns(ui, [Some(290.0), Some(380.0), None]);
        widgets::scrolling(&mut left, |ui| self.list(ui, scene, *id));
        widgets::scrolling(&mut middle, |ui| _ = ui.push_id(id, |ui| editor(ui, scene, *id, class)));
        capacities(&mut right, scene);
    }
}
