//! Cost against time for each design method, through the real program.
//!
//! `cargo bench --bench design`. It reads germany50 from `$KNEEPOINT_DATA/sndlib`, by default in `../shared/data`.

mod program;

use program::Outcome;
use rand::{RngExt, SeedableRng, rngs::StdRng};

const METHODS: [&str; 3] = ["branch-elimination", "cut-saturation", "combined"];
const LIMITS: [&str; 3] = ["0.25", "1", "4"];

/// The design's cost, and the run.
fn run(case: &[String], method: &str, limit: &str) -> Outcome<(f64, program::Run)> {
    let options = ["--method", method, "--time-limit", limit];
    let run = program::run(["design"].into_iter().chain(case.iter().map(String::as_str)).chain(options))?;
    Ok((run.answer["monthly_cost"].as_f64().ok_or("no design was found")?, run))
}

/// Random sites with gravity traffic, the modern tariff and no links.
fn hundred_sites() -> String {
    let mut random = StdRng::seed_from_u64(100);
    let masses: Vec<f64> = (0..100).map(|_| random.random_range(-1.0..1.0_f64).exp()).collect();
    let site = |index| {
        format!(r#"(name: "{index}", x: {}, y: {}),"#, random.random_range(0..4000), random.random_range(0..2000))
    };
    let sites: String = (0..100).map(site).collect();
    let row = |from: usize| {
        (0..100)
            .filter(|to| *to != from)
            .map(|to| format!(r#""{to}": {},"#, 5e7 * masses[from] * masses[to]))
            .collect::<String>()
    };
    let traffic: String = (0..100).map(|from| format!(r#""{from}": {{{}}},"#, row(from))).collect();
    let steps = [(1e9, 180, 0.2), (1e10, 500, 0.6), (1e11, 1500, 1.9), (4e11, 3400, 4.2)];
    let steps =
        steps.map(|(bps, fixed, km)| format!("(capacity: {bps}, fixed: {fixed}, per_distance: {km}),")).concat();
    format!(
        r#"(surface: Kilometres, tariff: "T", tariffs: [(name: "T", steps: [{steps}])], sites: [{sites}], traffic: {{{traffic}}})"#
    )
}

fn main() -> Outcome {
    let words = |text: String| text.split(' ').map(str::to_owned).collect::<Vec<_>>();
    let mut cases = Vec::new();
    for row in include_str!("../tests/fixtures/design/expected.csv").lines().skip(1) {
        let [case, scale, delay, reference, _] = row.split(',').collect::<Vec<_>>()[..] else { return Err(row.into()) };
        let folder = "tests/fixtures/design";
        let files =
            format!("{folder}/{case}-links.csv --traffic {folder}/{case}-traffic.csv --tariff {folder}/telpak.csv");
        let arguments =
            words(format!("{files} --packet-bits 560 --no-propagation --scale {scale} --max-delay {delay}"));
        cases.push((format!("{case} ×{scale}, {delay} s"), arguments, reference));
    }
    let data = std::env::var("KNEEPOINT_DATA").unwrap_or_else(|_| "../shared/data".into());
    let large = tempfile::NamedTempFile::new()?;
    std::fs::write(&large, hundred_sites())?;
    let with = |file: String, options: &str| [vec![file], words(options.into())].concat();
    let hundred = with(large.path().display().to_string(), "--all-pairs --max-delay 16ms --max-utilization 0.8");
    cases.push(("ARPA, 0.1 s".into(), with("saved_networks/arpa.ron".into(), "--max-delay 0.1"), ""));
    cases.push(("germany50, 2.5 ms".into(), with(format!("{data}/sndlib/germany50.txt"), "--max-delay 2.5ms"), ""));
    cases.push(("100 sites, all pairs, 16 ms".into(), hundred.clone(), ""));

    println!("Monthly cost with a time limit of {} seconds.\n", LIMITS.join(" / "));
    println!("| Case | HiGHS | Branch elimination | Cut saturation | Combined |\n|---|--:|--:|--:|--:|");
    let (mut slowest, mut largest_kb) = (0.0_f64, None);
    for (name, arguments, reference) in &cases {
        print!("| {name} | {} |", reference.parse::<f64>().map(|cost| format!("{cost:.0}")).unwrap_or_default());
        for method in METHODS {
            let runs = LIMITS.iter().map(|limit| run(arguments, method, limit)).collect::<Outcome<Vec<_>>>()?;
            runs.iter()
                .for_each(|(_, run)| (slowest, largest_kb) = (slowest.max(run.seconds), largest_kb.max(run.peak_kb)));
            print!(" {} |", runs.iter().map(|(cost, _)| format!("{cost:.0}")).collect::<Vec<_>>().join(" / "));
        }
        println!();
    }
    let (cost, first) = run(&hundred, "combined", "0.001")?;
    println!(
        "\nThe first design for 100 sites took {:.2} s from the program's start and cost {:.0}.",
        first.seconds, cost
    );
    println!(
        "The longest run took {slowest:.2} s, and the largest used {} MB.",
        largest_kb.map_or("?".into(), |kb| (kb / 1024).to_string())
    );
    Ok(())
}
