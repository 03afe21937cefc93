//! The classes' shares of the traffic.

use crate::app::parts::{CellPlace, EditableColumn, EditableTable, Form, optional, or_blank, share};
use crate::app::state::{EntryError, PasteError, Scene};
use crate::app::widgets::Field;
use crate::plan::{Class, ClassId, Edit, Mix, Model, Pair, Plan, Queueing, presets};
use crate::units::percent;
use egui::Ui;
use std::collections::BTreeSet;

/// The first use of a class also turns on the model that counts its bursts.
fn using(plan: &Plan, edit: Edit) -> Edit {
    let is_first = !plan.classes.are_used() && plan.edited(edit.clone()).is_ok_and(|after| after.classes.are_used());
    if is_first {
        Edit::Together(vec![edit, Edit::SetModel(Model { queueing: Queueing::Dispersion, ..plan.model })])
    } else {
        edit
    }
}

pub(crate) fn delay_model(form: &mut Form<Model>) {
    let help = "Kleinrock takes the arrivals at every queue as random, or Poisson. The dispersion model follows \
                bursts through the network, with their size and length. Whitt's QNA, as in Sarachik et al., follows \
                one figure for them, c², and loses most of it where streams merge.";
    let options = [
        (Queueing::Poisson, "Random (Poisson)"),
        (Queueing::Dispersion, "Counts bursts"),
        (Queueing::Qna, "Two moments (QNA)"),
    ];
    form.choice("Delay model", help, |model| &mut model.queueing, options);
}

/// One mix as a table, with a row for each of the plan's classes.
#[derive(Clone)]
pub(crate) struct MixTable<'a> {
    plan: &'a Plan,
    /// Without one, it is the usual mix.
    demand: Option<Pair>,
    /// The shares that have been entered.
    entered: Vec<(ClassId, f64)>,
}

impl<'a> MixTable<'a> {
    pub(crate) fn new(plan: &'a Plan, demand: Option<Pair>) -> Self {
        Self { plan, demand, entered: Vec::new() }
    }

    fn mix(&self) -> &'a Mix {
        self.demand.map_or(&self.plan.classes.usual, |demand| self.plan.classes.mix(demand))
    }

    pub(crate) fn field<'b>(&self, name: &'b str, class: ClassId) -> Field<'b> {
        let share = Some(self.mix().share(Some(class))).filter(|share| *share > 0.0);
        Field::new(name, or_blank(share.map(percent))).hint("none")
    }
}

impl EditableTable for MixTable<'_> {
    const NAMES: &'static [&'static str] = &["Class"];

    fn columns(&self, _: usize) -> Vec<EditableColumn> {
        vec![EditableColumn::percent("Share")]
    }

    fn reach(&mut self, row: usize) -> bool {
        row < self.plan.classes.list.len()
    }

    fn row_named(&mut self, names: &[&str], _: &BTreeSet<usize>) -> Result<usize, EntryError> {
        let row = self.plan.classes.list.values().position(|class| class.name.eq_ignore_ascii_case(names[0]));
        Ok(row.ok_or_else(|| PasteError::UnknownRow(names[0].into()))?)
    }

    fn set(&mut self, place: CellPlace, text: &str) -> Result<(), EntryError> {
        let share = optional(text, share)?.unwrap_or(0.0);
        self.entered.extend(self.plan.classes.list.keys().nth(place.row).map(|class| (*class, share)));
        Ok(())
    }

    /// The classes that were not entered give way where they must.
    fn edit(&self) -> Result<Edit, EntryError> {
        let total: f64 = self.entered.iter().map(|(_, share)| share).sum();
        if self.entered.len() > 1 && total > 1.0 + 1e-9 {
            return Err(PasteError::SharesDoNotAddUp(total).into());
        }
        let mut mix = self.mix().clone();
        for (class, _) in &self.entered {
            mix = mix.with_share(*class, 0.0);
        }
        // The first holds the room for all, so that none of them is scaled down for a later one.
        let room = self.entered.first().map(|(first, _)| (*first, total));
        for (class, share) in room.iter().chain(&self.entered) {
            mix = mix.with_share(*class, *share);
        }
        let edit = match self.demand {
            Some(demand) => Edit::SetMixes(vec![demand], Some(mix)),
            None => Edit::SetUsualMix(mix),
        };
        Ok(using(self.plan, edit))
    }
}

#[derive(PartialEq)]
enum ClassChoice {
    /// `None` is the usual mix.
    Mix(Option<Mix>),
    /// A class that the plan does not have yet.
    Preset(Class),
}

/// The items of a menu, each of which gives all of `pairs` one class.
pub(crate) fn picker(ui: &mut Ui, scene: &mut Scene, first: Option<Pair>, pairs: impl FnOnce() -> Vec<Pair>) {
    let plan = scene.plan;
    let own = first.and_then(|pair| plan.classes.own.get(&pair)).cloned();
    let mut mixes = vec![(None, "The usual mix"), (Some(Mix::default()), "Plain")];
    mixes.extend(plan.classes.list.iter().map(|(id, class)| (Some(Mix::only(*id)), class.name.as_str())));
    if mixes.iter().all(|(mix, _)| *mix != own) {
        mixes.push((own.clone(), "Its own mix"));
    }
    let mut options: Vec<_> = mixes.into_iter().map(|(mix, name)| (ClassChoice::Mix(mix), name.to_owned())).collect();
    for preset in presets::classes() {
        if plan.classes.list.values().all(|known| known.name != preset.name) {
            let name = preset.name.clone();
            options.push((ClassChoice::Preset(preset), name));
        }
    }
    let present = ClassChoice::Mix(own);
    let mut picked = None;
    for (option, name) in options {
        if ui.selectable_label(option == present, name).clicked() {
            picked = Some(option).filter(|option| *option != present);
            ui.close();
        }
    }
    let edit = match picked {
        Some(ClassChoice::Mix(mix)) => Edit::SetMixes(pairs(), mix),
        Some(ClassChoice::Preset(preset)) => {
            Edit::Together(vec![Edit::AddClass(preset), Edit::SetMixes(pairs(), Some(Mix::only(plan.next_class())))])
        }
        None => return,
    };
    scene.edit(using(plan, edit));
}
