//! The colours of the light and the dark theme.

use egui::{Color32, Ui};

pub(crate) struct Palette {
    pub(crate) is_dark: bool,
    /// Behind the bars and between the panels.
    pub(crate) frame: Color32,
    pub(crate) panel: Color32,
    pub(crate) field: Color32,
    pub(crate) button: Color32,
    pub(crate) line: Color32,
    pub(crate) text: Color32,
    pub(crate) weak: Color32,
    pub(crate) accent: Color32,
    pub(crate) good: Color32,
    pub(crate) amber: Color32,
    pub(crate) red: Color32,
    pub(crate) sea: Color32,
    pub(crate) land: Color32,
    pub(crate) border: Color32,
}

const fn hex(rgb: u32) -> Color32 {
    Color32::from_rgb((rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8)
}

pub(super) const DARK: Palette = Palette {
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

pub(super) const LIGHT: Palette = Palette {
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
    pub(crate) fn of(ui: &Ui) -> &'static Self {
        if ui.visuals().dark_mode { &DARK } else { &LIGHT }
    }

    /// The accent, thinned with the panel's colour.
    pub(crate) fn tint(&self, strength: f32) -> Color32 {
        self.panel.lerp_to_gamma(self.accent, strength)
    }
}
