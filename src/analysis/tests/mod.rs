mod bursts;
mod coverage;
mod delay;
mod dispersion;
mod failures;
mod full_model;
mod laws;
mod proposals;
mod routers;
mod routing;
mod simulation;
mod tunnels;

/// A direct line from A to B, and a way round through C.
const TRIANGLE: &str = r#"(
    routing: Shortest,
    sites: [(name: "A"), (name: "B"), (name: "C")],
    links: [(from: "A", to: "B", capacity: "1M"), (from: "A", to: "C", capacity: "1M"), (from: "C", to: "B", capacity: "1M")],
    traffic: {"A": {"B": "800k"}},
)"#;
