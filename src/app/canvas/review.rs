//! The card beside a proposal on the map: today's figures, the proposal's and the user's own, and the buttons that
//! decide between them.

use super::{Canvas, Tool};
use crate::analysis::KeyFigures;
use crate::app::parts::adjustments;
use crate::app::state::{Action, CanvasRequest, Choices, PanelId, Review, Scene, Selection, Steering};
use crate::app::theme::{self, Palette, icons};
use crate::app::widgets;
use crate::plan::{Adjustment, LinkSide};
use crate::report::{Cell, changes, choices};
use crate::units::{percent, significant};
use egui::{Align, Label, Layout, Rect, RichText, Role, Sense, Ui, UiBuilder, Vec2, WidgetInfo, vec2};

const TABLE_SIZE: Vec2 = vec2(292.0, 83.0);
/// Of the three widest buttons together.
const BUTTONS_WIDTH: f32 = 240.0;
const GAP: f32 = 12.0;
const LABEL_WIDTH: f32 = 72.0;
/// Of the table's width after the labels. Today's figures never have an arrow, so they need less.
const COLUMN_SHARES: [f32; 3] = [0.29, 0.355, 0.355];
const ROW_HEIGHT: f32 = 15.0;
/// A canvas of less than so many times the card's area has no room for a network beside it.
const LEAST_ROOM_IN_CARDS: f32 = 2.4;

/// A row of the table: its label, its figure as a text, and that as a number which is better if lower.
struct FigureRow {
    label: &'static str,
    text: fn(&KeyFigures) -> String,
    size: fn(&KeyFigures) -> Option<f64>,
}

const ROWS: [FigureRow; 4] = [
    FigureRow {
        label: "Mean delay",
        text: |choice| Cell::Delay(choice.delay).to_string(),
        size: |choice| Some(choice.delay.map_or(f64::INFINITY, |delay| delay.0)),
    },
    FigureRow { label: "Busiest link", text: |choice| percent(choice.peak), size: |choice| Some(choice.peak) },
    FigureRow {
        label: "Worst failure",
        text: |choice| choice.worst_failure.map_or("—".into(), percent),
        size: |choice| choice.worst_failure,
    },
    FigureRow {
        label: "This demand",
        text: |choice| match choice.paths[..] {
            [] => "no path".into(),
            _ => Cell::Delay(choice.delay_of_demand).to_string(),
        },
        size: |choice| Some(choice.delay_of_demand.map_or(f64::INFINITY, |delay| delay.0)),
    },
];

/// What the canvas did for the review that it last drew.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum ReviewRoom {
    #[default]
    NoReview,
    InPlace,
    Maximized,
}

impl Canvas {
    /// A small canvas fills the window for as long as a review lasts, unless the user restores it.
    pub(super) fn make_room_for_review(&mut self, scene: &mut Scene, card: Option<Rect>) {
        let Some((review, card)) = scene.view.review.as_ref().zip(card) else {
            let was_maximized = std::mem::take(&mut self.review_room) == ReviewRoom::Maximized;
            if was_maximized && scene.view.maximized == Some(PanelId::NETWORK) {
                scene.act(Action::Maximize(None));
            }
            return;
        };
        if self.review_room != ReviewRoom::NoReview {
            return;
        }
        // A review that begins as the override of a weight comes from a field in the list, which must stay in sight.
        let is_being_typed = review.is_overriding && review.demand().is_none();
        if self.camera.rect.area() < LEAST_ROOM_IN_CARDS * card.area() && !is_being_typed {
            self.review_room = ReviewRoom::Maximized;
            scene.act(Action::Maximize(Some(PanelId::NETWORK)));
        } else {
            self.review_room = ReviewRoom::InPlace;
        }
    }

