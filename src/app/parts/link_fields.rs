//! A link's editable values as text, for the inspector and the table alike.

use crate::app::parts::{EditableColumn, EditsPlan, amount, in_unit, optional, or_blank, quantity};
use crate::app::state::{EntryError, Scene};
use crate::app::widgets::Field;
use crate::plan::{Direction, Edit, Link, LinkId, Plan};
use crate::units::{Km, Quantity, Seconds, significant};
use egui::Ui;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LinkField {
    Capacity,
    Length,
    Delay,
    Weight,
}

impl LinkField {
    pub(crate) const ALL: [Self; 4] = [Self::Capacity, Self::Length, Self::Delay, Self::Weight];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Capacity => "Capacity",
            Self::Length => "Length",
            Self::Delay => "Propagation",
            Self::Weight => "Weight",
        }
    }

    pub(crate) fn help(self) -> &'static str {
        match self {
            Self::Capacity => "C, in each direction. Type \"10G | 1G\" for two different ones.",
            Self::Length => "For price and propagation. Leave it empty to measure between the sites.",
            Self::Delay => "The time of flight. Leave it empty to work it out from the length.",
            Self::Weight => {
                "The metric: the link's length for shortest-path and ECMP routing. Type \"10 | 20\" for two different \
                 ones."
            }
        }
    }

    /// For the direction `side`, or for both.
    pub(crate) fn text(self, link: &Link, side: Option<usize>) -> String {
        let [out, back] = link.directions.map(|direction| match self {
            Self::Capacity => direction.capacity.to_string(),
            Self::Length => or_blank(link.length),
            Self::Delay => or_blank(direction.delay),
            Self::Weight => significant(direction.weight, 6),
        });
        match side {
            Some(1) => back,
            None if out != back => format!("{out} | {back}"),
            _ => out,
        }
    }

    /// What stands in while the field is empty.
    pub(crate) fn derived(self, plan: &Plan, link: &Link) -> String {
        match self {
            Self::Length => plan.length(link).map_or("unknown".into(), |length| length.to_string()),
            Self::Delay => plan.propagation(link)[0].to_string(),
            Self::Capacity | Self::Weight => String::new(),
        }
    }

    /// With the unit of a bare number that is typed for this link.
    pub(crate) fn column(self, plan: &Plan, link: &Link) -> EditableColumn {
        match self {
            Self::Capacity => EditableColumn::like(self.name(), link.directions[0].capacity),
            Self::Length => EditableColumn::like(self.name(), shown_length(plan, link)),
            Self::Delay => EditableColumn::like(self.name(), shown_delay(plan, link, 0)),
            Self::Weight => EditableColumn::plain(self.name()),
        }
    }

    /// Sets the direction `side`, or else both: "10G | 1G" gives each its own.
    pub(crate) fn set(self, plan: &Plan, link: &mut Link, side: Option<usize>, text: &str) -> Result<(), EntryError> {
        // Both directions have one length.
        if let Some(side) = side.or((self == Self::Length).then_some(0)) {
            return self.set_direction(plan, link, side, text);
        }
        let (out, back) = text.split_once('|').unwrap_or((text, text));
        self.set_direction(plan, link, 0, out.trim())?;
        self.set_direction(plan, link, 1, back.trim())
    }

    fn set_direction(self, plan: &Plan, link: &mut Link, side: usize, text: &str) -> Result<(), EntryError> {
        let flight = Some(link.directions[side].delay.unwrap_or_else(|| plan.propagation(link)[side]));
        let delay_unit = shown_delay(plan, link, side).scale().1;
        let length = plan.length(link);
        let length_unit = shown_length(plan, link).scale().1;
        let Direction { capacity, weight, delay } = &mut link.directions[side];
        match self {
            Self::Capacity => *capacity = quantity(text, *capacity)?,
            Self::Length => link.length = optional(text, |text| in_unit(text, length, length_unit))?,
            Self::Delay => *delay = optional(text, |text| in_unit(text, flight, delay_unit))?,
            Self::Weight => *weight = amount(text, *weight)?,
        }
        Ok(())
    }

    /// Whatever has been typed of a weight is a weight too, so the figures can follow each key.
    pub(crate) fn field(self, name: &str, text: impl ToString) -> Field<'_> {
        let field = Field::new(name, text);
        if self == Self::Weight { field.live() } else { field }
    }

    /// One field for all of `links`, in the direction `side` or in both.
    pub(crate) fn show(
        self,
        ui: &mut Ui,
        scene: &mut Scene,
        links: &[(LinkId, &Link)],
        side: Option<usize>,
        name: &str,
    ) {
        let Some(&(_, first)) = links.first() else { return };
        let plan = scene.plan;
        let text = self.text(first, side);
        let is_common = links[1..].iter().all(|(_, link)| self.text(link, side) == text);
        let hint = if links.len() == 1 { self.derived(plan, first) } else { "various".into() };
        self.field(name, if is_common { &text } else { "" }).hint(hint).edit(ui, scene, |text| {
            let mut edited = Vec::new();
            for (id, link) in links {
                let mut link = (*link).clone();
                self.set(plan, &mut link, side, text)?;
                edited.push((*id, link));
            }
            Ok(Edit::SetLinks(edited))
        });
    }
}

/// The delay that a field shows, typed or derived, whose unit a bare number has. Zero has none, so milliseconds stand in.
fn shown_delay(plan: &Plan, link: &Link, side: usize) -> Seconds {
    let shown = link.directions[side].delay.unwrap_or_else(|| plan.propagation(link)[side]);
    if shown.0 > 0.0 { shown } else { Seconds(1e-3) }
}

fn shown_length(plan: &Plan, link: &Link) -> Km {
    plan.length(link).filter(|length| length.0 > 0.0).unwrap_or(Km(1.0))
}
