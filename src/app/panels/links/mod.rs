//! The table of links.

mod draft;

use crate::app::panels::panel::{Panel, Strip, View, home};
use crate::app::parts::{CellPlace, EditsPlan, LinkField, utilization_bar};
use crate::app::state::{Action, CanvasRequest, Highlight, PanelId, Scene, Selection, Workspace};
use crate::app::theme::{self, Palette, icons};
use crate::app::widgets::{self, ColumnWidths, cell_text};
use crate::plan::{Edit, Link, LinkId};
use crate::solver::Revision;
use crate::timeline::Statistic;
use crate::units::percent;
use draft::LinksDraft;
use egui::{Button, Checkbox, Sense, Ui};
use egui_extras::TableRow;
use std::collections::BTreeSet;

pub(super) const PANEL: Panel = Panel {
    id: PanelId::LINKS,
    title: "Links",
    help: "Every link, to sort and to edit. Paste rows into any cell",
    keywords: "capacity metric weight igp ospf is-is length circuits",
    homes: &[home(Workspace::Plan, Strip::Below, 2), home(Workspace::Routing, Strip::Below, 4)],
    view: || Box::new(LinkTable::default()),
};

#[derive(Clone, Copy, PartialEq)]
enum LinkColumn {
    End(usize),
    /// By its place in [`LinkField::ALL`].
    Field(usize),
    Utilization(usize),
    OverTime(Statistic),
    Cost,
    Up,
}

/// The editable ones stand together, so that a pasted block lands as it looks.
const COLUMNS: [LinkColumn; 14] = [
    LinkColumn::End(0),
    LinkColumn::End(1),
    LinkColumn::Field(0),
    LinkColumn::Field(1),
    LinkColumn::Field(2),
    LinkColumn::Field(3),
    LinkColumn::Utilization(0),
    LinkColumn::Utilization(1),
    LinkColumn::OverTime(Statistic::Mean),
    LinkColumn::OverTime(Statistic::Percentile95),
    LinkColumn::OverTime(Statistic::Peak),
    LinkColumn::OverTime(Statistic::TimeAbove),
    LinkColumn::Cost,
    LinkColumn::Up,
];

#[derive(Clone, Copy)]
struct Sorting {
    column: LinkColumn,
    descends: bool,
}

#[derive(Default)]
struct LinkTable {
    sorting: Option<Sorting>,
    order: Vec<LinkId>,
    /// The state of the document and of the figures, and whether the timeline was stale, that `order` was sorted for.
    sorted_at: Option<(u64, Revision, bool)>,
    /// The state of the document whose links `order` has.
    listed_at: u64,
    /// The selected link that the table last scrolled to.
    followed: Option<LinkId>,
}

fn utilization(scene: &Scene, id: LinkId, side: usize) -> Option<f64> {
    let performance = scene.performance()?;
    Some(performance.utilization(performance.network.channel(id, side)?))
}

fn columns(scene: &Scene) -> impl Iterator<Item = LinkColumn> + Clone + use<> {
    let has_series = scene.plan.series().is_some();
    COLUMNS.into_iter().filter(move |column| has_series || !matches!(column, LinkColumn::OverTime(_)))
}

fn over_time(scene: &Scene, id: LinkId, statistic: Statistic) -> Option<f64> {
    Some(scene.timeline().found?.of_link(id)?.get(statistic))
}

