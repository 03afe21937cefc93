//! The plans of `saved_networks`, built into the program.

pub(crate) struct Example {
    pub(crate) title: &'static str,
    pub(crate) text: &'static str,
}

/// The first opens when the program starts.
pub(crate) static ALL: [Example; 7] = [
    Example { title: "ARPA network, 1969", text: include_str!("../../../saved_networks/arpa.ron") },
    Example { title: "A European backbone", text: include_str!("../../../saved_networks/europe.ron") },
    Example { title: "Two ways across", text: include_str!("../../../saved_networks/two-ways.ron") },
    Example { title: "Frame relay, mixed traffic", text: include_str!("../../../saved_networks/frame-relay.ron") },
    Example { title: "A made-up week", text: include_str!("../../../saved_networks/week.ron") },
    Example { title: "Two LANs, small buffers", text: include_str!("../../../saved_networks/two-lans.ron") },
    Example { title: "Three LANs, 39 stations", text: include_str!("../../../saved_networks/three-lans.ron") },
];