    pub(super) fn review_card(&mut self, ui: &mut Ui, scene: &mut Scene, review: &Review, area: Rect) {
        // A click between its controls must not reach the map.
        let ground = ui.interact(area, ui.scope_id().with("review"), Sense::CLICK | Sense::DRAG);
        ground.widget_info(|| WidgetInfo::labeled(Role::Group, true, "Comparison"));
        ui.painter().add(theme::card(ui).inner_margin(0).paint(area.shrink(1.0)));
        let inner = area.shrink2(vec2(9.0, 6.0));
        let height = ui.spacing().interact_size.y;
        let (heading, rest) = inner.split_top_bottom_at_y(inner.top() + height);
        // A wide card has the words and the buttons beside the table, and any other under it.
        let (figures, rest) = if area.width() > 1.5 * TABLE_SIZE.x {
            let (left, right) = rest.split_left_right_at_x(rest.right() - BUTTONS_WIDTH - GAP);
            (left, right.with_min_x(right.left() + GAP))
        } else {
            rest.split_top_bottom_at_y(rest.top() + TABLE_SIZE.y)
        };
        let (words, buttons) = rest.split_top_bottom_at_y(rest.bottom() - height);
        let mut part = |name: &str, rect| {
            let mut ui =
                ui.new_child(UiBuilder::new().max_rect(rect).layout(Layout::top_down(Align::Min)).id_salt(name));
            ui.spacing_mut().item_spacing.y = 0.0;
            ui
        };

        self.heading(&mut part("heading", heading), scene, review);
        let latest = scene.choices(review);
        let mut figures = part("figures", figures);
        if let Some(choices) = &latest.found {
            figures.scope(|ui| {
                ui.multiply_opacity(latest.opacity());
                table(ui, review, choices);
            });
            if let Steering::Weights(weights) = &review.today
                && let Some((at, _)) = weights.first()
            {
                weight_row(&mut figures, scene, review, *at);
            }
        }
        let on_choices = || latest.found.as_ref().map(|choices| remark(scene, review, choices));
        let remark =
            self.route_instruction(scene).or_else(on_choices).unwrap_or_else(|| latest.excuse("Working it out…"));
        part("words", words).add(Label::new(RichText::new(widgets::unbroken(&remark)).small()).wrap());
        part("buttons", buttons).horizontal(|ui| self.decision(ui, scene, review));
    }

    fn heading(&mut self, ui: &mut Ui, scene: &mut Scene, review: &Review) {
        let plan = scene.plan;
        let title = match (&review.today, review.today.adjustments().first()) {
            (Steering::Demand { pair, .. }, _) => format!("{}, {}", plan.pair_name(*pair), plan.offered(*pair)),
            (Steering::Weights(_), first) => first.map(|weight| changes::place(plan, weight)).unwrap_or_default(),
        };
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if widgets::icon_button(ui, icons::CROSS, "Close the comparison").clicked() {
                    self.end_review(scene);
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(theme::strong(title)).truncate())
                });
            });
        });
    }

    fn decision(&mut self, ui: &mut Ui, scene: &mut Scene, review: &Review) {
        let has_own = review.has_own(scene.document.on_trial().unwrap_or(scene.plan));
        if has_own && widgets::primary_button(ui, "Keep mine").clicked() {
            self.end_review(scene);
        }
        match &review.proposed {
            Some(proposed) => {
                let accept = if has_own { ui.button("Use proposal") } else { widgets::primary_button(ui, "Accept") };
                if accept.clicked() {
                    scene.accept(proposed.edit());
                    self.end_review(scene);
                }
                let help = "Leaves it as it is today, and proposes nothing more for it";
                if ui.button("Reject").on_hover_text(help).clicked() {
                    scene.accept(review.rejection());
                    self.end_review(scene);
                }
            }
            None if has_own && ui.button("Drop mine").clicked() => {
                scene.accept(review.today.edit());
                self.end_review(scene);
            }
            None => {}
        }
        let is_under_way = self.is_busy() || (review.is_overriding && review.demand().is_none());
        if !has_own && !is_under_way && ui.button("Override").accessible_name("Override on the map").clicked() {
            scene.act(Action::Review(Box::new(review.clone().overriding())));
            match review.demand() {
                Some(pair) if review.is_about_a_tunnel() => self.request(CanvasRequest::ClickWaypoints(pair)),
                Some(pair) => self.request(CanvasRequest::DrawRoute { pair, split: false }),
                None => {}
            }
        }
    }

    /// A review lasts as long as its selection.
    fn end_review(&mut self, scene: &mut Scene) {
        self.take_up(Tool::Select);
        scene.select(Selection::default());
    }
}