impl LinkColumn {
    fn title(self) -> &'static str {
        match self {
            Self::End(0) => "From",
            Self::End(_) => "To",
            Self::Field(index) => LinkField::ALL[index].name(),
            Self::Utilization(0) => "Utilization out",
            Self::Utilization(_) => "Utilization back",
            Self::OverTime(Statistic::Mean) => "Mean",
            Self::OverTime(Statistic::Percentile95) => "95th",
            Self::OverTime(Statistic::Peak) => "Peak",
            Self::OverTime(Statistic::TimeAbove) => "Time above",
            Self::Cost => "Cost a month",
            Self::Up => "Up",
        }
    }

    /// A column sorts by its text or by its number.
    fn sort_key(self, scene: &Scene, id: LinkId, link: &Link) -> (String, f64) {
        let plan = scene.plan;
        let number = match self {
            Self::End(side) => return (plan.site_name(link.ends[side]).to_lowercase(), 0.0),
            Self::Field(index) => match LinkField::ALL[index] {
                LinkField::Capacity => link.capacity().0,
                LinkField::Length => plan.length(link).unwrap_or_default().0,
                LinkField::Delay => plan.propagation(link)[0].0,
                LinkField::Weight => link.directions[0].weight,
            },
            Self::Utilization(side) => utilization(scene, id, side).unwrap_or(0.0),
            Self::OverTime(statistic) => over_time(scene, id, statistic).unwrap_or(0.0),
            Self::Cost => plan.monthly_cost(link).unwrap_or_default().0,
            Self::Up => f64::from(u8::from(link.up)),
        };
        (String::new(), number)
    }

    /// Returns the width that it needs.
    fn cell(self, ui: &mut Ui, scene: &mut Scene, order: &[LinkId], row: usize) -> f32 {
        let plan = scene.plan;
        let id = order[row];
        let Some(link) = plan.links.get(&id) else { return 0.0 };
        let name = format!("{} of {}", self.title(), plan.link_name(link));
        let colour = Palette::of(ui).text;
        match self {
            Self::End(side) => cell_text(ui, plan.site_name(link.ends[side]), colour),
            Self::Field(column) => {
                let value = LinkField::ALL[column];
                let field = value.field(&name, value.text(link, None)).hint(value.derived(plan, link)).in_cell(ui);
                let width = field.needed_width(ui);
                ui.push_id(id, |ui| {
                    field.edit_cell(ui, scene, &LinksDraft::new(plan, order), CellPlace { row, column })
                });
                width
            }
            Self::Utilization(side) => {
                ui.multiply_opacity(scene.opacity(&scene.results.figures));
                let utilization = utilization(scene, id, side).filter(|_| scene.is_up(id, link));
                utilization.map_or(0.0, |utilization| utilization_bar(ui, utilization))
            }
            Self::OverTime(statistic) => {
                ui.multiply_opacity(scene.timeline().opacity());
                cell_text(ui, &over_time(scene, id, statistic).map_or("…".into(), percent), colour)
            }
            Self::Cost => cell_text(ui, &plan.monthly_cost(link).map_or("—".into(), |cost| cost.to_string()), colour),
            Self::Up => {
                let mut up = link.up;
                if ui.add(Checkbox::without_text(&mut up)).accessible_name(name).changed() {
                    scene.edit(Edit::SetLinks(vec![(id, Link { up, ..link.clone() })]));
                }
                0.0
            }
        }
    }
}

impl View for LinkTable {
    fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        if scene.plan.links.is_empty() {
            if widgets::empty(ui, "The plan has no links yet.", Some("Add links")) {
                scene.act(Action::Canvas(CanvasRequest::AddLinks));
            }
            return;
        }
        if self.sorted_at.is_some() && widgets::is_in_use(ui, ui.available_rect_before_wrap()) {
            self.follow_in_place(scene);
        } else {
            self.sort(scene);
        }
        let adds = ui.input(|input| input.modifiers.shift || input.modifiers.command);
        // Each title leaves room for the arrow that sorting gives it.
        let columns = columns(scene);
        let titles: Vec<String> =
            columns.clone().map(|column| format!("{} {}", column.title(), icons::ASCENDING)).collect();
        let widths = ColumnWidths::load(ui, ("links", self.order.len()), titles.iter().map(String::as_str));
        widths.show(ui, |mut table, widths| {
            // The cells themselves take no focus, so that Tab goes from field to field.
            table = table.sense(Sense::CLICK);
            if let Some(row) = self.newly_selected_row(scene.selection) {
                table = table.scroll_to_row(row, None);
            }
            let table = table.header(24.0, |mut row| {
                for column in columns {
                    row.col(|ui| self.heading(ui, column));
                }
            });
            table.body(|body| body.rows(23.0, self.order.len(), |row| self.row(row, scene, widths, adds)));
        });
    }
}

