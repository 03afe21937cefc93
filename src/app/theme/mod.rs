//! Fonts, colours, icons and spacing.

pub(crate) mod icons;
mod palette;

pub(crate) use palette::Palette;

use egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Frame, Margin, RichText, Shadow,
    Stroke, Style, TextStyle, Theme, Ui, vec2,
};

pub(crate) const REGULAR_FONT: &[u8] = include_bytes!("../../../assets/fonts/Inter-Regular.ttf");
pub(crate) const STRONG_FONT: &[u8] = include_bytes!("../../../assets/fonts/Inter-SemiBold.ttf");
const ICON_FONT: &[u8] = include_bytes!("../../../assets/fonts/Phosphor.ttf");

pub(crate) const BODY: f32 = 13.0;
pub(crate) const SMALL: f32 = 11.5;
pub(crate) const COLUMN_TITLE: f32 = 12.0;

pub(crate) fn strong_font(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("strong".into()))
}

pub(crate) fn opacity(is_stale: bool) -> f32 {
    if is_stale { 0.45 } else { 1.0 }
}

pub(crate) fn strong(text: impl Into<String>) -> RichText {
    RichText::new(text).font(strong_font(BODY))
}

pub(crate) fn caption(text: impl Into<String>) -> RichText {
    RichText::new(text).small().weak()
}

pub(crate) fn bar_frame(ui: &Ui) -> Frame {
    Frame::new().fill(Palette::of(ui).frame).inner_margin(Margin::symmetric(6, 3))
}

/// For things that float over the canvas.
pub(crate) fn card(ui: &Ui) -> Frame {
    let palette = Palette::of(ui);
    Frame::new().fill(palette.panel).stroke(Stroke::new(1.0, palette.line)).corner_radius(7).inner_margin(3)
}

pub(crate) fn install(context: &Context) {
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
    context.style_mut_of(Theme::Dark, |style| restyle(style, &palette::DARK));
    context.style_mut_of(Theme::Light, |style| restyle(style, &palette::LIGHT));
}

fn restyle(style: &mut Style, palette: &Palette) {
    style.text_styles.extend([
        (TextStyle::Body, FontId::proportional(BODY)),
        (TextStyle::Button, FontId::proportional(BODY)),
        (TextStyle::Small, FontId::proportional(SMALL)),
        (TextStyle::Heading, strong_font(15.5)),
    ]);
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.35;
    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(6.0, 5.0);
    spacing.button_padding = vec2(8.0, 3.0);
    spacing.interact_size.y = 22.0;
    spacing.tooltip_width = 380.0;
    spacing.slider_rail_height = 4.0;
    spacing.window_margin = Margin::same(16);
    spacing.menu_margin = Margin::same(7);
    // A thin bar always shows that there is more to scroll to.
    spacing.scroll.dormant_handle_opacity = 0.3;

    let visuals = &mut style.visuals;
    visuals.panel_fill = palette.panel;
    visuals.window_fill = palette.panel;
    visuals.extreme_bg_color = palette.field;
    visuals.faint_bg_color = palette.panel.lerp_to_gamma(palette.text, 0.03);
    visuals.window_stroke = Stroke::new(1.0, palette.line);
    visuals.window_corner_radius = CornerRadius::same(9);
    visuals.menu_corner_radius = CornerRadius::same(8);
    visuals.popup_shadow = Shadow {
        offset: [0, 4],
        blur: 14,
        spread: 0,
        color: Color32::from_black_alpha(if palette.is_dark { 110 } else { 36 }),
    };
    visuals.weak_text_color = Some(palette.weak);
    visuals.hyperlink_color = palette.accent;
    visuals.warn_fg_color = palette.amber;
    visuals.error_fg_color = palette.red;
    visuals.selection.bg_fill = palette.tint(if palette.is_dark { 0.32 } else { 0.2 });
    visuals.selection.stroke = Stroke::new(1.0, palette.accent.lerp_to_gamma(palette.text, 0.35));
    visuals.slider_trailing_fill = false;
    visuals.indent_has_left_vline = false;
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
        state.fg_stroke = Stroke::new(1.2, palette.text);
        state.corner_radius = CornerRadius::same(5);
        state.expansion = 0.0;
    }
    widgets.noninteractive.fg_stroke = Stroke::new(1.0, palette.text);
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, palette.line);
}

/// The title of a table's column.
pub(crate) fn column_title(text: impl Into<String>) -> RichText {
    RichText::new(text).font(strong_font(COLUMN_TITLE)).weak()
}
