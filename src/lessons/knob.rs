//! What a student can turn.

use crate::plan::{Arrivals, Buffers, Class, Control, Edit, Experiment, GatewaySettings, Lan, Link, LinkId, Plan};
use crate::units::{BitRate, Decimal, Quantity, parse_number, parse_share, percent, rounded, significant};
use serde::Deserialize;

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Knob {
    pub(crate) label: String,
    pub(crate) sets: Setting,
    #[serde(default)]
    pub(crate) range: Option<(f64, f64)>,
}

/// Links count from 1 in the plan's order.
#[derive(Clone, Debug, PartialEq, Deserialize)]
pub(crate) enum Setting {
    Load,
    Capacity(usize),
    /// The first link's share of the capacity that two have together.
    Split(usize, usize),
    /// Multiplies the traffic and all capacities alike.
    Size,
    /// The number of equal parallel links into which the plan's capacity is cut.
    Lines,
    /// The share on the second path of the plan's first route that has two.
    Detour,
    Variability(String),
    /// Every buffer of every LAN.
    Buffers,
    Circulating,
    Window,
    /// By its place in the list of flow controls, from 0.
    Control,
    /// 1 redraws lengths, and 0 keeps them.
    Redraw,
}

fn link(plan: &Plan, number: usize) -> Result<(LinkId, &Link), String> {
    plan.link_numbered(number).ok_or_else(|| format!("there is no link {number}"))
}

impl Knob {
    pub(super) fn check(&self, plan: &Plan) -> Result<(), String> {
        self.sets.get(plan).ok_or("the plan lacks what it sets")?;
        match self.range {
            _ if !self.sets.options().is_empty() => Ok(()),
            Some((low, high)) if low < high => [low, high]
                .into_iter()
                .try_for_each(|end| plan.edited(self.sets.edit(plan, end)?).map(drop).map_err(String::from)),
            _ => Err("it needs a range from a low value to a higher one".into()),
        }
    }
}

