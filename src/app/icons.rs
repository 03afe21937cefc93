//! Code points in the Phosphor icon font.

pub(super) const ADD_LINK: &str = "\u{E6D2}";
pub(super) const ADD_SITE: &str = "\u{E3D6}";
pub(super) const ASCENDING: &str = "\u{E13C}";
pub(super) const CHECK: &str = "\u{E182}";
pub(super) const CROSS: &str = "\u{E4F6}";
pub(super) const DESCENDING: &str = "\u{E136}";
pub(super) const EXPORT: &str = "\u{E20C}";
pub(super) const FAILURE: &str = "\u{E4E4}";
pub(super) const FIT: &str = "\u{E1D0}";
pub(super) const INFO: &str = "\u{E2CE}";
pub(super) const MAXIMIZE: &str = "\u{E0A6}";
pub(super) const MINUS: &str = "\u{E32A}";
pub(super) const PAUSE: &str = "\u{E39E}";
pub(super) const PIN: &str = "\u{E3E2}";
pub(super) const PLAY: &str = "\u{E3D0}";
pub(super) const PLUS: &str = "\u{E3D4}";
pub(super) const RESTORE: &str = "\u{E09E}";
pub(super) const ROUTE: &str = "\u{E39C}";
pub(super) const SELECT: &str = "\u{E1DC}";
pub(super) const TRASH: &str = "\u{E4A6}";
pub(super) const WARNING: &str = "\u{E4E0}";
