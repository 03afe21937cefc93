//! What a table's row or a graph's node says of a site, besides its name and its position.

use super::{is_blank, status};
use crate::plan::{Drain, Site};

/// `None` is what the file has no attribute for, and leaves the site as it is.
#[derive(Clone, Copy, Default)]
pub(in crate::formats) struct SiteFacts<'a> {
    pub(in crate::formats) population: Option<f64>,
    pub(in crate::formats) up: Option<bool>,
    pub(in crate::formats) place: Option<&'a str>,
    pub(in crate::formats) drain: Option<&'a str>,
    pub(in crate::formats) shared_lan: Option<&'a str>,
}

impl SiteFacts<'_> {
    pub(in crate::formats) fn added_to(self, known: &Site) -> Site {
        let is_yes = |text: &str| !is_blank(text) && status::is_up(text) != Some(false);
        let drain = |text: &str| match text.to_lowercase().contains("metric") {
            true => Some(Drain::MaxMetric),
            false => is_yes(text).then_some(Drain::Overload),
        };
        let place = |text: &str| (!is_blank(text)).then(|| text.to_owned());
        Site {
            population: self.population.or(known.population),
            up: self.up.unwrap_or(known.up),
            place: self.place.map_or_else(|| known.place.clone(), place),
            drain: self.drain.map_or(known.drain, drain),
            is_shared_lan: self.shared_lan.map_or(known.is_shared_lan, is_yes),
            ..known.clone()
        }
    }
}