/// A label, and then a cell under each of the three titles.
fn row(ui: &mut Ui, label: &str, height: f32, mut cell: impl FnMut(&mut Ui, usize)) {
    let (line, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    let (first, rest) = line.split_left_right_at_x(line.left() + LABEL_WIDTH);
    let mut within = |rect, layout| ui.new_child(UiBuilder::new().max_rect(rect).layout(layout));
    within(first, Layout::left_to_right(Align::Center)).label(theme::caption(label));
    let mut corner = rest.min;
    for (column, share) in COLUMN_SHARES.into_iter().enumerate() {
        let rect = Rect::from_min_size(corner, vec2(share * rest.width(), height));
        cell(&mut within(rect, Layout::right_to_left(Align::Center)), column);
        corner = rect.right_top();
    }
}

/// The titles have the colours of their routes on the map. What is worse than today has an arrow.
fn table(ui: &mut Ui, review: &Review, choices: &Choices) {
    let palette = Palette::of(ui);
    let titles = [("Today", palette.text), ("Proposal", palette.good), ("Yours", palette.amber)];
    let columns = [Some(&choices.today), choices.proposed.as_ref(), choices.own.as_ref()];
    let is_shown = |column: usize| column < 2 || review.is_overriding || choices.own.is_some();
    row(ui, "", ROW_HEIGHT, |ui, column| {
        let (title, colour) = titles[column];
        if is_shown(column) {
            ui.label(RichText::new(title).font(theme::strong_font(theme::SMALL)).color(colour));
        }
    });
    let rows = if review.demand().is_some() { &ROWS[..] } else { &ROWS[..3] };
    for FigureRow { label, text, size } in rows {
        row(ui, label, ROW_HEIGHT, |ui, column| match columns[column] {
            Some(choice) => {
                let has_risen = size(choice).zip(size(&choices.today)).is_some_and(|(own, today)| own > today);
                let is_worse = has_risen && text(choice) != text(&choices.today);
                let (arrow, colour) = if is_worse { ("↑", palette.red) } else { ("", palette.text) };
                ui.add(Label::new(RichText::new(format!("{arrow}{}", text(choice))).small().color(colour)).extend());
            }
            None if is_shown(column) => _ = ui.label(theme::caption("—")),
            None => {}
        });
    }
}

/// The user's own is a field, with buttons that step it.
fn weight_row(ui: &mut Ui, scene: &mut Scene, review: &Review, at: LinkSide) {
    let weight_in = |steering: Option<&Steering>| match steering? {
        Steering::Weights(weights) => Some(weights.first()?.1),
        Steering::Demand { .. } => None,
    };
    let present = review.today.in_plan(scene.plan);
    let weights = [Some(&review.today), review.proposed.as_ref(), present.as_ref()].map(weight_in);
    row(ui, "Weight", ui.spacing().interact_size.y, |ui, column| match weights[column] {
        Some(weight) if column < 2 => _ = ui.label(RichText::new(significant(weight, 9)).small()),
        Some(weight) if review.is_overriding || review.has_own(scene.plan) => {
            ui.spacing_mut().item_spacing.x = 1.0;
            // About a tenth, in round numbers.
            let step = 10_f64.powf((weight / 2.0).log10().floor()).max(1.0);
            if let Some(steps) = widgets::stepper(ui, "your weight") {
                let stepped = (weight + steps * step).max(weight.min(1.0));
                scene.accept(adjustments::overriding(scene.plan, &Adjustment::Weight(at, stepped)));
            }
            adjustments::weight_field(ui, scene, "Your weight", at, weight);
        }
        _ => {}
    });
}

/// How the choices compare, and then what the user can do or must know.
fn remark(scene: &Scene, review: &Review, choices: &Choices) -> String {
    let verdict = choices::verdict(review.aim, &choices.today, choices.proposed.as_ref(), choices.own.as_ref());
    let more = match scene.document.case() {
        Some(case) => format!("With {} down.", case.name(scene.plan)),
        None if let Some(rest) = review.with_the_rest.as_ref().filter(|_| choices.own.is_none()) => rest.clone(),
        None if review.demand().is_some() && choices.own.is_none() => {
            "Drag the route onto another site to try your own.".into()
        }
        None => String::new(),
    };
    format!("{verdict} {more}").trim().to_owned()
}
