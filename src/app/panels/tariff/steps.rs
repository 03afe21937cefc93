//! A tariff that sells certain lines. The plan keeps them in order of capacity, and the table shows that order once
//! the user has left it.

use super::prices;
use crate::app::parts::{CellPlace, EditableColumn, EditableTable, EditsPlan, quantity};
use crate::app::state::{EntryError, PasteError, Scene};
use crate::app::theme::{self, icons};
use crate::app::widgets::{self, Field, RowOrder};
use crate::formats::tables::TableKind;
use crate::plan::{Edit, Price, Pricing, Step, Tariff, TariffId};
use crate::units::BitRate;
use egui::{Grid, Ui};
use std::collections::BTreeSet;

#[derive(Default)]
pub(super) struct StepTable {
    tariff: Option<TariffId>,
    order: RowOrder<Step>,
    /// The last row is new, and is to get the keyboard.
    was_added: bool,
}

#[derive(Clone)]
struct StepsDraft<'a> {
    id: TariffId,
    tariff: &'a Tariff,
    parallel: bool,
    mixed: bool,
    /// As they are shown.
    steps: Vec<Step>,
    /// The rows that a paste has added, and given no price yet.
    unpriced: BTreeSet<usize>,
}

impl StepsDraft<'_> {
    fn with(&self, mut steps: Vec<Step>) -> Edit {
        steps.sort_by(|a, b| a.capacity.0.total_cmp(&b.capacity.0));
        let pricing = Pricing::Steps { steps, parallel: self.parallel, mixed: self.mixed };
        Edit::SetTariff(self.id, Tariff { pricing, ..self.tariff.clone() })
    }
}

impl EditableTable for StepsDraft<'_> {
    const FILE: Option<TableKind> = Some(TableKind::Tariff);

    fn columns(&self, row: usize) -> Vec<EditableColumn> {
        let capacity = self.steps.get(row).map(|step| step.capacity).unwrap_or_default();
        [EditableColumn::like("Line", capacity)].into_iter().chain(prices::columns(self.tariff)).collect()
    }

    fn reach(&mut self, row: usize) -> bool {
        if row == self.steps.len() {
            self.steps.push(Step { capacity: BitRate(0.0), price: Price::default() });
            self.unpriced.insert(row);
        }
        true
    }

    fn set(&mut self, place: CellPlace, text: &str) -> Result<(), EntryError> {
        let step = &mut self.steps[place.row];
        if place.column == 0 {
            step.capacity = quantity(text, step.capacity)?;
            return Ok(());
        }
        self.unpriced.remove(&place.row);
        prices::set(&mut step.price, place.column - 1, text)
    }

    fn edit(&self) -> Result<Edit, EntryError> {
        if self.unpriced.is_empty() {
            Ok(self.with(self.steps.clone()))
        } else {
            Err(PasteError::Incomplete("price").into())
        }
    }
}

impl StepTable {
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        scene: &mut Scene,
        id: TariffId,
        tariff: &Tariff,
        steps: &[Step],
        [mut parallel, mut mixed]: [bool; 2],
    ) {
        let is_same_tariff = self.tariff.replace(id) == Some(id);
        if is_same_tariff && (self.was_added || widgets::is_in_use(ui, ui.clip_rect())) {
            self.order.follow(steps);
        } else {
            self.order.reset(steps.to_vec());
        }
        let draft =
            StepsDraft { id, tariff, parallel, mixed, steps: self.order.rows().to_vec(), unpriced: BTreeSet::new() };
        let focused = std::mem::take(&mut self.was_added).then(|| draft.steps.len() - 1);
        Grid::new("steps").spacing([6.0, 3.0]).min_col_width(24.0).show(ui, |ui| {
            for column in draft.columns(0) {
                ui.label(theme::column_title(column.title));
            }
            ui.end_row();
            for row in 0..draft.steps.len() {
                step_row(ui, scene, &draft, row, focused == Some(row));
            }
        });
        ui.horizontal_wrapped(|ui| {
            if ui.button("Add a step").clicked()
                && let Some(fastest) = steps.iter().max_by(|a, b| a.capacity.0.total_cmp(&b.capacity.0))
            {
                // Four times the speed for twice the price is the usual economy of scale.
                let price = Price::new(fastest.price.fixed.0 * 2.0, fastest.price.per_distance.0 * 2.0);
                let next = Step { capacity: fastest.capacity * 4.0, price };
                scene.edit(draft.with([steps, &[next]].concat()));
                self.was_added = true;
            }
            if ui.checkbox(&mut parallel, "A link may bundle lines").changed() {
                scene.edit(StepsDraft { parallel, ..draft.clone() }.with(steps.to_vec()));
            }
            let help = "Otherwise a purchase keeps the lines of a link at one speed";
            if parallel && ui.checkbox(&mut mixed, "Of mixed speeds").on_hover_text(help).changed() {
                scene.edit(StepsDraft { mixed, ..draft.clone() }.with(steps.to_vec()));
            }
        });
    }
}

fn step_row(ui: &mut Ui, scene: &mut Scene, draft: &StepsDraft, row: usize, takes_focus: bool) {
    let step = draft.steps[row];
    let name = format!("step {}", row + 1);
    let capacity_name = format!("Capacity of {name}");
    let capacity = Field::new(&capacity_name, step.capacity).width(98.0);
    if takes_focus {
        capacity.focus(ui);
    }
    capacity.edit_cell(ui, scene, draft, CellPlace { row, column: 0 });
    prices::cells(ui, scene, draft, CellPlace { row, column: 1 }, &name, step.price);
    if draft.steps.len() > 1 && widgets::icon_button(ui, icons::CROSS, &format!("Remove {name}")).clicked() {
        let mut others = draft.steps.clone();
        others.remove(row);
        scene.edit(draft.with(others));
    }
    ui.end_row();
}
