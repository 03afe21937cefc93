//! Fonts, colours and spacing.

use crate::analysis::Severity;
use crate::charts::{Colouring, Ink};
use crate::design::LinkChange;
use egui::{Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Frame, Margin, RichText};
use egui::{Shadow, Stroke, Style, TextStyle, Theme, Ui, vec2};

pub(super) const REGULAR_FONT: &[u8] = include_bytes!("../../assets/fonts/Inter-Regular.ttf");
pub(super) const STRONG_FONT: &[u8] = include_bytes!("../../assets/fonts/Inter-SemiBold.ttf");
const ICON_FONT: &[u8] = include_bytes!("../../assets/fonts/Phosphor.ttf");

pub(super) const BODY: f32 = 13.0;
pub(super) const SMALL: f32 = 11.5;

pub(super) struct Palette {
    is_dark: bool,
    /// Behind the bars and between the panels.
    pub(super) frame: Color32,
    pub(super) panel: Color32,
    pub(super) field: Color32,
    pub(super) button: Color32,
    pub(super) line: Color32,
    pub(super) text: Color32,
    pub(super) weak: Color32,
    pub(super) accent: Color32,
    pub(super) good: Color32,
    pub(super) amber: Color32,
    pub(super) red: Color32,
    pub(super) sea: Color32,
    pub(super) land: Color32,
    pub(super) border: Color32,
}

const fn hex(rgb: u32) -> Color32 {
    Color32::from_rgb((rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8)
}

const DARK: Palette = Palette {
    is_dark: true,
    frame: hex(0x11151c),
    panel: hex(0x1a1f29),
    field: hex(0x12161d),
    button: hex(0x2a313f),
    line: hex(0x2f3746),
    text: hex(0xe4e8ef),
    weak: hex(0x98a2b3),
    accent: hex(0x56b4e9),
    good: hex(0x34c79a),
    amber: hex(0xf0b030),
    red: hex(0xff7468),
    sea: hex(0x131821),
    land: hex(0x212935),
    border: hex(0x364152),
};

const LIGHT: Palette = Palette {
    is_dark: false,
    frame: hex(0xe9ecf1),
    panel: hex(0xffffff),
    field: hex(0xf7f8fa),
    button: hex(0xe3e7ed),
    line: hex(0xd5dae2),
    text: hex(0x181e2a),
    weak: hex(0x5b6575),
    accent: hex(0x0072b2),
    good: hex(0x007d5b),
    amber: hex(0xa56400),
    red: hex(0xc62f22),
    sea: hex(0xe8eff6),
    land: hex(0xfbfbf9),
    border: hex(0xd3d9e0),
};

impl Palette {
    pub(super) fn of(ui: &Ui) -> &'static Self {
        if ui.visuals().dark_mode { &DARK } else { &LIGHT }
    }

    pub(super) fn ink(&self, ink: Ink) -> Color32 {
        let [red, green, blue] = ink.rgb(self.is_dark);
        Color32::from_rgb(red, green, blue)
    }

    pub(super) fn severity(&self, severity: Severity) -> Color32 {
        match severity {
            Severity::Note => self.weak,
            Severity::MissedTarget => self.amber,
            Severity::Failure => self.red,
        }
    }

    pub(super) fn scale(&self, colouring: Colouring, value: f64) -> Color32 {
        let [red, green, blue] = colouring.rgb(value, self.is_dark);
        Color32::from_rgb(red, green, blue)
    }

    pub(super) fn utilization(&self, utilization: f64) -> Color32 {
        self.scale(Colouring::Utilization, utilization)
    }

    pub(super) fn change(&self, change: &LinkChange) -> Color32 {
        match change {
            LinkChange::Add(_) => self.accent,
            LinkChange::Remove(_) => self.red,
            LinkChange::Resize(..) => self.amber,
        }
    }

    /// The accent, thinned with the panel's colour.
    pub(super) fn tint(&self, strength: f32) -> Color32 {
        self.panel.lerp_to_gamma(self.accent, strength)
    }
}

pub(super) fn strong_font(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("strong".into()))
}

pub(super) fn opacity(is_stale: bool) -> f32 {
    if is_stale { 0.45 } else { 1.0 }
}

pub(super) fn strong(text: impl Into<String>) -> RichText {
    RichText::new(text).font(strong_font(BODY))
}

