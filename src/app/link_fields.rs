//! A link's editable values as text, for the inspector and the table alike.

use super::Scene;
use super::widgets::{Field, number, optional, quantity};
use crate::plan::{Direction, Edit, Link, LinkId, Plan};
use crate::units::{Km, Quantity, Seconds, significant};
use egui::Ui;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum LinkField {
    Capacity,
    Length,
    Delay,
    Weight,
}

impl LinkField {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Capacity => "Capacity",
            Self::Length => "Length",
            Self::Delay => "Propagation",
            Self::Weight => "Weight",
        }
    }

    pub(super) fn help(self) -> &'static str {
        match self {
            Self::Capacity => "C, in each direction. Type \"10G | 1G\" for two different ones.",
            Self::Length => "For price and propagation. Leave it empty to measure between the sites.",
            Self::Delay => "The time of flight. Leave it empty to work it out from the length.",
            Self::Weight => {
                "The link's length for shortest-path and ECMP routing. Type \"10 | 20\" for two different ones."
            }
        }
    }

    fn text(self, link: &Link, side: usize) -> String {
        let direction = link.directions[side];
        match self {
            Self::Capacity => direction.capacity.to_string(),
            Self::Length => link.length.map(|length| length.to_string()).unwrap_or_default(),
            Self::Delay => direction.delay.map(|delay| delay.to_string()).unwrap_or_default(),
            Self::Weight => significant(direction.weight, 6),
        }
    }

    /// What stands in while the field is empty.
    fn derived(self, plan: &Plan, link: &Link) -> String {
        match self {
            Self::Length => plan.length(link).map_or("unknown".into(), |length| length.to_string()),
            Self::Delay => plan.propagation(link)[0].to_string(),
            Self::Capacity | Self::Weight => String::new(),
        }
    }

    fn set(self, link: &mut Link, side: usize, text: &str) -> Result<(), String> {
        let Direction { capacity, weight, delay } = &mut link.directions[side];
        match self {
            Self::Capacity => *capacity = quantity(text, *capacity)?,
            Self::Length => link.length = optional(text, |text| Km::parse(text, 1.0))?,
            Self::Delay => {
                *delay = optional(text, |text| quantity(text, delay.filter(|it| it.0 > 0.0).unwrap_or(Seconds(1e-3))))?
            }
            Self::Weight => *weight = number(text)?,
        }
        Ok(())
    }

    /// One field for all of `links`, in the direction `side` or in both.
    pub(super) fn show(
        self,
        ui: &mut Ui,
        scene: &mut Scene,
        links: &[(LinkId, &Link)],
        side: Option<usize>,
        name: &str,
        in_cell: bool,
    ) {
        let plan = scene.plan;
        let text = |link: &Link| match (side, self.text(link, 0), self.text(link, 1)) {
            (Some(1), _, back) => back,
            (None, out, back) if out != back => format!("{out} | {back}"),
            (_, out, _) => out,
        };
        let Some(&(_, first)) = links.first() else { return };
        let is_common = links[1..].iter().all(|(_, link)| text(link) == text(first));
        let hint = if links.len() == 1 { self.derived(plan, first) } else { "various".into() };
        let field = Field::new(name, if is_common { text(first) } else { String::new() }).hint(hint);
        let field = if in_cell { field.in_cell(ui) } else { field };
        field.edit(ui, scene, |text| {
            let (out, back) = text.split_once('|').filter(|_| side.is_none()).unwrap_or((text, text));
            let edited = |(id, link): &(LinkId, &Link)| {
                let mut link = (*link).clone();
                let mut sides = [(0, out), (1, back)].into_iter().filter(|(it, _)| side.is_none_or(|side| side == *it));
                sides.try_for_each(|(side, text)| self.set(&mut link, side, text.trim()))?;
                Ok((*id, link))
            };
            links.iter().map(edited).collect::<Result<_, String>>().map(Edit::SetLinks)
        });
    }
}
