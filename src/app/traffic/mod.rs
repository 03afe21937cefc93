//! The traffic matrix, as a spreadsheet with a heat map.

mod clipboard;
mod cursor;
mod grid;
mod keys;
mod tools;

use super::canvas::Request;
use super::{Action, Scene, widgets};
use crate::plan::{Pair, Plan, SiteId, Totals, Traffic};
use crate::units::{BitRate, Quantity};
use cursor::{Cell, Cursor};
use egui::Ui;

pub(super) struct TrafficEditor {
    cursor: Cursor,
    /// What is being typed into the cursor's cell.
    entry: Option<String>,
    /// Why the last entry or paste was not taken.
    refusal: Option<String>,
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
        let (totals, tools) = Default::default();
        Self {
            cursor: Cursor::at(Cell { row: 0, column: 1 }),
            entry: None,
            refusal: None,
            unit: None,
            zoom: 1.0,
            totals,
            tools,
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
    fn pair(&self, cell: Cell) -> Option<Pair> {
        Some(Pair { from: *self.sites.get(cell.row)?, to: *self.sites.get(cell.column)? })
            .filter(|pair| pair.from != pair.to)
    }

    fn cell(&self, pair: Pair) -> Option<Cell> {
        Some(Cell { row: self.sites.binary_search(&pair.from).ok()?, column: self.sites.binary_search(&pair.to).ok()? })
    }

    /// An empty cell means no traffic.
    fn read(&self, text: &str) -> Result<BitRate, String> {
        if ["", "-"].contains(&text.trim()) { Ok(BitRate(0.0)) } else { BitRate::parse(text, self.unit) }
    }

    /// The cell's number in full, for editing and copying.
    fn text(&self, cell: Cell) -> String {
        let rate = self.pair(cell).map(|pair| self.plan.traffic.get(pair)).filter(|rate| rate.0 > 0.0);
        rate.map(|rate| crate::units::plain(rate.0 / self.unit, 12)).unwrap_or_default()
    }
}

impl TrafficEditor {
    /// The unit is chosen afresh, for traffic that has been replaced.
    pub(super) fn forget_unit(&mut self) {
        self.unit = None;
    }

    pub(super) fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let plan = scene.plan;
        if plan.sites.len() < 2 {
            if widgets::empty(ui, "Traffic needs two sites or more.", Some("Add sites")) {
                scene.act(Action::Canvas(Request::AddSites));
            }
            return;
        }
        if self.totals.0 != plan.traffic {
            self.totals = (plan.traffic.clone(), plan.traffic.totals());
        }
        let typical = self.totals.1.range.map(|[least, most]| BitRate((least * most).sqrt().max(most / 30.0)));
        let suitable = typical
            .or_else(|| self.unit.is_none().then(|| plan.usual_capacity()).flatten().map(|it| it * 0.1))
            .map(|it| it.scale().1);
        self.unit = self.unit.or(suitable.filter(|_| typical.is_some()));
        let matrix =
            Matrix { plan, sites: plan.sites.keys().copied().collect(), unit: self.unit.or(suitable).unwrap_or(1e6) };

        self.cursor.keep_within(matrix.sites.len());
        if std::mem::replace(&mut self.followed, scene.selection.demand) != scene.selection.demand
            && let Some(cell) =
                scene.selection.demand.and_then(|pair| matrix.cell(pair)).filter(|cell| *cell != self.cursor.active)
        {
            (self.cursor, self.entry, self.must_scroll) = (Cursor::at(cell), None, true);
        }
        self.toolbar(ui, scene, &matrix);
        self.grid(ui, scene, &matrix);
    }
}
