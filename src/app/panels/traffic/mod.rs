//! The traffic matrix, as a spreadsheet with a heat map.

mod clipboard;
mod cursor;
mod geometry;
mod grid;
mod keys;
mod paint;
mod tools;

use crate::app::panels::panel::{Panel, Strip, View, home};
use crate::app::parts::{in_unit, pasted_value};
use crate::app::state::{Action, CanvasRequest, EntryError, PanelId, Scene, Workspace};
use crate::app::widgets;
use crate::plan::{Edit, Pair, Plan, SiteId, Totals, Traffic};
use crate::units::{Arithmetic, BitRate, Quantity};
use cursor::{Cursor, MatrixCell};
use egui::Ui;

pub(super) const PANEL: Panel = Panel {
    id: PanelId::TRAFFIC,
    title: "Traffic",
    help: "The traffic matrix: type into it, or paste from a spreadsheet",
    keywords: "matrix demands gravity",
    homes: &[home(Workspace::Plan, Strip::Editors, 1), home(Workspace::Routing, Strip::Below, 5)],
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
    must_focus: bool,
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
            must_focus: false,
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
    fn read(&self, text: &str, present: BitRate) -> Result<BitRate, EntryError> {
        if ["", "-"].contains(&text.trim()) { Ok(BitRate(0.0)) } else { in_unit(text, Some(present), self.unit) }
    }

    fn read_pasted(&self, text: &str) -> Result<BitRate, EntryError> {
        self.read(pasted_value(text)?, BitRate(0.0))
    }

    /// Puts a typed text into each cell of `range`. Arithmetic such as `*1.2` works on each cell's own rate.
    fn typed(&self, range: Cursor, text: &str) -> Result<Edit, EntryError> {
        let Some(arithmetic) = relative(text) else { return Ok(self.filled(range, self.read(text, BitRate(0.0))?)) };
        let single = |text: &str| BitRate::parse(text, self.unit).map(|rate| rate.0);
        let changed = |pair: Pair| {
            let in_cell = |cause| EntryError::InDemand { demand: self.plan.pair_name(pair), cause };
            let rate = arithmetic.value(Some(self.plan.traffic.get(pair).0), single).map_err(in_cell)?;
            Ok((pair, BitRate(rate)))
        };
        let demands = range.cells().filter_map(|cell| self.pair(cell)).map(changed);
        Ok(Edit::SetDemands(demands.collect::<Result<_, EntryError>>()?))
    }

    fn filled(&self, range: Cursor, rate: BitRate) -> Edit {
        Edit::SetDemands(range.cells().filter_map(|cell| Some((self.pair(cell)?, rate))).collect())
    }

    /// The cell's number in full, for editing and copying.
    fn text(&self, cell: MatrixCell) -> String {
        let rate = self.pair(cell).map(|pair| self.plan.traffic.get(pair)).filter(|rate| rate.0 > 0.0);
        rate.map(|rate| crate::units::plain(rate.0 / self.unit, 12)).unwrap_or_default()
    }
}

/// The arithmetic of an entry that works on what the cells hold. A dash alone is an empty cell.
fn relative(text: &str) -> Option<Arithmetic<'_>> {
    Arithmetic::of(text).filter(|arithmetic| arithmetic.is_relative() && text.trim() != "-")
}

impl View for TrafficEditor {
    fn take_keyboard(&mut self) {
        self.must_focus = true;
    }

    /// The unit is chosen afresh, for traffic that has been replaced.
    fn after_import(&mut self) {
        self.unit = None;
    }

    fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let plan = scene.plan;
        if plan.sites.len() < 2 {
            self.must_focus = false;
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

    /// The cells that the entry is for: the whole range if it works on their rates, and otherwise the active one.
    fn entry_range(&self) -> Cursor {
        let is_relative = self.entry.as_deref().and_then(relative).is_some();
        if is_relative { self.cursor } else { Cursor::at(self.cursor.active) }
    }

    fn drop_entry(&mut self) {
        self.entry = None;
        self.refusal = None;
    }
}
