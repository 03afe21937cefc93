//! What a planner asks of the tuning of weights and tunnels, and the changes that the routers still lack.

use super::{Drain, Edit, EditError, ItemKind, LinkId, Pair, Plan, SiteId, Tunnel, limits, non_negative, positive};
use crate::units::Seconds;
use std::collections::BTreeSet;
use std::sync::Arc;

/// One direction of a link: the one that leaves `ends[side]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LinkSide {
    pub(crate) link: LinkId,
    pub(crate) side: usize,
}

/// A value that an operator can set on one router.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Adjustment {
    Weight(LinkSide, f64),
    /// No waypoints is no tunnel.
    Tunnel(Pair, Vec<SiteId>),
}

/// What an adjustment sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Adjusted {
    Weight(LinkSide),
    Tunnel(Pair),
}

/// What weights and tunnels are tuned for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    Peak,
    WorstFailure,
    Delay,
}

/// What Proposals offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ProposalKind {
    Tuning(Aim),
    /// Explicit paths that lower the delay.
    Paths,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Levers {
    Weights,
    Tunnels,
    Both,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TuningSpec {
    /// `None` follows the target that the plan misses.
    pub(crate) kind: Option<ProposalKind>,
    pub(crate) levers: Levers,
    /// Asks for the fewest changes that meet the target, where there is one that routing can meet.
    pub(crate) stops_at_target: bool,
    /// The limit otherwise.
    pub(crate) max_changes: u32,
    pub(crate) max_waypoints: u32,
    /// Both directions of a link get the same new weight.
    pub(crate) symmetric: bool,
    /// The changes must hold in every interval of the series, and not only for the plan's matrix.
    pub(crate) all_intervals: bool,
    /// The share by which a demand's delay without queueing may grow.
    pub(crate) max_stretch: Option<f64>,
    pub(crate) time_limit: Seconds,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Tuning {
    pub(crate) spec: TuningSpec,
    /// Weights that no proposal may change.
    pub(crate) locked: BTreeSet<LinkSide>,
    /// The same, until the rejected proposals are restored.
    pub(crate) rejected: BTreeSet<LinkSide>,
    /// What the routers still have, for each weight or tunnel that was changed in the plan, in the order of changing.
    pub(crate) on_routers: Vec<Adjustment>,
}

#[derive(Clone, Debug)]
pub(crate) enum TuningEdit {
    SetSpec(TuningSpec),
    Lock(Vec<LinkSide>, bool),
    Reject(LinkSide),
    /// Makes these changes in the plan, and notes them as changes to make on the routers.
    Adjust(Vec<Adjustment>),
    /// Notes what the routers still have, as a file gives it.
    NoteOnRouters(Adjustment),
    /// The routers now have what the plan has.
    CarriedOut,
}

impl From<TuningEdit> for Edit {
    fn from(edit: TuningEdit) -> Self {
        Self::Tuning(edit)
    }
}

impl TuningEdit {
    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::SetSpec(_) => "setting",
            Self::Lock(..) => "weight lock",
            Self::Reject(_) => "rejection",
            Self::Adjust(_) | Self::NoteOnRouters(_) => "routing change",
            Self::CarriedOut => "marking as done",
        }
    }
}

impl Default for TuningSpec {
    fn default() -> Self {
        Self {
            kind: None,
            levers: Levers::Both,
            stops_at_target: true,
            max_changes: 10,
            max_waypoints: 2,
            symmetric: false,
            all_intervals: false,
            max_stretch: None,
            time_limit: Seconds(4.0),
        }
    }
}

impl TuningSpec {
    pub(crate) fn check(&self) -> Result<(), EditError> {
        if self.max_waypoints as usize > limits::WAYPOINTS {
            return Err(EditError::TooManyWaypoints { limit: limits::WAYPOINTS });
        }
        non_negative("the added delay", self.max_stretch.unwrap_or_default())?;
        positive("the time limit", self.time_limit.0)
    }
}

impl LinkSide {
    pub(crate) fn both(link: LinkId) -> [Self; 2] {
        [0, 1].map(|side| Self { link, side })
    }

    pub(crate) fn reversed(self) -> Self {
        Self { side: 1 - self.side, ..self }
    }
}

impl Adjustment {
    /// OSPF's largest weight. It costs a link out, so proposed weights stay below it.
    pub(crate) const LARGEST_WEIGHT: f64 = 65_535.0;

    pub(crate) fn subject(&self) -> Adjusted {
        match self {
            Self::Weight(at, _) => Adjusted::Weight(*at),
            Self::Tunnel(pair, _) => Adjusted::Tunnel(*pair),
        }
    }

    /// The edit after which nothing is proposed for its weight or its demand.
    pub(crate) fn rejection(&self) -> Edit {
        match self {
            Self::Weight(side, _) => TuningEdit::Reject(*side).into(),
            Self::Tunnel(pair, _) => Edit::Reject(*pair),
        }
    }
}

impl Tuning {
    /// Forgets what refers to links and sites that are gone.
    pub(super) fn keep_within(&mut self, has_link: impl Fn(LinkId) -> bool, has_site: impl Fn(&SiteId) -> bool) {
        self.locked.retain(|side| has_link(side.link));
        self.rejected.retain(|side| has_link(side.link));
        self.on_routers.retain_mut(|former| match former {
            Adjustment::Weight(side, _) => has_link(side.link),
            Adjustment::Tunnel(pair, via) => {
                if !via.iter().all(&has_site) {
                    via.clear();
                }
                has_site(&pair.from) && has_site(&pair.to)
            }
        });
    }
}

