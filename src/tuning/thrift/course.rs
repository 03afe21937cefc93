//! How a round of annealing cools.

/// It keeps the changes few. It is in typical steps of a link's price, as temperatures are.
const PRICE_OF_A_CHANGE: f64 = 0.003;
/// In a network with more channels than this, changes that do little pile up faster than they are taken back. While the
/// walk is hot, a change then costs up to so many temperatures instead.
const FEW_CHANNELS: f64 = 110.0;
const MOST_TEMPERATURES_A_CHANGE: f64 = 1.8;
/// At the start of a round, and at its end.
const TILTS: [f64; 2] = [1.0, 0.75];
/// The share of an exploring round in which it roams, and the tilt meanwhile.
const ROAMING_SHARE: f64 = 0.55;
const ROAMING_TILT: f64 = 0.9;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Course {
    /// It hardly goes uphill, for a network so large that the time is short.
    Descending,
    /// It stays near the best changes, and uses every lever.
    Refining,
    /// It first roams among weights that are alike both ways, which is a far smaller space, and then refines.
    Exploring,
}

pub(super) struct CoolingStage {
    pub(super) temperature: f64,
    pub(super) tilt: f64,
    pub(super) price_of_a_change: f64,
    pub(super) is_roaming: bool,
}

impl Course {
    /// Once this `share` of the round is done.
    pub(super) fn at(self, share: f64, channels: usize) -> CoolingStage {
        let [hottest, coldest]: [f64; 2] = match self {
            Self::Descending => [0.05, 0.003],
            Self::Refining => [0.12, 0.007],
            Self::Exploring => [0.3, 0.007],
        };
        let temperature = hottest * (coldest / hottest).powf(share);
        if self == Self::Exploring && share < ROAMING_SHARE {
            return CoolingStage { temperature, tilt: ROAMING_TILT, price_of_a_change: 0.0, is_roaming: true };
        }
        let crowding = (channels as f64 / FEW_CHANNELS).log2().clamp(0.0, MOST_TEMPERATURES_A_CHANGE);
        let tilt = TILTS[0] + (TILTS[1] - TILTS[0]) * share;
        CoolingStage {
            temperature,
            tilt,
            price_of_a_change: PRICE_OF_A_CHANGE.max(crowding * temperature),
            is_roaming: false,
        }
    }
}
