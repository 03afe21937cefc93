//! The words for being in or out of service.

use super::{is_blank, quoted};
use crate::units::plural;
use std::collections::BTreeSet;

/// In lower case, and without spaces or punctuation.
const UP: &[&str] = &[
    "up",
    "upup",
    "adminup",
    "active",
    "inservice",
    "inuse",
    "online",
    "on",
    "operational",
    "live",
    "enabled",
    "ok",
    "connected",
    "installed",
    "existing",
    "current",
    "production",
    "working",
    "running",
    "full",
    "established",
    "true",
    "yes",
    "y",
    "1",
];
const DOWN: &[&str] = &[
    "down",
    "updown",
    "downdown",
    "admindown",
    "administrativelydown",
    "operdown",
    "lowerlayerdown",
    "shutdown",
    "shut",
    "disabled",
    "errdisabled",
    "failed",
    "fault",
    "faulty",
    "broken",
    "off",
    "offline",
    "inactive",
    "outofservice",
    "notinservice",
    "oos",
    "notconnect",
    "notconnected",
    "notpresent",
    "disconnected",
    "maintenance",
    "suspended",
    "planned",
    "planning",
    "proposed",
    "future",
    "ordered",
    "onorder",
    "pending",
    "provisioning",
    "staged",
    "staging",
    "underconstruction",
    "decommissioned",
    "decom",
    "deprovisioned",
    "retired",
    "removed",
    "deleted",
    "cancelled",
    "canceled",
    "ceased",
    "terminated",
    "false",
    "no",
    "n",
    "0",
];

/// `None` for a word that is not known.
pub(super) fn is_up(status: &str) -> Option<bool> {
    let word: String = status.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    [(UP, true), (DOWN, false)].into_iter().find(|(words, _)| words.contains(&word.as_str())).map(|(_, is_up)| is_up)
}

/// The statuses that a reader has met.
#[derive(Default)]
pub(in crate::formats) struct Statuses {
    unknown: BTreeSet<String>,
    /// The words other than "down" that took something out of service, and how many things they took.
    out_of_service: BTreeSet<String>,
    taken_out: usize,
}

impl Statuses {
    /// Whether none of one thing's statuses takes it out of service.
    pub(in crate::formats) fn are_up<'a>(&mut self, statuses: impl Iterator<Item = &'a str>) -> bool {
        let mut reason = None;
        for status in statuses.filter(|status| !is_blank(status)) {
            match is_up(status) {
                Some(true) => {}
                Some(false) => reason = Some(status),
                None => _ = self.unknown.insert(status.to_owned()),
            }
        }
        if let Some(word) = reason.filter(|word| !word.eq_ignore_ascii_case("down")) {
            self.out_of_service.insert(word.to_owned());
            self.taken_out += 1;
        }
        reason.is_none()
    }

    /// `noun` is what had the statuses: "link".
    pub(in crate::formats) fn report(self, noun: &str, warnings: &mut Vec<String>) {
        if self.taken_out > 0 {
            let words = quoted(self.out_of_service.iter().map(String::as_str));
            warnings.push(format!("Kept {} as out of service, for the status {words}.", plural(self.taken_out, noun)));
        }
        if !self.unknown.is_empty() {
            let words = quoted(self.unknown.iter().map(String::as_str));
            warnings.push(format!("The status {words} is not known, so each {noun} with it counts as in service."));
        }
    }
}
