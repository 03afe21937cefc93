//! Rows of fields that each change one part of a value in the plan.

use super::{Field, choice, number, quantity, row};
use crate::app::Scene;
use crate::plan::Edit;
use crate::units::{Quantity, parse_share, percent, whole};
use egui::Ui;

pub(in crate::app) struct Form<'a, 'b, T> {
    pub(in crate::app) ui: &'a mut Ui,
    pub(in crate::app) scene: &'a mut Scene<'b>,
    pub(in crate::app) value: T,
    /// Puts a changed value into the plan.
    pub(in crate::app) edit: &'a dyn Fn(T) -> Edit,
}

/// Each row has a name and a tooltip.
impl<T: Clone> Form<'_, '_, T> {
    fn part<V: Clone>(&self, part: impl Fn(&mut T) -> &mut V) -> V {
        part(&mut self.value.clone()).clone()
    }

    fn put<V>(&mut self, part: impl Fn(&mut T) -> &mut V, new: V) {
        let mut value = self.value.clone();
        *part(&mut value) = new;
        self.scene.edit((self.edit)(value));
    }

    /// `shown` is the field's text, and what stands in while that is empty.
    pub(in crate::app) fn text(
        &mut self,
        name: &str,
        help: &str,
        shown: [&str; 2],
        set: impl Fn(&mut T, &str) -> Result<(), String>,
    ) {
        let read = |text: &str| {
            let mut value = self.value.clone();
            set(&mut value, text).map(|()| (self.edit)(value))
        };
        row(self.ui, name, help, |ui| Field::new(name, shown[0]).hint(shown[1]).edit(ui, self.scene, read));
    }

    pub(in crate::app) fn quantity<Q: Quantity>(&mut self, name: &str, help: &str, part: fn(&mut T) -> &mut Q) {
        let old = self.part(part);
        self.text(name, help, [&old.to_string(), ""], |value, text| quantity(text, old).map(|new| *part(value) = new));
    }

    pub(in crate::app) fn share(&mut self, name: &str, help: &str, part: fn(&mut T) -> &mut f64) {
        self.text(name, help, [&percent(self.part(part)), ""], |value, text| {
            parse_share(text, true).map(|new| *part(value) = new)
        });
    }

    pub(in crate::app) fn count(&mut self, name: &str, help: &str, part: fn(&mut T) -> &mut u32) {
        self.text(name, help, [&self.part(part).to_string(), ""], |value, text| {
            whole("it", number(text)?).map(|new| *part(value) = new)
        });
    }

    pub(in crate::app) fn choice<V: Clone + PartialEq>(
        &mut self,
        name: &str,
        help: &str,
        part: fn(&mut T) -> &mut V,
        options: impl IntoIterator<Item = (V, impl AsRef<str>)>,
    ) {
        let old = self.part(part);
        if let Some(new) = row(self.ui, name, help, |ui| choice(ui, name, f32::INFINITY, &old, options)) {
            self.put(part, new);
        }
    }

    pub(in crate::app) fn tick(&mut self, name: &str, help: &str, part: fn(&mut T) -> &mut bool) {
        let mut is_ticked = self.part(part);
        if row(self.ui, "", "", |ui| ui.checkbox(&mut is_ticked, name).on_hover_text(help).changed()) {
            self.put(part, is_ticked);
        }
    }
}
