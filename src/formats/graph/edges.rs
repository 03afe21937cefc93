//! A graph's edges as links.

use super::nodes::NodeIds;
use super::{AttributedGraph, id, located, says_directed, value};
use crate::formats::attributes::vocabulary::{
    CAPACITY, CAPACITY_BACK, DELAY, DELAY_BACK, FROM, LENGTH, RISK_GROUP, STATUS, TO, WEIGHT, WEIGHT_BACK,
};
use crate::formats::attributes::{Chooser, Chosen, ColumnRole, RateSpelling, Statuses, speed};
use crate::formats::error::NetworkFileError;
use crate::formats::text::amount;
use crate::formats::tree::Element;
use crate::formats::{Conventions, DefaultUnit, Draft, Error, Rows};
use crate::plan::{Direction, Link, Plan};
use crate::units::{BitRate, Decimal, Quantity, UnitError, plural, split_unit};
use std::collections::BTreeSet;

/// What the formats themselves define. The Topology Zoo's attributes have rules of their own, in `labelled_speed`.
const RESERVED: [&str; 12] = [
    "id",
    "key",
    "source",
    "target",
    "directed",
    "sourceport",
    "targetport",
    "graphics",
    "tariff",
    "LinkSpeedRaw",
    "LinkSpeedUnits",
    "LinkLabel",
];

struct EdgeReader<'a, 'b> {
    chooser: &'a mut Chooser<'b>,
    conventions: Conventions,
    /// The names of the attributes with the ends.
    ends: [String; 2],
    /// By direction, as are the next two. Edges need not have the same attributes, so each takes the best that it has.
    capacity: [Vec<Chosen>; 2],
    weight: [Vec<Chosen>; 2],
    delay: [Vec<Chosen>; 2],
    length: Vec<Chosen>,
    risk_group: Vec<Chosen>,
    status_attributes: Vec<usize>,
    /// The edges' labels are speeds, rather than names such as "e1".
    labels_are_speeds: bool,
    statuses: Statuses,
    /// How many links took their speed from a label.
    from_labels: usize,
    without_weight: usize,
    /// What was guessed of units.
    remarks: BTreeSet<String>,
}

impl AttributedGraph<'_> {
    pub(super) fn add_links(
        &self,
        chooser: &mut Chooser,
        ids: &NodeIds,
        conventions: Conventions,
        draft: &mut Draft,
    ) -> Result<(), Error> {
        let mut reader = EdgeReader::new(chooser, conventions);
        // Those that the graph leaves open, that are whole links, and that are directions.
        let mut groups = [(None, Vec::new()), (Some(Rows::Links), Vec::new()), (Some(Rows::Directions), Vec::new())];
        let has_way_back = [&reader.capacity, &reader.weight, &reader.delay].iter().any(|sides| !sides[1].is_empty());
        for (index, edge) in self.edges.iter().enumerate() {
            let link = reader.link(edge, ids, &draft.plan).map_err(|cause| located(cause, edge, "link", index))?;
            let is_directed =
                edge.get(&["directed"]).map(says_directed).or(self.is_directed()).or(has_way_back.then_some(false));
            let said = conventions
                .rows
                .or(is_directed.map(|is_directed| if is_directed { Rows::Directions } else { Rows::Links }));
            if let Some((_, links)) = groups.iter_mut().find(|(rows, _)| *rows == said) {
                links.push((edge.line, link));
            }
        }
        reader.finish(draft);
        for (said, links) in groups {
            draft.add_rows(links, said)?;
        }
        Ok(())
    }
}

