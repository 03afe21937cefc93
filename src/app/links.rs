//! The table of links.

use super::canvas::Request;
use super::link_fields::LinkField;
use super::scene::Highlight;
use super::{Action, Scene, Selection, icons, theme, widgets};
use crate::plan::{Edit, Link, LinkId};
use crate::solver::Revision;
use egui::{Align, Button, Checkbox, Label, Layout, Sense, Ui};
use egui_extras::TableBuilder;

#[derive(Clone, Copy, PartialEq)]
enum Column {
    End(usize),
    Field(LinkField),
    Utilization(usize),
    Cost,
    Up,
}

const COLUMNS: [Column; 10] = [
    Column::End(0),
    Column::End(1),
    Column::Field(LinkField::Capacity),
    Column::Utilization(0),
    Column::Utilization(1),
    Column::Field(LinkField::Length),
    Column::Field(LinkField::Delay),
    Column::Field(LinkField::Weight),
    Column::Cost,
    Column::Up,
];

#[derive(Default)]
pub(super) struct LinkTable {
    /// The column, and whether it descends.
    sorting: Option<(Column, bool)>,
    order: Vec<LinkId>,
    /// The state of the document and of the figures that `order` is for.
    ordered_at: Option<(u64, Revision)>,
    /// The selected link that the table last scrolled to.
    followed: Option<LinkId>,
}

impl Column {
    fn title(self) -> &'static str {
        match self {
            Self::End(0) => "From",
            Self::End(_) => "To",
            Self::Field(field) => field.name(),
            Self::Utilization(0) => "Utilization out",
            Self::Utilization(_) => "Utilization back",
            Self::Cost => "Cost a month",
            Self::Up => "Up",
        }
    }

    fn utilization(scene: &Scene, id: LinkId, side: usize) -> Option<f64> {
        scene.performance().and_then(|it| Some(it.utilization(it.network.channel(id, side)?)))
    }

    fn sort_key(self, scene: &Scene, id: LinkId, link: &Link) -> (String, f64) {
        let number = match self {
            Self::End(side) => return (scene.plan.site_name(link.ends[side]).to_lowercase(), 0.0),
            Self::Field(LinkField::Capacity) => link.capacity().0,
            Self::Field(LinkField::Length) => scene.plan.length(link).unwrap_or_default().0,
            Self::Field(LinkField::Delay) => scene.plan.propagation(link)[0].0,
            Self::Field(LinkField::Weight) => link.directions[0].weight,
            Self::Utilization(side) => Self::utilization(scene, id, side).unwrap_or(0.0),
            Self::Cost => scene.plan.monthly_cost(link).unwrap_or_default().0,
            Self::Up => f64::from(u8::from(link.up)),
        };
        (String::new(), number)
    }

    fn cell(self, ui: &mut Ui, scene: &mut Scene, id: LinkId, link: &Link) {
        let name = format!("{} of {}", self.title(), scene.plan.link_name(link));
        match self {
            Self::End(side) => _ = ui.add(Label::new(scene.plan.site_name(link.ends[side])).truncate()),
            Self::Field(field) => _ = ui.push_id(id, |ui| field.show(ui, scene, &[(id, link)], None, &name, true)),
            Self::Utilization(side) => {
                ui.multiply_opacity(scene.opacity(&scene.results.figures));
                Self::utilization(scene, id, side)
                    .filter(|_| scene.is_up(id, link))
                    .into_iter()
                    .for_each(|it| widgets::utilization_bar(ui, it));
            }
            Self::Cost => _ = ui.label(scene.plan.monthly_cost(link).map_or("—".into(), |cost| cost.to_string())),
            Self::Up => {
                let mut up = link.up;
                if ui.add(Checkbox::without_text(&mut up)).accessible_name(name).changed() {
                    scene.edit(Edit::SetLinks(vec![(id, Link { up, ..link.clone() })]));
                }
            }
        }
    }
}

impl LinkTable {
    pub(super) fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let (plan, selection) = (scene.plan, scene.selection);
        if plan.links.is_empty() {
            if widgets::empty(ui, "The plan has no links yet.", Some("Add links")) {
                scene.act(Action::Canvas(Request::AddLinks));
            }
            return;
        }
        self.sort(scene);
        let adds = ui.input(|input| input.modifiers.shift || input.modifiers.command);
        ui.spacing_mut().item_spacing.y = 1.0;
        let mut table =
            TableBuilder::new(ui).striped(true).sense(Sense::click()).auto_shrink(false).min_scrolled_height(0.0);
        table = table.cell_layout(Layout::left_to_right(Align::Center));
        for column in COLUMNS {
            table = table.column(match column {
                Column::Up => egui_extras::Column::exact(44.0),
                Column::Field(LinkField::Weight) => egui_extras::Column::exact(78.0),
                _ => egui_extras::Column::remainder().at_least(60.0).clip(true),
            });
        }
        let selected = selection.links.first().copied().filter(|_| selection.links.len() == 1);
        if let Some(row) =
            selected.filter(|_| self.followed != selected).and_then(|id| self.order.iter().position(|it| *it == id))
        {
            table = table.scroll_to_row(row, None);
        }
        self.followed = selected;
        let table = table
            .header(24.0, |mut row| COLUMNS.into_iter().for_each(|column| _ = row.col(|ui| self.heading(ui, column))));
        table.body(|body| {
            body.rows(23.0, self.order.len(), |mut row| {
                let id = self.order[row.index()];
                let Some(link) = plan.links.get(&id) else { return };
                row.set_selected(selection.links.contains(&id));
                row.set_hovered(*scene.highlight == Highlight::Link(id));
                COLUMNS.into_iter().for_each(|column| _ = row.col(|ui| column.cell(ui, scene, id, link)));
                if row.response().contains_pointer() {
                    scene.light_up(Highlight::Link(id));
                }
                if row.response().clicked() {
                    scene.select(if adds { selection.toggled(&Selection::link(id)) } else { Selection::link(id) });
                }
            });
        });
    }

    fn heading(&mut self, ui: &mut Ui, column: Column) {
        let descends = self.sorting.filter(|(sorted, _)| *sorted == column).map(|(_, descends)| descends);
        let arrow = descends.map_or("", |descends| if descends { icons::DESCENDING } else { icons::ASCENDING });
        ui.add_space(if matches!(column, Column::Field(_)) { 6.0 } else { 0.0 });
        let button =
            Button::new(theme::strong(format!("{} {arrow}", column.title())).size(12.0).weak()).frame(false).truncate();
        if ui.add(button).accessible_name(format!("Sort by {}", column.title())).clicked() {
            // Numbers start with the largest, which is what a planner looks for.
            self.sorting = Some((column, descends.map_or(!matches!(column, Column::End(_) | Column::Up), |it| !it)));
            self.ordered_at = None;
        }
    }

    fn sort(&mut self, scene: &Scene) {
        let now = Some((scene.document.changes(), scene.results.figures.revision));
        if std::mem::replace(&mut self.ordered_at, now) == now {
            return;
        }
        let key = |(id, link): (&LinkId, &Link)| {
            (*id, self.sorting.map(|(column, _)| column.sort_key(scene, *id, link)).unwrap_or_default())
        };
        let mut rows: Vec<_> = scene.plan.links.iter().map(key).collect();
        rows.sort_by(|(_, a), (_, b)| {
            let order = a.0.cmp(&b.0).then(a.1.total_cmp(&b.1));
            if self.sorting.is_some_and(|(_, descends)| descends) { order.reverse() } else { order }
        });
        self.order = rows.into_iter().map(|(id, _)| id).collect();
    }
}
