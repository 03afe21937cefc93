//! Kinds of traffic: how bursty they are, and how long their packets (Sarachik et al.).

use super::{ClassId, EditError, ItemKind, Model, Pair, non_negative, positive};
use crate::queueing::bursts::OnOff;
use crate::units::{BitRate, Bits};
use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Class {
    pub(crate) name: String,
    pub(crate) arrivals: Arrivals,
    /// Packet lengths with their weights, by number of packets. If there are none, those of the plan's model.
    pub(crate) lengths: Vec<(Bits, f64)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Arrivals {
    /// A demand is one stream. This is the variance of the time between its packets over the squared mean.
    Variability(f64),
    /// A demand is as many such sources as its rate takes.
    Bursts(OnOff),
}

/// Classes with their shares of a demand's bits. The rest is [`Class::PLAIN`].
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Mix(pub(crate) Vec<(ClassId, f64)>);

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Classes {
    pub(crate) list: BTreeMap<ClassId, Class>,
    /// For every demand without a mix of its own.
    pub(crate) usual: Mix,
    pub(crate) own: BTreeMap<Pair, Mix>,
}

impl Class {
    /// Poisson arrivals of the plan's own packets.
    pub(crate) const PLAIN: &Self =
        &Self { name: String::new(), arrivals: Arrivals::Variability(1.0), lengths: Vec::new() };

    /// The mean length, and its variance over its square.
    pub(crate) fn packet(&self, model: &Model) -> (Bits, f64) {
        if self.lengths.is_empty() {
            return (model.packet, model.lengths.scv());
        }
        let moment = |power| self.lengths.iter().map(|(length, weight)| weight * length.0.powi(power)).sum::<f64>();
        (Bits(moment(1) / moment(0)), (moment(2) * moment(0) / moment(1).powi(2) - 1.0).max(0.0))
    }

    /// The number of equal streams that make up `rate`, and the variability of each.
    pub(crate) fn streams(&self, rate: BitRate, packet: Bits) -> (f64, f64) {
        match self.arrivals {
            Arrivals::Variability(scv) => (1.0, scv),
            Arrivals::Bursts(source) => {
                let (count, each) = source.sending(rate);
                (count, each.arrival_scv(packet))
            }
        }
    }

    pub(super) fn check(&self) -> Result<(), EditError> {
        if self.name.trim().is_empty() {
            return Err(EditError::Unnamed(ItemKind::Class));
        }
        for (length, weight) in &self.lengths {
            positive("a packet length", length.0).and(positive("the share of a packet length", *weight))?;
        }
        match self.arrivals {
            Arrivals::Variability(scv) if scv > 1e6 => Err(EditError::TooLarge { quantity: "the variability" }),
            Arrivals::Variability(scv) => non_negative("the variability", scv),
            Arrivals::Bursts(source) if !(1e-9..=1.0).contains(&source.utilization) => {
                Err(EditError::SourceUtilization)
            }
            Arrivals::Bursts(source) => {
                positive("the peak rate", source.peak.0).and(positive("the burst length", source.burst.0))
            }
        }
    }
}

impl Mix {
    pub(crate) fn only(class: ClassId) -> Self {
        Self(vec![(class, 1.0)])
    }

    /// `None` is the plain class.
    pub(crate) fn share(&self, class: Option<ClassId>) -> f64 {
        match class {
            Some(class) => self.0.iter().find(|(id, _)| *id == class).map_or(0.0, |(_, share)| *share),
            None => Some(1.0 - self.0.iter().map(|(_, share)| share).sum::<f64>())
                .filter(|rest| *rest > 1e-9)
                .unwrap_or(0.0),
        }
    }

    /// Gives one class `share`. The others shrink in proportion if they no longer fit.
    pub(crate) fn with_share(mut self, class: ClassId, share: f64) -> Self {
        self.0.retain(|(id, _)| *id != class);
        let room = ((1.0 - share) / self.0.iter().map(|(_, share)| share).sum::<f64>()).clamp(0.0, 1.0);
        self.0.iter_mut().for_each(|(_, other)| *other *= room);
        self.0.push((class, share));
        self.0.retain(|(_, share)| *share != 0.0);
        self.0.sort_by_key(|(id, _)| *id);
        self
    }
}

impl Classes {
    pub(crate) fn mix(&self, pair: Pair) -> &Mix {
        self.own.get(&pair).unwrap_or(&self.usual)
    }

    /// Whether any traffic is not plain.
    pub(crate) fn are_used(&self) -> bool {
        self.own.values().chain([&self.usual]).any(|mix| !mix.0.is_empty())
    }

    /// The plain class, and then the plan's own.
    pub(crate) fn all(&self) -> impl Iterator<Item = (Option<ClassId>, &Class)> {
        std::iter::once((None, Class::PLAIN)).chain(self.list.iter().map(|(id, class)| (Some(*id), class)))
    }

    /// The mean length of the packets of a mix.
    pub(crate) fn packet_of(&self, mix: &Mix, model: &Model) -> Bits {
        Bits(self.all().map(|(id, class)| mix.share(id) / class.packet(model).0.0).sum::<f64>().recip())
    }

    pub(super) fn check_mix(&self, mix: &Mix) -> Result<(), EditError> {
        for (at, (id, share)) in mix.0.iter().enumerate() {
            let class = self.list.get(id).ok_or(EditError::Gone(ItemKind::Class))?;
            if !(1e-9..=1.0).contains(share) || mix.0[..at].iter().any(|(earlier, _)| earlier == id) {
                return Err(EditError::ClassShare { class: class.name.clone() });
            }
        }
        let total: f64 = mix.0.iter().map(|(_, share)| share).sum();
        if total > 1.0 + 1e-9 { Err(EditError::MixShares { total }) } else { Ok(()) }
    }

    pub(super) fn remove(&mut self, class: ClassId) {
        self.list.remove(&class);
        self.own.values_mut().chain([&mut self.usual]).for_each(|mix| mix.0.retain(|(id, _)| *id != class));
    }
}
