//! Finding sites by the names that files give them.

use super::{NameError, Pair, Plan, SiteId};
use std::collections::HashMap;
use unicode_normalization::UnicodeNormalization;

/// Only so much of an unknown name is compared, because the edit distance takes the product of two lengths.
const COMPARED_CHARACTERS: usize = 100;

/// Looks a name up as written and then, if that is unambiguous, without regard to case and spacing.
#[derive(Default)]
pub(crate) struct SiteNames {
    exact: HashMap<String, SiteId>,
    /// `None` where two sites fold to one name.
    folded: HashMap<String, Option<SiteId>>,
    /// Folded too. They count only for a name that no site has.
    aliases: HashMap<String, Option<SiteId>>,
}

/// A name without regard to case, spacing and composition: some systems write "ö" as two characters.
pub(crate) fn fold(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase().nfc().collect()
}

impl SiteNames {
    pub(crate) fn of(plan: &Plan) -> Self {
        let mut names = Self::default();
        for (id, site) in plan.sites.iter() {
            names.insert(&site.name, *id);
            for alias in [&site.alias, &site.router_id].into_iter().flatten() {
                let known = names.aliases.entry(fold(alias)).or_insert(Some(*id));
                known.take_if(|other| other != id);
            }
        }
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
        self.exact.get(name).copied().or_else(|| {
            let folded = fold(name);
            *self.folded.get(&folded).or_else(|| self.aliases.get(&folded))?
        })
    }

    /// Like [`Self::get`], with an error that suggests the nearest name.
    pub(crate) fn find(&self, name: &str) -> Result<SiteId, NameError> {
        if let Some(site) = self.get(name) {
            return Ok(site);
        }
        let wanted: String = fold(name).chars().take(COMPARED_CHARACTERS).collect();
        let nearest = self.exact.keys().min_by_key(|known| (strsim::levenshtein(&wanted, &fold(known)), *known));
        Err(match nearest {
            Some(nearest) => NameError::Unknown { name: name.to_owned(), nearest: nearest.clone() },
            None => NameError::NoSites { name: name.to_owned() },
        })
    }

    pub(crate) fn find_pair(&self, from: &str, to: &str) -> Result<Pair, NameError> {
        Ok(Pair { from: self.find(from)?, to: self.find(to)? })
    }
}

/// `name`, or the first of "name (2)", "name (3)", ... that is free.
pub(crate) fn unique_name(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{name} ({number})"));
    std::iter::once(name.to_owned()).chain(numbered).find(|candidate| !is_taken(candidate)).unwrap_or_default()
}
