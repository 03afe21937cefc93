//! The time to open a router's database of 1,000 routers, through the real program: `cargo bench --bench imports`.

mod program;

use program::Outcome;
use rand::{RngExt, SeedableRng, rngs::StdRng};
use std::fmt::Write;

const ROUTERS: usize = 1000;
const RUNS: usize = 5;

/// A router's interface: its neighbour, its metric, and the addresses of both ends.
struct Interface {
    neighbour: usize,
    metric: u32,
    addresses: [String; 2],
}

/// A ring with one and a half chords a router, so five interfaces each on average.
fn interfaces() -> Vec<Vec<Interface>> {
    let mut random = StdRng::seed_from_u64(1);
    let mut all: Vec<Vec<Interface>> = (0..ROUTERS).map(|_| Vec::new()).collect();
    for link in 0..5 * ROUTERS / 2 {
        let from = link % ROUTERS;
        let to = (from + if link < ROUTERS { 1 } else { random.random_range(2..60) }) % ROUTERS;
        let metric = 10 * random.random_range(1..5);
        let address = |host: usize| format!("10.{}.{}.{host}", link / 250, link % 250);
        all[from].push(Interface { neighbour: to, metric, addresses: [address(1), address(2)] });
        all[to].push(Interface { neighbour: from, metric, addresses: [address(2), address(1)] });
    }
    all
}

fn unreserved() -> String {
    (0..4)
        .map(|row| format!("      [{}]: 1.2e+09 (Bytes/sec),\t[{}]: 1.2e+09 (Bytes/sec)\n", 2 * row, 2 * row + 1))
        .collect()
}

/// As FRR prints it, as is the next.
fn isis(routers: &[Vec<Interface>]) -> Outcome<String> {
    let mut text = String::from("Area 1:\nIS-IS Level-2 link-state database:\n");
    for (router, interfaces) in routers.iter().enumerate() {
        writeln!(text, "r{router}.00-00   389   0x00000005  0x9714    1078    0/0/0\n  Hostname: r{router}")?;
        for Interface { neighbour, metric, addresses: [own, far] } in interfaces {
            writeln!(text, "  Extended Reachability: 0000.0000.{neighbour:04}.00 (Metric: {metric})")?;
            writeln!(text, "    Local Interface IP Address(es): {own}\n    Remote Interface IP Address(es): {far}")?;
            write!(text, "    Maximum Bandwidth: 1.25e+10 (Bytes/sec)\n    Unreserved Bandwidth:\n{}", unreserved())?;
            writeln!(text, "  Extended IP Reachability: {own}/24 (Metric: {metric})")?;
        }
    }
    Ok(text)
}

fn ospf(routers: &[Vec<Interface>]) -> Outcome<String> {
    let id = |router: usize| format!("10.255.{}.{}", router / 250, router % 250 + 1);
    let header = |kind: &str, state_id: &str, router: usize| {
        format!(
            "  LS age: 74\n  LS Type: {kind}\n  Link State ID: {state_id}\n  Advertising Router: {}\n  LS Seq Number: 80000004\n",
            id(router)
        )
    };
    let mut text = String::from("Router Link States (Area 0.0.0.0)\n");
    let mut opaque = String::from("Area-Local Opaque-LSA (Area 0.0.0.0)\n");
    for (router, interfaces) in routers.iter().enumerate() {
        text += &header("router-LSA", &id(router), router);
        for (index, Interface { neighbour, metric, addresses: [own, _] }) in interfaces.iter().enumerate() {
            let neighbour = id(*neighbour);
            writeln!(
                text,
                "    Link connected to: another Router (point-to-point)\n     (Link ID) Neighboring Router ID: {neighbour}"
            )?;
            writeln!(text, "     (Link Data) Router Interface address: {own}\n       TOS 0 Metric: {metric}\n")?;
            writeln!(
                text,
                "    Link connected to: Stub Network\n     (Link ID) Net: {own}\n       TOS 0 Metric: {metric}\n"
            )?;
            opaque += &header("Area-Local Opaque-LSA", &format!("1.0.0.{index}"), router);
            writeln!(opaque, "  Link-ID: {neighbour}\n  Local Interface IP Address(es): 1\n    #0: {own}")?;
            write!(opaque, "  Maximum Bandwidth: 1.25e+10 (Bytes/sec)\n{}", unreserved())?;
        }
    }
    Ok(text + &opaque)
}

fn main() -> Outcome {
    let folder = tempfile::tempdir()?;
    let path = |name: &str| folder.path().join(name).display().to_string();
    let routers = interfaces();

    println!("| Database | Size | Sites | Links | Opened and analyzed | Memory |\n|---|--:|--:|--:|--:|--:|");
    for (name, text) in [("IS-IS", isis(&routers)?), ("OSPF", ospf(&routers)?)] {
        std::fs::write(path(name), &text)?;
        let mut runs = (0..RUNS).map(|_| program::run(["analyze", &path(name)])).collect::<Outcome<Vec<_>>>()?;
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let program::Run { answer, seconds, peak_kb } = &runs[RUNS / 2];
        let memory = peak_kb.map_or("unknown".into(), |kb| format!("{} MB", kb / 1024));
        let megabytes = text.len() as f64 / 1e6;
        println!(
            "| {name} | {megabytes:.1} MB | {} | {} | {seconds:.2} s | {memory} |",
            answer["sites"], answer["links"]
        );
    }
    Ok(())
}
