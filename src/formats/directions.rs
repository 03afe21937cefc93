//! Whether a row or an edge is a whole link or one direction of one, and how directions are paired.

use super::{Draft, Error, OnLine};
use crate::plan::{Direction, Link, SiteId};
use crate::units::{count, plural};
use std::collections::{HashMap, VecDeque};

/// Of parallel edges that wait for their way back, so many are searched for one that is alike.
const SEARCHED: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rows {
    Links,
    Directions,
}

/// One direction of a link. `link` has it as both of its own.
pub(super) struct OneWay {
    pub(super) line: usize,
    pub(super) link: Link,
    /// The same for both directions, in a format that says which belong together.
    pub(super) circuit: Option<String>,
}

impl From<(usize, Link)> for OneWay {
    fn from((line, link): (usize, Link)) -> Self {
        Self { line, link, circuit: None }
    }
}

/// How many of the links have a twin of their own that runs the other way, and how many there are. Loops do not count.
fn twinned<'a>(links: impl Iterator<Item = &'a Link>) -> (usize, usize) {
    let mut counts: HashMap<[SiteId; 2], usize> = HashMap::new();
    for link in links.filter(|link| link.ends[0] != link.ends[1]) {
        *counts.entry(link.ends).or_default() += 1;
    }
    let with_twin =
        |([from, to], these): (&[SiteId; 2], &usize)| counts.get(&[*to, *from]).map_or(0, |back| *back.min(these));
    (counts.iter().map(with_twin).sum(), counts.values().sum())
}

pub(super) fn all_have_twins<'a>(links: impl Iterator<Item = &'a Link>) -> bool {
    let (with_twin, all) = twinned(links);
    all > 0 && with_twin == all
}

impl Draft {
    /// Adds what a file lists, each with its line, as the user or the format has `said`, or else as it seems.
    pub(super) fn add_rows(&mut self, rows: Vec<(usize, Link)>, said: Option<Rows>) -> Result<(), Error> {
        let rows: Vec<OneWay> = rows.into_iter().map(OneWay::from).collect();
        if said.is_some() {
            return self.add_one_way_links(rows, said, |_| ());
        }
        let (with_twin, all) = twinned(rows.iter().map(|row| &row.link));
        if all > 0 && with_twin == all {
            self.warnings.push(format!(
                "Every link is listed both ways, so the directions were paired into {}. If they are parallel links, \
                 use --rows links, or the preview.",
                plural(all / 2, "full-duplex link")
            ));
            return self.add_pairs(paired(rows), |_| ());
        }
        if 2 * with_twin > all {
            self.warnings.push(format!(
                "{} of {} are also listed the other way, and were kept as parallel links. If each is one direction, \
                 use --rows directions, or the preview.",
                count(with_twin),
                plural(all, "link")
            ));
        }
        self.add_pairs(rows, |_| ())
    }

    /// For a format whose edges are directed, unless the user has `said` otherwise. `finish` has the last word on each
    /// link.
    pub(super) fn add_one_way_links(
        &mut self,
        edges: Vec<OneWay>,
        said: Option<Rows>,
        finish: impl Fn(&mut Link),
    ) -> Result<(), Error> {
        if said == Some(Rows::Links) {
            return self.add_pairs(edges, finish);
        }
        let given = edges.len();
        let loops = edges.iter().filter(|edge| edge.link.ends[0] == edge.link.ends[1]).count();
        let links = paired(edges);
        let pairs = given - links.len();
        if pairs > 0 {
            self.warnings.push(format!("Paired opposite edges into {}.", plural(pairs, "full-duplex link")));
        }
        if given > 2 * pairs + loops {
            self.warnings.push(format!("Made {} full duplex.", plural(given - 2 * pairs - loops, "one-way edge")));
        }
        self.add_pairs(links, finish)
    }

    fn add_pairs(&mut self, links: Vec<OneWay>, finish: impl Fn(&mut Link)) -> Result<(), Error> {
        for OneWay { line, mut link, .. } in links {
            finish(&mut link);
            self.add_link(link).on_line(line)?;
        }
        Ok(())
    }
}

/// Gives each edge's direction to an earlier one that runs the other way: one that is alike, or else the oldest.
fn paired(edges: Vec<OneWay>) -> Vec<OneWay> {
    let mut links: Vec<OneWay> = Vec::new();
    // By the ends that their way back would have, and their circuit: the links that have one direction so far.
    let mut waiting: HashMap<([SiteId; 2], Option<String>), VecDeque<usize>> = HashMap::new();
    for edge in edges {
        let [from, to] = edge.link.ends;
        let queue = waiting.get_mut(&([from, to], edge.circuit.clone())).filter(|_| from != to);
        let likeness = |earlier: &usize| {
            let [a, b] = [&links[*earlier].link, &edge.link];
            (a.capacity() == b.capacity(), a.up == b.up, a.directions[0] == b.directions[0] && a.length == b.length)
        };
        let twin = queue.and_then(|queue| {
            let best = (0..queue.len().min(SEARCHED)).rev().max_by_key(|at| likeness(&queue[*at]))?;
            queue.remove(best)
        });
        if let Some(earlier) = twin {
            let (link, back) = (&mut links[earlier].link, edge.link);
            let delay = back.directions[0].delay.or(link.directions[0].delay);
            link.directions[1] = Direction { delay, ..back.directions[0] };
            link.directions[0].delay = link.directions[0].delay.or(delay);
            link.up &= back.up;
            link.length = link.length.or(back.length);
            link.risk_group = link.risk_group.take().or(back.risk_group);
        } else {
            waiting.entry(([to, from], edge.circuit.clone())).or_default().push_back(links.len());
            links.push(edge);
        }
    }
    links
}
