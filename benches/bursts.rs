//! Each delay model against simulation, on the frame-relay example and on twenty seeded bursty networks.
//!
//! `cargo bench --bench bursts`. It takes a few minutes.

#[allow(dead_code, reason = "only the answers count here")]
mod program;

use program::{Outcome, run};
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};

const MODELS: [&str; 3] = ["poisson", "qna", "dispersion"];
const NETWORKS: u64 = 20;

fn main() -> Outcome {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("plan.ron").display().to_string();
    println!("| Case | Simulated | Poisson | QNA | Dispersion |\n|---|--:|--:|--:|--:|");
    let example = include_str!("../saved_networks/frame-relay.ron");
    std::fs::write(&file, example)?;
    for load in [0.5, 0.8, 1.0] {
        compare(&format!("Load {} %", 100.0 * load), &file, load)?;
    }
    std::fs::write(&file, example.replacen("variability: 2.0", "variability: 12.0", 1))?;
    compare("Load 100 %, c² of 12", &file, 1.0)?;

    let mut errors = Vec::new();
    for seed in 0..NETWORKS {
        let mut random = StdRng::seed_from_u64(seed);
        std::fs::write(&file, network(&mut random, seed % 2 == 1))?;
        let saturation = run(["analyze", &file])?.answer["saturation_scale"].as_f64().ok_or("no traffic")?;
        errors.push(compare(&format!("Network {seed}"), &file, saturation * random.random_range(0.5..0.85))?);
    }
    for (place, model) in MODELS.iter().enumerate() {
        let mut sizes: Vec<f64> = errors.iter().map(|errors| 100.0 * errors[place].abs()).collect();
        sizes.sort_by(f64::total_cmp);
        let mean = sizes.iter().sum::<f64>() / sizes.len() as f64;
        let median = sizes[sizes.len() / 2 - 1].midpoint(sizes[sizes.len() / 2]);
        println!("{model}: mean error {mean:.1} %, median {median:.1} %, worst {:.1} %", sizes[sizes.len() - 1]);
    }
    Ok(())
}

/// Prints a row, and returns each model's error.
fn compare(name: &str, file: &str, scale: f64) -> Outcome<Vec<f64>> {
    let scale = scale.to_string();
    let simulated = run(["simulate", file, "--scale", &scale, "--packets", "2e7"])?.answer;
    let truth = simulated["mean_delay_s"].as_f64().ok_or("the run is not stationary")?;
    let margin = simulated["half_width_s"].as_f64().map_or("?".into(), |half| format!("{:.1}", 100.0 * half / truth));
    let mut errors = Vec::new();
    for model in MODELS {
        let answer = run(["analyze", file, "--scale", &scale, "--model", model])?.answer;
        errors.push(answer["mean_delay_s"].as_f64().ok_or("the plan is overloaded")? / truth - 1.0);
    }
    let cells: Vec<String> = errors.iter().map(|error| format!("{:+.1} %", 100.0 * error)).collect();
    println!("| {name} | {:.2} ms ± {margin} % | {} |", 1e3 * truth, cells.join(" | "));
    Ok(errors)
}

fn one_of<T: Copy>(choices: &[T], random: &mut StdRng) -> T {
    choices.choose(random).copied().unwrap_or(choices[0])
}

/// A ring of 4 to 9 sites with chords, under ECMP, with three classes.
fn network(random: &mut StdRng, has_switches: bool) -> String {
    let count = random.random_range(4..10);
    let [mut sites, mut links, mut switches, mut traffic] = [const { String::new() }; 4];
    for site in 0..count {
        sites += &format!(r#"(name: "S{site}"),"#);
        let chord = random.random_bool(0.5).then(|| random.random_range(2..count - 1));
        for step in [1].into_iter().chain(chord) {
            let speed = one_of(&[1, 2, 2, 4], random);
            links += &format!(r#"(from: "S{site}", to: "S{}", capacity: "{speed}M"),"#, (site + step) % count);
        }
        if has_switches && random.random_bool(0.7) {
            switches += &switch(site, random);
        }
        let mut row = String::new();
        for to in (0..count).filter(|to| *to != site) {
            if random.random_bool(0.6) {
                row += &format!(r#""S{to}": {},"#, random.random_range(10_000..200_000));
            }
        }
        traffic += &format!(r#""S{site}": {{{row}}},"#);
    }
    let classes = ["a", "b", "c"].map(|name| class(name, random)).concat();
    format!(
        r#"#![enable(implicit_some)]
        (sites: [{sites}], links: [{links}], switches: [{switches}], traffic: {{{traffic}}},
         classes: [{classes}], mix: {{"a": 0.5, "b": 0.3, "c": 0.2}})"#
    )
}

fn switch(site: u32, random: &mut StdRng) -> String {
    let processing = one_of(&[200, 600], random);
    let server = one_of(&[10, 20], random);
    let inbound: bool = random.random();
    format!(
        r#"(site: "S{site}", processing: "{processing} µs", transfers: 2, transfer_rate: "80M", server_rate: "{server}M",
            polling: "20 µs", access: "6M", inbound: {inbound}),"#
    )
}

fn class(name: &str, random: &mut StdRng) -> String {
    let arrivals = if random.random() {
        format!("variability: {:?}", one_of(&[0.3, 2.0, 4.0, 8.0, 16.0], random))
    } else {
        let peak = one_of(&[64, 384, 1000, 3000], random);
        let length = one_of(&[20, 100, 400], random);
        let utilization: f64 = random.random_range(0.05..0.5);
        format!(r#"bursts: (peak: "{peak}k", utilization: {utilization}, length: "{length} ms")"#)
    };
    let lengths = one_of(&["", "(12000, 1.0)", "(400, 0.6), (12000, 0.4)"], random);
    format!(r#"(name: "{name}", {arrivals}, lengths: [{lengths}]),"#)
}
