//! The traffic matrix, as a spreadsheet with a heat map.

mod clipboard;
mod cursor;
mod geometry;
mod grid;
mod keys;
mod paint;
mod tools;

use crate::app::panels::panel::{Panel, Strip, View, home};
use crate::app::parts::in_unit;
use crate::app::state::{Action, CanvasRequest, EntryError, PanelId, Scene, Workspace};
use crate::app::widgets;
use crate::plan::{Pair, Plan, SiteId, Totals, Traffic};
use crate::units::{BitRate, Quantity};
use cursor::{Cursor, MatrixCell};
use egui::Ui;

pub(super) const PANEL: Panel = Panel {
    id: PanelId::TRAFFIC,
    title: "Traffic",
    help: "The traffic matrix: type into it, or paste from a spreadsheet",
    keywords: "matrix demands gravity",
    homes: &[home(Workspace::Plan, Strip::Below, 2), home(Workspace::Routing, Strip::Below, 5)],
    view: || Box::new(TrafficEditor::default()),
};

struct TrafficEditor {
    cursor: Cursor,
    /// What is being typed into the cursor's cell.
    entry: Option<String>,
    /// Why the last entry or paste was not taken.
    refusal: Option<String>,
    /// The pass in which that was.
    refused_in: u64,
    /// Bits a second in the cells' numbers. It stays put while the user types.
    unit: Option<f64>,
    /// From 0, a heat map of small squares, to 1, cells with numbers.
    zoom: f32,
    totals: (Traffic, Totals),
    tools: tools::Tools,
    /// The selected demand that the cursor last went to.
    followed: Option<Pair>,
    must_scroll: bool,
    /// The last pass in which the cells were drawn.
    drawn: u64,
}

impl Default for TrafficEditor {
    fn default() -> Self {
        Self {
            cursor: Cursor::at(MatrixCell { row: 0, column: 1 }),
            entry: None,
            refusal: None,
            refused_in: 0,
            unit: None,
            zoom: 1.0,
            totals: Default::default(),
            tools: tools::Tools::default(),
            followed: None,
            must_scroll: false,
            drawn: 0,
        }
    }
}

/// The matrix in one frame. Rows are sources and columns destinations, both in the plan's order.
struct Matrix<'a> {
    plan: &'a Plan,
    sites: Vec<SiteId>,
    unit: f64,
}

impl Matrix<'_> {
    /// `None` on the diagonal and outside the matrix.
    fn pair(&self, cell: MatrixCell) -> Option<Pair> {
        Some(Pair { from: *self.sites.get(cell.row)?, to: *self.sites.get(cell.column)? })
            .filter(|pair| pair.from != pair.to)
    }

    fn cell(&self, pair: Pair) -> Option<MatrixCell> {
        Some(MatrixCell {
            row: self.sites.binary_search(&pair.from).ok()?,
            column: self.sites.binary_search(&pair.to).ok()?,
        })
    }

    /// An empty cell means no traffic.
    fn read(&self, text: &str) -> Result<BitRate, EntryError> {
        if ["", "-"].contains(&text.trim()) { Ok(BitRate(0.0)) } else { in_unit(text, self.unit) }
    }

    /// The cell's number in full, for editing and copying.
    fn text(&self, cell: MatrixCell) -> String {
        let rate = self.pair(cell).map(|pair| self.plan.traffic.get(pair)).filter(|rate| rate.0 > 0.0);
        rate.map(|rate| crate::units::plain(rate.0 / self.unit, 12)).unwrap_or_default()
    }
}

impl View for TrafficEditor {
    /// The unit is chosen afresh, for traffic that has been replaced.
    fn after_import(&mut self) {
        self.unit = None;
    }

    fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let plan = scene.plan;
        if plan.sites.len() < 2 {
            if widgets::empty(ui, "Traffic needs two sites or more.", Some("Add sites")) {
                scene.act(Action::Canvas(CanvasRequest::AddSites));
            }
            return;
        }
        if self.totals.0 != plan.traffic {
            self.totals = (plan.traffic.clone(), plan.traffic.totals());
        }
        let matrix = Matrix { plan, sites: plan.sites.keys().copied().collect(), unit: self.unit(plan) };
        if self.refusal.is_some() && widgets::is_dismissed(ui.ctx(), self.refused_in) {
            self.drop_entry();
        }
        let was_refused = self.refusal.clone();

        self.cursor.keep_within(matrix.sites.len());
        if std::mem::replace(&mut self.followed, scene.selection.demand) != scene.selection.demand
            && let Some(cell) =
                scene.selection.demand.and_then(|pair| matrix.cell(pair)).filter(|cell| *cell != self.cursor.active)
        {
            self.cursor = Cursor::at(cell);
            self.entry = None;
            self.must_scroll = true;
        }
        self.toolbar(ui, scene, &matrix);
        self.grid(ui, scene, &matrix);
        if self.refusal != was_refused {
            self.refused_in = ui.ctx().cumulative_pass_nr();
            ui.ctx().request_repaint();
        }
    }
}

impl TrafficEditor {
    /// The first traffic settles it. Until then it follows the links.
    fn unit(&mut self, plan: &Plan) -> f64 {
        let typical = self.totals.1.range.map(|[least, most]| BitRate((least * most).sqrt().max(most / 30.0)));
        self.unit = self.unit.or(typical.map(|rate| rate.scale().1));
        self.unit.or_else(|| plan.usual_capacity().map(|capacity| (capacity * 0.1).scale().1)).unwrap_or(1e6)
    }

    fn drop_entry(&mut self) {
        self.entry = None;
        self.refusal = None;
    }
}