impl Setting {
    /// For a setting that is chosen from a list, the names of 0, 1 and so on.
    pub(crate) fn options(&self) -> Vec<&'static str> {
        match self {
            Self::Control => Control::ALL.map(Control::name).into(),
            Self::Redraw => vec!["Kept from hop to hop", "Redrawn at each site"],
            _ => Vec::new(),
        }
    }

    fn is_share(&self) -> bool {
        matches!(self, Self::Load | Self::Split(..) | Self::Detour)
    }

    /// The nearest value that is worth setting.
    pub(crate) fn rounded(&self, value: f64) -> f64 {
        match self {
            _ if self.is_share() => (value * 100.0).round() / 100.0,
            Self::Capacity(_) | Self::Size | Self::Variability(_) => rounded(value, 2),
            _ => value.round(),
        }
    }

    pub(crate) fn text(&self, value: f64) -> String {
        match self {
            _ if self.is_share() => percent(value),
            Self::Capacity(_) => BitRate(value).to_string(),
            _ => significant(value, 4),
        }
    }

    /// A bare rate is in the unit of `shown`.
    pub(crate) fn parse(&self, text: &str, shown: f64) -> Result<f64, String> {
        match self {
            _ if self.is_share() => parse_share(text, true).map_err(String::from),
            Self::Capacity(_) => {
                BitRate::parse(text, BitRate(shown).scale().1).map(|rate| rate.0).map_err(String::from)
            }
            _ => parse_number(text, Decimal::Guess).ok_or_else(|| format!("\"{text}\" is not a number")),
        }
    }

    /// `None` if the plan has lost what it sets.
    pub(crate) fn get(&self, plan: &Plan) -> Option<f64> {
        let capacity = |number| Some(link(plan, number).ok()?.1.capacity().0);
        Some(match self {
            Self::Load | Self::Size => plan.load,
            Self::Capacity(number) => capacity(*number)?,
            Self::Split(first, second) => capacity(*first)? / (capacity(*first)? + capacity(*second)?),
            Self::Lines => capacity(1).map(|_| plan.links.len() as f64)?,
            Self::Detour => plan.routes.values().find_map(|route| route.paths.get(1))?.share,
            Self::Variability(name) => match plan.classes.list.values().find(|class| class.name == *name)?.arrivals {
                Arrivals::Variability(scv) => scv,
                Arrivals::Bursts(_) => return None,
            },
            Self::Buffers => plan.lans.values().next()?.buffers.channel?.into(),
            Self::Circulating => plan.gateway.packets?.into(),
            Self::Window => plan.experiment.window.into(),
            Self::Control => (plan.experiment.control as u8).into(),
            Self::Redraw => plan.experiment.redraw_lengths.into(),
        })
    }

    pub(crate) fn edit(&self, plan: &Plan, value: f64) -> Result<Edit, String> {
        const GONE: &str = "the plan no longer has what this sets";
        let (count, experiment) = (value.round() as u32, plan.experiment);
        let resized = |(id, link): (LinkId, &Link), capacity: f64| (id, link.clone().with_capacity(BitRate(capacity)));
        Ok(match self {
            Self::Load => Edit::SetLoad(value),
            Self::Capacity(number) => Edit::SetLinks(vec![resized(link(plan, *number)?, value)]),
            Self::Split(first, second) => {
                let (first, second) = (link(plan, *first)?, link(plan, *second)?);
                let total = first.1.capacity().0 + second.1.capacity().0;
                Edit::SetLinks(vec![resized(first, total * value), resized(second, total * (1.0 - value))])
            }
            Self::Size => {
                let links =
                    plan.links.iter().map(|(id, link)| resized((*id, link), link.capacity().0 * value / plan.load));
                Edit::Together(vec![Edit::SetLoad(value), Edit::SetLinks(links.collect())])
            }
            Self::Lines if !(1..=64).contains(&count) => return Err("there can be from 1 to 64 lines".into()),
            Self::Lines => {
                let (_, line) = resized(
                    link(plan, 1)?,
                    plan.links.values().map(|link| link.capacity().0).sum::<f64>() / f64::from(count),
                );
                let removal = Edit::Remove { sites: [].into(), links: plan.links.keys().copied().collect() };
                Edit::Together((0..count).map(|_| Edit::AddLink(line.clone())).chain([removal]).collect())
            }
            Self::Detour => {
                let (pair, route) = plan.routes.iter().find(|(_, route)| route.paths.len() > 1).ok_or(GONE)?;
                // A path with nothing on it would be dropped.
                Edit::SetRoutes(vec![(*pair, Some(route.clone().with_share(1, value.clamp(0.001, 0.999))))])
            }
            Self::Variability(name) => {
                let (id, class) = plan.classes.list.iter().find(|(_, class)| class.name == *name).ok_or(GONE)?;
                Edit::SetClass(*id, Class { arrivals: Arrivals::Variability(value), ..class.clone() })
            }
            Self::Buffers => {
                let buffers = Buffers { channel: Some(count), gateway_in: Some(count), gateway_out: Some(count) };
                Edit::Together(
                    plan.lans
                        .iter()
                        .map(|(site, lan)| Edit::SetLan(*site, Some(Lan { buffers, ..lan.clone() })))
                        .collect(),
                )
            }
            Self::Circulating => Edit::SetGatewaySettings(GatewaySettings { packets: Some(count), ..plan.gateway }),
            Self::Window => Edit::SetExperiment(Experiment { window: count, ..experiment }),
            Self::Control => Edit::SetExperiment(Experiment {
                control: *Control::ALL.get(count as usize).ok_or("there is no such control")?,
                ..experiment
            }),
            Self::Redraw => Edit::SetExperiment(Experiment { redraw_lengths: count > 0, ..experiment }),
        })
    }
}
