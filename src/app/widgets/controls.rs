//! Buttons, lists and other small controls.

use crate::app::theme::{self, Palette, icons};
use egui::{
    Align, Align2, Button, Color32, ComboBox, FontId, Label, Layout, Painter, Pos2, Rect, Response, RichText, Role,
    Sense, Shape, Ui, WidgetInfo, vec2,
};

/// `name` is its tooltip and what a screen reader says.
pub(crate) fn icon_button(ui: &mut Ui, icon: &str, name: &str) -> Response {
    let button = Button::new(RichText::new(icon).size(15.0)).frame_when_inactive(false).min_size(vec2(24.0, 22.0));
    let response = ui.scope(|ui| {
        ui.spacing_mut().button_padding = vec2(3.0, 0.0);
        ui.add(button)
    });
    response.inner.accessible_name(name).on_hover_text(name)
}

/// Two small arrows, one above the other. Gives 1 or -1 if one was clicked. `what` completes their names.
pub(crate) fn stepper(ui: &mut Ui, what: &str) -> Option<f64> {
    let (rect, _) = ui.allocate_exact_size(vec2(14.0, ui.spacing().interact_size.y), Sense::hover());
    let (upper, lower) = rect.split_top_bottom_at_fraction(0.5);
    let mut stepped = None;
    for (half, icon, verb, step) in [(upper, icons::ASCENDING, "Raise", 1.0), (lower, icons::DESCENDING, "Lower", -1.0)]
    {
        let name = format!("{verb} {what}");
        let response = ui.interact(half, ui.scope_id().with(&name), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
        let visuals = ui.style().interact(&response);
        ui.painter().rect_filled(half.shrink(0.5), 2.0, visuals.weak_bg_fill);
        ui.painter().text(half.center(), Align2::CENTER_CENTER, icon, FontId::proportional(10.0), visuals.text_color());
        stepped = stepped.or(response.on_hover_text(name).clicked().then_some(step));
    }
    stepped
}

pub(crate) fn primary_button(ui: &mut Ui, text: &str) -> Response {
    let palette = Palette::of(ui);
    ui.add(Button::new(theme::strong(text).color(palette.panel)).fill(palette.accent).stroke(egui::Stroke::NONE))
}

/// A drop-down list. Returns the option that was picked, if it is not `current`.
pub(crate) fn choice<T: PartialEq, S: AsRef<str>>(
    ui: &mut Ui,
    name: &str,
    width: f32,
    current: &T,
    options: impl IntoIterator<Item = (T, S)>,
) -> Option<T> {
    explained_choice(ui, name, width, current, options.into_iter().map(|(option, text)| (option, text, "")))
}

/// The same, with a tooltip for each option.
pub(crate) fn explained_choice<T: PartialEq, S: AsRef<str>>(
    ui: &mut Ui,
    name: &str,
    width: f32,
    current: &T,
    options: impl IntoIterator<Item = (T, S, &'static str)>,
) -> Option<T> {
    let explained =
        |response: Response, help: &str| if help.is_empty() { response } else { response.on_hover_text(help) };
    let options: Vec<_> = options.into_iter().collect();
    let chosen = options.iter().find(|(option, ..)| option == current);
    let (shown, help) = chosen.map(|(_, text, help)| (text.as_ref().to_owned(), *help)).unwrap_or_default();
    let mut picked = None;
    let list = |ui: &mut Ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        for (option, text, help) in options {
            let is_current = option == *current;
            if explained(ui.selectable_label(is_current, text.as_ref()), help).clicked() && !is_current {
                picked = Some(option);
            }
        }
    };
    let size = vec2(width.min(ui.available_width()).max(60.0), ui.spacing().interact_size.y);
    let combo = ComboBox::from_id_salt(name).selected_text(shown).width(size.x).height(320.0).truncate();
    ui.allocate_ui(size, |ui| explained(combo.show_ui(ui, list).response.accessible_name(name), help));
    picked
}

/// Text in a table's cell. Returns the width that it needs.
pub(crate) fn cell_text(ui: &mut Ui, text: &str, colour: Color32) -> f32 {
    // Only a name that would push all else out of view is cut, and then its tooltip has it whole.
    const LONGEST: usize = 90;
    let shown = super::shortened(text, LONGEST);
    let is_cut = shown != text;
    let label = ui.add(Label::new(RichText::new(shown).color(colour)).extend());
    let width = label.rect.width() + 6.0;
    if is_cut {
        label.on_hover_text(text);
    }
    width
}

/// Says why a panel is empty, in its middle. Returns whether the button that mends that was clicked.
pub(crate) fn empty(ui: &mut Ui, message: &str, button: Option<&str>) -> bool {
    let centred = |ui: &mut Ui| {
        ui.add_space((ui.available_height() / 2.0 - 40.0).clamp(4.0, 160.0));
        ui.label(RichText::new(message).weak());
        ui.add_space(3.0);
        button.is_some_and(|text| ui.button(text).clicked())
    };
    ui.vertical_centered(centred).inner
}

pub(crate) fn dot(ui: &mut Ui, colour: Color32) {
    let (rect, _) = ui.allocate_exact_size(vec2(8.0, 8.0), Sense::hover());
    ui.painter().circle_filled(rect.center(), 3.5, colour);
}

pub(crate) const LIST_ROW_HEIGHT: f32 = 38.0;

/// Tints the [`list_row`] that follows, if it `is_chosen`.
pub(crate) fn mark_next_row(ui: &Ui, is_chosen: bool) {
    if is_chosen {
        let row = Rect::from_min_size(ui.cursor().min, vec2(ui.available_width(), LIST_ROW_HEIGHT));
        ui.painter().rect_filled(row, 5.0, Palette::of(ui).tint(0.22));
    }
}

/// A title over a figure and the first of `details` that fits, with `buttons` at the right, the first of them rightmost.
pub(crate) fn list_row(
    ui: &mut Ui,
    title: &str,
    figure: RichText,
    details: &[String],
    buttons: impl FnOnce(&mut Ui),
) -> Response {
    let palette = Palette::of(ui);
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), LIST_ROW_HEIGHT), Sense::click());
    if response.contains_pointer() {
        ui.painter().rect_filled(rect, 5.0, palette.accent.gamma_multiply(0.12));
    }
    ui.painter().hline(rect.x_range(), rect.top(), (1.0, palette.line.gamma_multiply(0.6)));
    let inner =
        egui::UiBuilder::new().max_rect(rect.shrink2(vec2(4.0, 3.0))).layout(Layout::right_to_left(Align::Center));
    let ui = &mut ui.new_child(inner);
    ui.spacing_mut().item_spacing = vec2(1.0, 0.0);
    ui.add_space(4.0);
    buttons(ui);
    ui.with_layout(Layout::top_down(Align::Min), |ui| {
        ui.add(Label::new(title).truncate());
        ui.spacing_mut().item_spacing.x = 6.0;
        ui.spacing_mut().interact_size.y = 14.0;
        ui.horizontal(|ui| {
            ui.label(figure.font(theme::strong_font(theme::SMALL)));
            let fits = |detail: &&String| {
                super::text_width(ui, *detail, FontId::proportional(theme::SMALL)) <= ui.available_width()
            };
            if let Some(detail) = details.iter().find(fits).or(details.last()) {
                ui.add(Label::new(theme::caption(detail)).truncate());
            }
        });
    });
    response.accessible_name(format!("Proposal {title}"))
}

pub(crate) fn progress_bar(ui: &mut Ui, share: f64) {
    let bar = egui::ProgressBar::new(share as f32)
        .desired_height(6.0)
        .desired_width(ui.available_width().min(110.0))
        .fill(Palette::of(ui).accent);
    ui.add(bar).accessible_name("Progress");
}

/// A thin line with a head at its end.
pub(crate) fn arrow(painter: &Painter, colour: Color32, way: &[Pos2]) {
    painter.line(way.to_vec(), (1.0, colour));
    if let [.., from, tip] = *way {
        let back = (from - tip).normalized() * 6.0;
        let head = vec![tip, tip + back + back.rot90() / 2.0, tip + back - back.rot90() / 2.0];
        painter.add(Shape::convex_polygon(head, colour, egui::Stroke::NONE));
    }
}
