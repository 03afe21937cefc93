//! Finding sites by the names that files give them.

use super::{Plan, SiteId};
use std::collections::HashMap;
use unicode_normalization::UnicodeNormalization;

/// Looks a name up as written and then, if that is unambiguous, without regard to case and spacing.
#[derive(Default)]
pub(crate) struct SiteNames {
    exact: HashMap<String, SiteId>,
    folded: HashMap<String, Option<SiteId>>,
}

/// Some systems write "ö" as two characters.
pub(crate) fn fold(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase().nfc().collect()
}

impl SiteNames {
    pub(crate) fn of(plan: &Plan) -> Self {
        let mut names = Self::default();
        plan.sites.iter().for_each(|(id, site)| names.insert(&site.name, *id));
        names
    }

    pub(crate) fn insert(&mut self, name: &str, id: SiteId) {
        self.exact.insert(name.to_owned(), id);
        self.folded.entry(fold(name)).and_modify(|found| *found = None).or_insert(Some(id));
    }

    pub(crate) fn has_exactly(&self, name: &str) -> bool {
        self.exact.contains_key(name)
    }

    pub(crate) fn get(&self, name: &str) -> Option<SiteId> {
        self.exact.get(name).copied().or_else(|| *self.folded.get(&fold(name))?)
    }

    /// The site, or a message with the nearest name.
    pub(crate) fn find(&self, name: &str) -> Result<SiteId, String> {
        self.get(name).ok_or_else(|| {
            let wanted: String = fold(name).chars().take(100).collect();
            let nearest = self.exact.keys().min_by_key(|known| (strsim::levenshtein(&wanted, &fold(known)), *known));
            let hint = nearest.map(|known| format!("; the nearest is \"{known}\"")).unwrap_or_default();
            format!("there is no site \"{name}\"{hint}")
        })
    }
}

/// `name`, or the first of "name (2)", "name (3)", ... that is free.
pub(crate) fn unique_name(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{name} ({number})"));
    std::iter::once(name.to_owned()).chain(numbered).find(|candidate| !is_taken(candidate)).unwrap_or_default()
}
