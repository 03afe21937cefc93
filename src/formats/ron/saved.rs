//! The records of format version 1. A name in this file is a promise: saved plans use it.

use crate::plan;
use crate::units::{BitRate, Bits, Km, Money, Seconds};
use serde::{Deserialize, Serialize};

/// Declares a record whose fields after the semicolon may be left out.
macro_rules! record {
    ($name:ident { $($field:ident: $kind:ty),* ; $($optional:ident: $optional_kind:ty),* $(,)? }) => {
        #[derive(Serialize, Deserialize)]
        #[serde(deny_unknown_fields)]
        pub(super) struct $name {
            $(pub(super) $field: $kind,)*
            $(
                #[serde(default, skip_serializing_if = "Option::is_none")]
                pub(super) $optional: Option<$optional_kind>,
            )*
        }
    };
}

/// Declares an enum and its conversions to and from the plan's enum with the same variants.
macro_rules! mirror {
    ($name:ident { $($variant:ident $(($field:ident))?),* }) => {
        #[derive(Clone, Copy, Serialize, Deserialize)]
        pub(super) enum $name { $($variant $({ $field: f64 })?),* }

        impl From<plan::$name> for $name {
            fn from(value: plan::$name) -> Self {
                match value { $(plan::$name::$variant $({ $field })? => Self::$variant $({ $field })?),* }
            }
        }

        impl From<$name> for plan::$name {
            fn from(value: $name) -> Self {
                match value { $($name::$variant $({ $field })? => Self::$variant $({ $field })?),* }
            }
        }
    };
}

mirror!(Surface { Geographic, Kilometres, Schematic });
mirror!(Lengths { Exponential, Constant, General(scv) });
mirror!(AckQueueing { Pooled, InOrder, Priority });
mirror!(Policy { Shortest, Ecmp, SinglePath, Optimal, LowestPeak });
mirror!(Vary { Capacity, Routing, Topology });
mirror!(Survive { Nothing, Links, Traffic });
mirror!(Method { Combined, BranchElimination, CutSaturation });
mirror!(LinkRule { Free, Locked, Forbidden });
mirror!(DistanceUnit { Km, Mile });
mirror!(Queueing { Poisson, Qna });
mirror!(Polling { Kuehn, BoxmaMeister, Method1, Method2 });
mirror!(Procedure { Fixed, Synchronous, Asynchronous, LinkState });
mirror!(Control { Free, Rate, Batch, Window, Token, Isarithmic });
mirror!(Failing { Links, Sites, Groups });
mirror!(Law { Linear, Logarithmic, Power(exponent) });

record!(Site { name: String; lat: f64, lon: f64, x: f64, y: f64, population: f64, down: bool });

record!(Link {
    from: String, to: String;
    capacity: BitRate, capacity_back: BitRate, weight: f64, weight_back: f64, length: Km, delay: Seconds,
    delay_back: Seconds, down: bool, tariff: String, risk_group: String, design: LinkRule,
});

record!(Model {
    ; packet: Bits, lengths: Lengths, processing: Seconds, propagation: bool, signal_km_per_s: f64,
    acknowledgements: Acknowledgements, queueing: Queueing, polling: Polling,
});

record!(Acknowledgements { size: Bits; queueing: AckQueueing });

record!(Targets { ; delay: Seconds, utilization: f64 });

record!(Brief { ; budget: Money, vary: Vary, all_pairs: bool, survive: Survive, method: Method, time_limit: Seconds });

record!(Tariff { name: String; distance: DistanceUnit, parallel: bool, steps: Vec<Step>, curve: Curve });

record!(Step { capacity: BitRate; fixed: Money, per_distance: Money });

record!(Curve { law: Law, reference: BitRate; base: Price, growth: Price });

record!(Price { ; fixed: Money, per_distance: Money });

record!(Lan {
    site: String, hosts: u32, host_time: Seconds, channel_time: Seconds, gateway_in_time: Seconds,
    gateway_out_time: Seconds, remote_share: f64;
    follows_links: bool, channel_buffer: u32, gateway_in_buffer: u32, gateway_out_buffer: u32, split: Split,
});

#[derive(Serialize, Deserialize)]
pub(super) enum Split {
    Even,
    Traffic,
    Weights(std::collections::BTreeMap<String, f64>),
}

record!(Gateways { ; packets: u32, share: f64 });

record!(Route { from: String, to: String, paths: Vec<Path>; pinned: bool });

// `via` has the sites between the ends. `lines` picks among parallel links at each hop, counting from 1.
record!(Path { ; via: Vec<String>, lines: Vec<usize>, share: f64 });

record!(Class { name: String; variability: f64, bursts: Bursts, lengths: Vec<(Bits, f64)> });
record!(Bursts { peak: BitRate, utilization: f64, length: Seconds; });
/// Shares by the name of their class.
pub(super) type Mix = std::collections::BTreeMap<String, f64>;
record!(OwnMix { from: String, to: String, mix: Mix; });

record!(Switch {
    site: String, processing: Seconds, transfers: u32, transfer_rate: BitRate, server_rate: BitRate, polling: Seconds,
    access: BitRate;
    access_channel: BitRate, trunk_channel: BitRate,
});

record!(Sizing { ; buffer: u32, loss: f64, message: Bits });
// `failing_link` counts the links from 1.
record!(Simulation {
    ; packets: u64, seed: u64, redraw_lengths: bool, procedure: Procedure, suppress_loops: bool, period: Seconds,
    threshold: f64, control: Control, window: u32, admitted: f64, buffer: u32, retries: u32, failing_link: usize,
});
record!(Outlook { ; fail: Failing, reoptimize: bool, growth: f64 });
