//! Rows of fields that each change one part of a value in the plan.

use crate::app::parts::{EditsPlan, quantity, share, whole_number};
use crate::app::state::{EntryError, Scene};
use crate::app::widgets::{Field, choice, explained_choice, row};
use crate::charts::words::Term;
use crate::plan::{Edit, Sizing};
use crate::units::{Quantity, percent};
use egui::Ui;

pub(crate) struct Form<'a, 'b, T> {
    pub(crate) ui: &'a mut Ui,
    pub(crate) scene: &'a mut Scene<'b>,
    pub(crate) value: T,
    /// Puts a changed value into the plan.
    pub(crate) edit: &'a dyn Fn(T) -> Edit,
}

/// Each row has a name, a tooltip and the `part` of the value that it changes.
impl<T: Clone> Form<'_, '_, T> {
    fn get<V: Clone>(&self, part: fn(&mut T) -> &mut V) -> V {
        part(&mut self.value.clone()).clone()
    }

    fn put<V>(&mut self, part: fn(&mut T) -> &mut V, new: V) {
        let mut value = self.value.clone();
        *part(&mut value) = new;
        self.scene.edit((self.edit)(value));
    }

    /// `shown` is the field's text, and what stands in while that is empty.
    pub(crate) fn text<V>(
        &mut self,
        name: &str,
        help: &str,
        part: fn(&mut T) -> &mut V,
        [shown, hint]: [&str; 2],
        read: impl Fn(&str) -> Result<V, EntryError>,
    ) {
        let edit = |text: &str| {
            let mut value = self.value.clone();
            *part(&mut value) = read(text)?;
            Ok((self.edit)(value))
        };
        row(self.ui, name, help, |ui| Field::new(name, shown).hint(hint).edit(ui, self.scene, edit));
    }

    pub(crate) fn quantity<Q: Quantity>(&mut self, name: &str, help: &str, part: fn(&mut T) -> &mut Q) {
        let old = self.get(part);
        self.text(name, help, part, [&old.to_string(), ""], |text| quantity(text, old));
    }

    pub(crate) fn share(&mut self, name: &str, help: &str, part: fn(&mut T) -> &mut f64) {
        self.text(name, help, part, [&percent(self.get(part)), ""], share);
    }

    pub(crate) fn count(&mut self, name: &str, help: &str, part: fn(&mut T) -> &mut u32) {
        self.text(name, help, part, [&self.get(part).to_string(), ""], |text| whole_number("it", text));
    }

    pub(crate) fn choice<V: Clone + PartialEq>(
        &mut self,
        name: &str,
        help: &str,
        part: fn(&mut T) -> &mut V,
        options: impl IntoIterator<Item = (V, impl AsRef<str>)>,
    ) {
        let old = self.get(part);
        if let Some(new) = row(self.ui, name, help, |ui| choice(ui, name, f32::INFINITY, &old, options)) {
            self.put(part, new);
        }
    }

    /// A choice among a paper's methods, in plain words.
    pub(crate) fn method<V: Copy + PartialEq>(
        &mut self,
        name: &str,
        help: &str,
        part: fn(&mut T) -> &mut V,
        methods: &[V],
        term: fn(V) -> Term,
    ) {
        let old = self.get(part);
        let options = methods.iter().map(|method| (*method, term(*method).label, term(*method).help));
        if let Some(new) = row(self.ui, name, help, |ui| explained_choice(ui, name, f32::INFINITY, &old, options)) {
            self.put(part, new);
        }
    }

    pub(crate) fn tick(&mut self, name: &str, help: &str, part: fn(&mut T) -> &mut bool) {
        let mut is_ticked = self.get(part);
        if self.ui.checkbox(&mut is_ticked, name).on_hover_text(help).changed() {
            self.put(part, is_ticked);
        }
    }
}

/// The buffer that equivalent capacity and the best load with loss are both worked out for.
pub(crate) fn buffer_field(ui: &mut Ui, scene: &mut Scene, name: &str) {
    let sizing = scene.plan.sizing;
    let read = |text: &str| Ok(Edit::SetSizing(Sizing { buffer: whole_number("the buffer", text)?, ..sizing }));
    Field::new(name, sizing.buffer).width(56.0).edit(ui, scene, read);
}