impl<'a, 'b> EdgeReader<'a, 'b> {
    fn new(chooser: &'a mut Chooser<'b>, conventions: Conventions) -> Self {
        for name in RESERVED {
            chooser.reserve(name);
        }
        if chooser.taken.contains(&Some("LinkSpeedUnits")) {
            chooser.reserve("LinkSpeed");
        }
        // These mean something else in a drawing.
        for name in ["value", "amount", "len"] {
            chooser.pass_over(name);
        }
        let ends = [("source", &FROM), ("target", &TO)].map(|(usual, role)| {
            let is_usual = chooser.taken.contains(&Some(usual)) && !chooser.is_assigned(role);
            let chosen = if is_usual { None } else { chooser.take(role) };
            chosen.map_or(usual, |chosen| chooser.name(chosen.index)).to_owned()
        });
        let mut take = |role: &ColumnRole| {
            let mut all = chooser.candidates(role);
            chooser.take(role);
            all.truncate(1 + all.iter().skip(1).take_while(|chosen| chosen.is_sure && chosen.fits).count());
            all
        };
        let capacity = [take(&CAPACITY), take(&CAPACITY_BACK)];
        let weight = [take(&WEIGHT), take(&WEIGHT_BACK)];
        let delay = [take(&DELAY), take(&DELAY_BACK)];
        let (length, risk_group) = (take(&LENGTH), take(&RISK_GROUP));
        let labels = chooser.attributes.iter().find(|attribute| attribute.name.eq_ignore_ascii_case("label"));
        let labels = labels.map_or(&[][..], |labels| &labels.samples);
        let labels_are_speeds = 3 * labels.iter().filter_map(|label| speed::in_label(label)).count() > 2 * labels.len();
        Self {
            status_attributes: chooser.take_all(&STATUS),
            chooser,
            conventions,
            ends,
            capacity,
            weight,
            delay,
            length,
            risk_group,
            labels_are_speeds,
            statuses: Statuses::default(),
            from_labels: 0,
            without_weight: 0,
            remarks: BTreeSet::new(),
        }
    }