pub(super) fn caption(text: impl Into<String>) -> RichText {
    RichText::new(text).small().weak()
}

pub(super) fn bar_frame(ui: &Ui) -> Frame {
    Frame::new().fill(Palette::of(ui).frame).inner_margin(Margin::symmetric(6, 3))
}

/// For things that float over the canvas.
pub(super) fn card(ui: &Ui) -> Frame {
    let palette = Palette::of(ui);
    Frame::new().fill(palette.panel).stroke(Stroke::new(1.0, palette.line)).corner_radius(7).inner_margin(3)
}

pub(super) fn install(context: &Context) {
    let mut fonts = FontDefinitions::default();
    for (name, bytes) in [("regular", REGULAR_FONT), ("strong", STRONG_FONT), ("icons", ICON_FONT)] {
        fonts.font_data.insert(name.into(), FontData::from_static(bytes).into());
    }
    let fallbacks = fonts.families.get(&FontFamily::Proportional).cloned().unwrap_or_default();
    for (family, first) in [(FontFamily::Proportional, "regular"), (strong_font(BODY).family, "strong")] {
        fonts
            .families
            .insert(family, [first.into(), "icons".into()].into_iter().chain(fallbacks.iter().cloned()).collect());
    }
    context.set_fonts(fonts);
    context.style_mut_of(Theme::Dark, |it| style(it, &DARK));
    context.style_mut_of(Theme::Light, |it| style(it, &LIGHT));
}

fn style(style: &mut Style, palette: &Palette) {
    style.text_styles.extend([
        (TextStyle::Body, FontId::proportional(BODY)),
        (TextStyle::Button, FontId::proportional(BODY)),
        (TextStyle::Small, FontId::proportional(SMALL)),
        (TextStyle::Heading, strong_font(15.5)),
    ]);
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.35;
    let spacing = &mut style.spacing;
    (spacing.item_spacing, spacing.button_padding) = (vec2(6.0, 5.0), vec2(8.0, 3.0));
    (spacing.interact_size.y, spacing.tooltip_width, spacing.slider_rail_height) = (22.0, 380.0, 4.0);
    (spacing.window_margin, spacing.menu_margin) = (Margin::same(16), Margin::same(7));

    let visuals = &mut style.visuals;
    (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (palette.panel, palette.panel, palette.field);
    visuals.faint_bg_color = palette.panel.lerp_to_gamma(palette.text, 0.03);
    visuals.window_stroke = Stroke::new(1.0, palette.line);
    (visuals.window_corner_radius, visuals.menu_corner_radius) = (CornerRadius::same(9), CornerRadius::same(8));
    visuals.popup_shadow = Shadow {
        offset: [0, 4],
        blur: 14,
        spread: 0,
        color: Color32::from_black_alpha(if palette.is_dark { 110 } else { 36 }),
    };
    (visuals.weak_text_color, visuals.hyperlink_color) = (Some(palette.weak), palette.accent);
    (visuals.warn_fg_color, visuals.error_fg_color) = (palette.amber, palette.red);
    visuals.selection.bg_fill = palette.tint(if palette.is_dark { 0.32 } else { 0.2 });
    visuals.selection.stroke = Stroke::new(1.0, palette.accent.lerp_to_gamma(palette.text, 0.35));
    (visuals.slider_trailing_fill, visuals.indent_has_left_vline) = (false, false);
    visuals.handle_shape = egui::style::HandleShape::Circle;
    let widgets = &mut visuals.widgets;
    let states = [
        (&mut widgets.inactive, 0.0),
        (&mut widgets.hovered, 0.08),
        (&mut widgets.active, 0.16),
        (&mut widgets.open, 0.08),
    ];
    for (state, emphasis) in states {
        state.weak_bg_fill = palette.button.lerp_to_gamma(palette.text, emphasis);
        state.bg_fill = palette.button.lerp_to_gamma(palette.text, emphasis + 0.06);
        state.bg_stroke = Stroke::new(1.0, palette.line.lerp_to_gamma(palette.text, emphasis));
        (state.fg_stroke, state.corner_radius, state.expansion) =
            (Stroke::new(1.2, palette.text), CornerRadius::same(5), 0.0);
    }
    widgets.noninteractive.fg_stroke = Stroke::new(1.0, palette.text);
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, palette.line);
}
