//! The names by which panels and workspaces are asked for and saved.

/// Saved layouts and lesson files name a panel by its key, so a key stays when a title changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PanelId(pub(crate) &'static str);

/// The panels that other views lead to. Any other has its id in its own module.
impl PanelId {
    pub(crate) const CHANGES: Self = Self("changes");
    pub(crate) const CLASSES: Self = Self("classes");
    pub(crate) const COUNTERS: Self = Self("counters");
    pub(crate) const DESIGN: Self = Self("design");
    pub(crate) const FAILURES: Self = Self("failures");
    pub(crate) const GATEWAYS: Self = Self("gateways");
    pub(crate) const INSPECTOR: Self = Self("inspector");
    pub(crate) const LESSON: Self = Self("lesson");
    pub(crate) const LINKS: Self = Self("links");
    pub(crate) const NETWORK: Self = Self("network");
    pub(crate) const PATHS: Self = Self("paths");
    pub(crate) const PLOTS: Self = Self("plots");
    pub(crate) const POWER: Self = Self("power");
    pub(crate) const PROPOSALS: Self = Self("proposals");
    pub(crate) const PURCHASES: Self = Self("upgrades");
    pub(crate) const ROUTES: Self = Self("routes");
    pub(crate) const SCENARIOS: Self = Self("scenarios");
    pub(crate) const SIMULATION: Self = Self("simulation");
    pub(crate) const SWITCHES: Self = Self("switches");
    pub(crate) const TARIFF: Self = Self("tariff");
    pub(crate) const TIMELINE: Self = Self("timeline");
    pub(crate) const TRAFFIC: Self = Self("traffic");
    pub(crate) const TUNING: Self = Self("tuning");
}

/// The few panels that answer one question.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Workspace {
    #[default]
    Plan,
    Routing,
    Failures,
    Buying,
    Queueing,
}

impl Workspace {
    pub(crate) const ALL: [Self; 5] = [Self::Plan, Self::Routing, Self::Failures, Self::Buying, Self::Queueing];

    /// Its layout is saved under this.
    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Plan => "plan",
            Self::Routing => "routing",
            Self::Failures => "failures",
            Self::Buying => "buying",
            Self::Queueing => "queueing",
        }
    }

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Plan => "Plan",
            Self::Routing => "Routing",
            Self::Failures => "Failures",
            Self::Buying => "Buying",
            Self::Queueing => "Queueing",
        }
    }

    pub(crate) fn question(self) -> &'static str {
        match self {
            Self::Plan => "What have I got, and how does it do?",
            Self::Routing => "How should the traffic go?",
            Self::Failures => "What breaks, and when?",
            Self::Buying => "What should I buy?",
            Self::Queueing => "Why does it behave so?",
        }
    }
}