    /// The best of the `candidates` that the edge has, with its value.
    fn first_of<'e>(
        chooser: &mut Chooser,
        edge: &'e Element,
        role: &ColumnRole,
        candidates: &[Chosen],
    ) -> Option<(Chosen, &'e str)> {
        let (chosen, text) =
            candidates.iter().find_map(|chosen| Some((chosen, value(edge, chooser, chosen.index)?)))?;
        chooser.take_also(role, chosen);
        Some((chosen.clone(), text))
    }

    /// A bare number is in the unit that the attribute's name gives, or else the user's, or else `default`.
    fn quantity<Q>(
        &mut self,
        found: Option<(Chosen, &str)>,
        users_unit: Option<f64>,
        default: DefaultUnit,
        parse: fn(&str, f64, Decimal) -> Result<Q, UnitError>,
    ) -> Result<Option<Q>, NetworkFileError> {
        let Some((chosen, text)) = found else { return Ok(None) };
        let name = self.chooser.name(chosen.index);
        let unit = chosen.unit.map(|(_, factor)| factor).or(users_unit);
        if unit.is_none() && split_unit(text).1.is_empty() {
            self.remarks
                .insert(format!("The attribute \"{name}\" names no unit, so it was read as {}.", default.symbol));
        }
        let parsed = parse(text, unit.unwrap_or(default.factor), Decimal::Point);
        parsed.map(Some).map_err(|cause| NetworkFileError::InAttribute { attribute: name.to_owned(), cause })
    }

    fn capacity(&mut self, edge: &Element, side: usize) -> Result<Option<BitRate>, NetworkFileError> {
        let found = Self::first_of(self.chooser, edge, &CAPACITY, &self.capacity[side]);
        if let Some((chosen, text)) = &found {
            let (digits, in_value) = split_unit(text);
            let in_name = chosen.unit.as_ref().map(|(symbol, _)| symbol.as_str());
            for symbol in [in_name, (!digits.is_empty()).then_some(in_value)].into_iter().flatten() {
                match RateSpelling::of(symbol) {
                    RateSpelling::Plain => {}
                    RateSpelling::Doubtful | RateSpelling::Capitals => {
                        _ = self.remarks.insert(RateSpelling::read_as_bits(symbol))
                    }
                    RateSpelling::Amount => {
                        let attribute = self.chooser.name(chosen.index).to_owned();
                        return Err(NetworkFileError::InAttribute {
                            attribute,
                            cause: UnitError::AnAmount(symbol.to_owned()),
                        });
                    }
                }
            }
        }
        self.quantity(found, self.conventions.rate_unit, DefaultUnit::RATE, speed::in_cell)
    }

    /// The speed in the Topology Zoo's attributes or in the edge's label.
    fn labelled_speed(&mut self, edge: &Element) -> Result<Option<BitRate>, NetworkFileError> {
        if let Some(raw) = edge.get(&["LinkSpeedRaw"]) {
            return Ok(Some(BitRate(amount("speed", raw)?)));
        }
        let in_two_parts = edge.get(&["LinkSpeed"]).zip(edge.get(&["LinkSpeedUnits"]));
        if let Some(stated) = in_two_parts.and_then(|(speed, unit)| speed::in_label(&format!("{speed} {unit}"))) {
            return Ok(Some(stated));
        }
        let label = edge.get(&["LinkLabel"]).or(edge.get(&["label"]).filter(|_| self.labels_are_speeds));
        let labelled = label.and_then(speed::in_label);
        self.from_labels += usize::from(labelled.is_some());
        Ok(labelled)
    }

    /// What the edge leaves open is as in `default`.
    fn direction(&mut self, edge: &Element, side: usize, default: Direction) -> Result<Direction, NetworkFileError> {
        let capacity = match self.capacity(edge, side)? {
            None if side == 0 => self.labelled_speed(edge)?,
            capacity => capacity,
        };
        let delay = Self::first_of(self.chooser, edge, &DELAY, &self.delay[side]);
        let delay = self.quantity(delay, self.conventions.delay_unit, DefaultUnit::DELAY, Quantity::parse_with)?;
        let weight = Self::first_of(self.chooser, edge, &WEIGHT, &self.weight[side]);
        self.without_weight += usize::from(side == 0 && weight.is_none());
        Ok(Direction {
            capacity: capacity.unwrap_or(default.capacity),
            delay: delay.or(default.delay),
            weight: weight.map_or(Ok(default.weight), |(_, text)| amount("weight", text))?,
        })
    }

    fn link(&mut self, edge: &Element, ids: &NodeIds, plan: &Plan) -> Result<Link, NetworkFileError> {
        let end = |side: usize| {
            let id = id(edge, &self.ends[side]).ok_or(NetworkFileError::NoEnd { end: ["source", "target"][side] })?;
            ids.site(&id)
        };
        let plain = Link::new(end(0)?, end(1)?, BitRate(0.0));
        let out = self.direction(edge, 0, plain.directions[0])?;
        let length = Self::first_of(self.chooser, edge, &LENGTH, &self.length);
        let risk_group = Self::first_of(self.chooser, edge, &RISK_GROUP, &self.risk_group);
        Ok(Link {
            directions: [out, self.direction(edge, 1, out)?],
            length: self.quantity(length, None, DefaultUnit::LENGTH, Quantity::parse_with)?,
            up: self
                .statuses
                .are_up(self.status_attributes.iter().filter_map(|index| value(edge, self.chooser, *index))),
            tariff: edge.get(&["tariff"]).and_then(|name| plan.tariff_named(name)),
            risk_group: risk_group.map(|(_, name)| name.to_owned()),
            ..plain
        })
    }

    fn finish(self, draft: &mut Draft) {
        draft.warnings.extend(self.remarks);
        if self.from_labels > 0 {
            if self.labels_are_speeds {
                self.chooser.reserve("label");
            }
            draft.warnings.push(format!("Took the speed of {} from the label.", plural(self.from_labels, "link")));
        }
        draft.stated.weights = !self.weight[0].is_empty();
        if draft.stated.weights && self.without_weight > 0 {
            draft.warnings.push(format!("Gave {} without a weight the weight 1.", plural(self.without_weight, "edge")));
        }
        draft.stated.link_statuses = !self.status_attributes.is_empty();
        self.statuses.report("link", &mut draft.warnings);
    }
}