impl LinkTable {
    /// With `adds`, a click adds to the selection.
    fn row(&self, mut row: TableRow, scene: &mut Scene, widths: &mut ColumnWidths, adds: bool) {
        let index = row.index();
        let id = self.order[index];
        row.set_selected(scene.selection.links.contains(&id));
        row.set_hovered(*scene.highlight == Highlight::Link(id));
        for (place, column) in columns(scene).enumerate() {
            row.col(|ui| widths.need(place, column.cell(ui, scene, &self.order, index)));
        }
        if row.response().contains_pointer() {
            scene.light_up(Highlight::Link(id));
        }
        if row.response().clicked() {
            scene.select(if adds { scene.selection.toggled(&Selection::link(id)) } else { Selection::link(id) });
        }
    }

    fn newly_selected_row(&mut self, selection: &Selection) -> Option<usize> {
        let selected = selection.links.first().copied().filter(|_| selection.links.len() == 1);
        let is_new = std::mem::replace(&mut self.followed, selected) != selected;
        let link = selected.filter(|_| is_new)?;
        self.order.iter().position(|shown| *shown == link)
    }

    fn heading(&mut self, ui: &mut Ui, column: LinkColumn) {
        let own = self.sorting.filter(|sorting| sorting.column == column);
        let arrow = own.map_or("", |sorting| if sorting.descends { icons::DESCENDING } else { icons::ASCENDING });
        ui.add_space(if matches!(column, LinkColumn::Field(_)) { 6.0 } else { 0.0 });
        let button = Button::new(theme::column_title(format!("{} {arrow}", column.title()))).frame(false);
        let mut button =
            ui.add(button.wrap_mode(egui::TextWrapMode::Extend)).accessible_name(format!("Sort by {}", column.title()));
        if matches!(column, LinkColumn::OverTime(_)) {
            let help = "The utilization over the whole series, in the busier direction: its mean, its 95th percentile, \
                        its peak, and the share of the time above the target, or without one in overload";
            button = button.on_hover_text(help);
        }
        if button.clicked() {
            // Numbers start with the largest, which is what a planner looks for.
            let is_number = !matches!(column, LinkColumn::End(_) | LinkColumn::Up);
            self.sorting = Some(Sorting { column, descends: own.map_or(is_number, |sorting| !sorting.descends) });
            self.sorted_at = None;
        }
    }

    /// Takes new and deleted links without moving the others, while the user works in the table.
    fn follow_in_place(&mut self, scene: &Scene) {
        let now = scene.document.changes();
        if self.listed_at == now {
            return;
        }
        self.listed_at = now;
        let links = &scene.plan.links;
        self.order.retain(|id| links.contains_key(id));
        let listed: BTreeSet<LinkId> = self.order.iter().copied().collect();
        self.order.extend(links.keys().filter(|id| !listed.contains(id)));
    }

    fn sort(&mut self, scene: &Scene) {
        let is_by_time = self.sorting.is_some_and(|sorting| matches!(sorting.column, LinkColumn::OverTime(_)));
        let now = Some((
            scene.document.changes(),
            scene.results.figures.revision,
            is_by_time && scene.timeline().running.is_some(),
        ));
        if std::mem::replace(&mut self.sorted_at, now) == now {
            return;
        }
        let Some(Sorting { column, descends }) = self.sorting else {
            self.order = scene.plan.links.keys().copied().collect();
            return;
        };
        let mut rows: Vec<_> =
            scene.plan.links.iter().map(|(id, link)| (*id, column.sort_key(scene, *id, link))).collect();
        rows.sort_by(|(_, a), (_, b)| {
            let order = a.0.cmp(&b.0).then(a.1.total_cmp(&b.1));
            if descends { order.reverse() } else { order }
        });
        self.order = rows.into_iter().map(|(id, _)| id).collect();
    }
}