impl Plan {
    /// The ends of a link's direction, or of a tunnel's demand. The first is the router that takes the change.
    pub(crate) fn ends_of(&self, adjustment: &Adjustment) -> Option<Pair> {
        match adjustment {
            Adjustment::Weight(LinkSide { link, side }, _) => {
                self.links.get(link).map(|link| Pair { from: link.ends[*side], to: link.ends[1 - side] })
            }
            Adjustment::Tunnel(pair, _) => Some(*pair),
        }
    }

    /// The address of the interface that a direction leaves by, where a router's database gave it.
    pub(crate) fn interface(&self, at: LinkSide) -> Option<&str> {
        self.links.get(&at.link)?.addresses[at.side].as_deref()
    }

    /// The plan's own value of what `adjustment` sets.
    pub(crate) fn present(&self, adjustment: &Adjustment) -> Option<Adjustment> {
        Some(match adjustment {
            Adjustment::Weight(at, _) => Adjustment::Weight(*at, self.links.get(&at.link)?.directions[at.side].weight),
            Adjustment::Tunnel(pair, _) => Adjustment::Tunnel(*pair, self.waypoints(*pair).to_vec()),
        })
    }

    /// The changes that the routers still lack.
    pub(crate) fn pending(&self) -> Vec<Adjustment> {
        let changed = |former: &Adjustment| self.present(former).filter(|present| present != former);
        self.tuning.on_routers.iter().filter_map(changed).collect()
    }

    /// The edit that takes them all back.
    pub(crate) fn rollback(&self) -> Edit {
        TuningEdit::Adjust(self.tuning.on_routers.clone()).into()
    }

    /// The plan as the routers have it.
    pub(crate) fn rolled_back(&self) -> Self {
        self.edited(self.rollback()).unwrap_or_else(|_| self.clone())
    }

    /// Whether an operator has given a direction the largest metric, to keep traffic off it.
    pub(crate) fn is_costed_out(&self, at: LinkSide) -> bool {
        let largest = [Drain::OSPF_METRIC, Drain::ISIS_METRIC, Drain::ISIS_METRIC + 1.0];
        self.links.get(&at.link).is_some_and(|link| largest.contains(&link.directions[at.side].weight))
    }

    pub(super) fn edit_tuning(&mut self, edit: TuningEdit) -> Result<(), EditError> {
        match edit {
            TuningEdit::SetSpec(spec) => {
                spec.check()?;
                Arc::make_mut(&mut self.tuning).spec = spec;
            }
            TuningEdit::Lock(sides, is_locked) => {
                for side in sides {
                    self.check_side(side)?;
                    let locked = &mut Arc::make_mut(&mut self.tuning).locked;
                    if is_locked {
                        locked.insert(side)
                    } else {
                        locked.remove(&side)
                    };
                }
            }
            TuningEdit::Reject(side) => {
                self.check_side(side)?;
                Arc::make_mut(&mut self.tuning).rejected.insert(side);
            }
            TuningEdit::Adjust(adjustments) => {
                for adjustment in adjustments {
                    self.adjust(adjustment)?;
                }
            }
            TuningEdit::NoteOnRouters(former) => {
                self.check_adjustment(&former)?;
                if self.tuning.on_routers.iter().any(|known| known.subject() == former.subject()) {
                    return Err(EditError::RepeatedChange);
                }
                Arc::make_mut(&mut self.tuning).on_routers.push(former);
            }
            TuningEdit::CarriedOut => Arc::make_mut(&mut self.tuning).on_routers.clear(),
        }
        Ok(())
    }

    fn check_side(&self, side: LinkSide) -> Result<(), EditError> {
        if self.links.contains_key(&side.link) { Ok(()) } else { Err(EditError::Gone(ItemKind::Link)) }
    }

    fn check_adjustment(&self, adjustment: &Adjustment) -> Result<(), EditError> {
        match adjustment {
            Adjustment::Weight(side, weight) => {
                self.check_side(*side)?;
                positive("the weight", *weight)
            }
            Adjustment::Tunnel(pair, via) => {
                self.check_pair(*pair)?;
                Tunnel { via: via.clone() }.check(self, *pair)
            }
        }
    }

    fn adjust(&mut self, adjustment: Adjustment) -> Result<(), EditError> {
        self.check_adjustment(&adjustment)?;
        let former = self.present(&adjustment).filter(|former| *former != adjustment);
        let on_routers = &mut Arc::make_mut(&mut self.tuning).on_routers;
        match on_routers.iter().position(|known| known.subject() == adjustment.subject()) {
            Some(place) if on_routers[place] == adjustment => _ = on_routers.remove(place),
            Some(_) => {}
            None => on_routers.extend(former),
        }
        match adjustment {
            Adjustment::Weight(at, weight) => {
                let link = Arc::make_mut(&mut self.links).get_mut(&at.link).ok_or(EditError::Gone(ItemKind::Link))?;
                link.directions[at.side].weight = weight;
                Ok(())
            }
            Adjustment::Tunnel(pair, via) => self.put_tunnel(pair, Tunnel::through(via)),
        }
    }
}
