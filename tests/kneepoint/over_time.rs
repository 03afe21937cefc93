//! `kneepoint timeline` and `kneepoint estimate`. On Abilene they are held against a routing that shares nothing with
//! the program's. With `--nocapture` the estimate's test prints its errors.

use crate::public_data::data;
use crate::{Folder, analyze, answer, assert_close, run};
use rand::{RngExt, SeedableRng, rngs::StdRng};
use serde_json::{Value, json};
use std::collections::{BTreeSet, HashMap};
use std::fmt::Write;

const WEEK: &str = "saved_networks/week.ron";
const LINE: &str = "from,to,capacity_bps\nA,B,1e7\nB,C,1e7\n";

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn highest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

#[test]
fn the_commands_agree_on_an_interval_of_the_example() {
    let timeline = answer("timeline", WEEK, &["--fail", "links", "--take-out-link", "7", "--duration", "3h"]);
    let interval = &timeline["intervals"][100];
    let at = ["--at", interval["time"].as_str().unwrap()];
    for field in ["peak_utilization", "mean_delay_s", "offered_bps"] {
        assert_close(&analyze(WEEK, &at)[field], interval[field].as_f64().unwrap(), 1e-9);
    }
    let worst = &answer("failures", WEEK, &at)["cases"][0]["peak_utilization"];
    assert_close(worst, interval["worst_failure_peak"].as_f64().unwrap(), 1e-9);
    assert_eq!(analyze(WEEK, &[])["time"], timeline["busiest"]);
    assert!(!list(&timeline["windows"]).is_empty());

    let in_the_gap = run(&["analyze", WEEK, "--at", "2026-06-05 11:00"]);
    assert!(!in_the_gap.status.success() && String::from_utf8_lossy(&in_the_gap.stderr).contains("09:30"));

    let folder = Folder::new();
    let tuned = folder.path("tuned.ron");
    let found = answer("tune", WEEK, &["--all-intervals", "--time-limit", "0.5", "-o", &tuned]);
    let after = answer("timeline", &tuned, &[]);
    let peak = highest(list(&after["intervals"]).iter().map(|interval| interval["peak_utilization"].as_f64().unwrap()));
    assert_close(&found["peak_utilization"], peak, 1e-9);
}

/// Three counters and one known demand leave no freedom.
#[test]
fn an_estimate_keeps_known_demands_and_is_labelled_where_it_is_used() {
    let folder = Folder::new();
    let links = folder.file("links.csv", LINE);
    let counters = folder.file("counters.csv", "from,to,rate_bps\nA,B,5e6\nB,C,4e6\nB,A,0\nC,B,0\n");
    let known = folder.file("known.csv", "from,to,rate_bps\nA,C,3e6\n");
    for output in ["estimate.ron", "estimate.csv"].map(|name| folder.path(name)) {
        let found = answer("estimate", &links, &["--counters", &counters, "--known", &known, "-o", &output]);
        assert_eq!(list(&found["demands"]).len(), 3);
        for (demand, expected) in list(&found["demands"]).iter().zip([2e6, 3e6, 1e6]) {
            assert_close(&demand["rate_bps"], expected, 1e-3);
        }
        assert!(found["suspects"] == json!([]) && found["warnings"].to_string().contains("much weaker"));
    }
    assert_close(&analyze(&links, &["--traffic", &folder.path("estimate.csv")])["peak_utilization"], 0.5, 1e-3);
    assert!(analyze(&folder.path("estimate.ron"), &[])["warnings"].to_string().contains("estimated"));
    for command in ["estimate", "timeline"] {
        assert_eq!(run(&[command, &links]).status.code(), Some(2));
    }
}

type Ends = [String; 2];

struct Abilene {
    /// With their weights and capacities. Each link's two directions follow one another.
    channels: Vec<(Ends, f64, f64)>,
    pairs: Vec<Ends>,
    /// Each with its time.
    matrices: Vec<(String, Vec<f64>)>,
}

/// By demand, the channels that carry it with their shares.
type Shares = Vec<Vec<(usize, f64)>>;

fn rows(file: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(data(file)).unwrap();
    text.lines().map(|line| line.split(',').map(str::to_owned).collect()).collect()
}

impl Abilene {
    fn read() -> Self {
        let links = rows("abilene/links.csv");
        let column = |title: &str| links[0].iter().position(|found| found.starts_with(title)).unwrap();
        let both_ways = |row: &Vec<String>| {
            let [weight, capacity] = ["weight", "capacity"].map(|title| row[column(title)].parse().unwrap());
            [[0, 1], [1, 0]].map(|ends| (ends.map(|end| row[end].clone()), weight, capacity))
        };
        let week = rows("abilene/week.csv");
        let pair = |title: &String| {
            let (from, to) = title.trim_end_matches(" (b/s)").split_once('>').unwrap();
            [from, to].map(str::to_owned)
        };
        let matrix = |row: &Vec<String>| (row[0].clone(), row[1..].iter().map(|rate| rate.parse().unwrap()).collect());
        Self {
            channels: links[1..].iter().flat_map(both_ways).collect(),
            pairs: week[0][1..].iter().map(pair).collect(),
            matrices: week[1..].iter().map(matrix).collect(),
        }
    }

    fn shares(&self, failed: Option<usize>) -> Shares {
        let up: Vec<_> = self.channels.iter().enumerate().filter(|(channel, _)| Some(channel / 2) != failed).collect();
        let of_pair = |[from, to]: &Ends| {
            let mut distance = HashMap::from([(to, 0.0)]);
            for (_, ([tail, head], weight, _)) in up.iter().cycle().take(12 * up.len()) {
                if let Some(onward) = distance.get(head).map(|rest| rest + weight) {
                    distance.insert(tail, distance.get(tail).map_or(onward, |known| onward.min(*known)));
                }
            }
            let mut shares = Vec::new();
            let mut under_way = Vec::from_iter(distance.contains_key(from).then_some((from, 1.0)));
            while let Some((at, share)) = under_way.pop() {
                let hops = up
                    .iter()
                    .filter(|(_, ([tail, head], weight, _))| tail == at && distance[head] + weight == distance[at]);
                let each = share / hops.clone().count() as f64;
                for (channel, ([_, head], ..)) in hops {
                    shares.push((*channel, each));
                    under_way.push((head, each));
                }
            }
            shares
        };
        self.pairs.iter().map(of_pair).collect()
    }

    fn after_each_failure(&self) -> Vec<Shares> {
        (0..self.channels.len() / 2).map(|link| self.shares(Some(link))).collect()
    }

    fn loads(&self, shares: &Shares, matrix: &[f64]) -> Vec<f64> {
        let mut loads = vec![0.0; self.channels.len()];
        for (shares, rate) in shares.iter().zip(matrix) {
            for (channel, share) in shares {
                loads[*channel] += share * rate;
            }
        }
        loads
    }

    fn worst_loads(&self, failures: &[Shares], matrix: &[f64]) -> Vec<f64> {
        let loads: Vec<Vec<f64>> = failures.iter().map(|shares| self.loads(shares, matrix)).collect();
        (0..self.channels.len()).map(|channel| highest(loads.iter().map(|loads| loads[channel]))).collect()
    }

    fn peak(&self, loads: &[f64]) -> f64 {
        highest(loads.iter().zip(&self.channels).map(|(load, (.., capacity))| load / capacity))
    }

    /// The links' counters, and then the sites'.
    fn counters(&self, intact: &Shares, matrix: &[f64]) -> Vec<(Ends, f64)> {
        let ends = self.channels.iter().map(|(ends, ..)| ends.clone());
        let mut counters: Vec<(Ends, f64)> = ends.zip(self.loads(intact, matrix)).collect();
        for site in self.pairs.iter().flatten().collect::<BTreeSet<_>>() {
            for (end, ends) in [(0, [String::new(), site.clone()]), (1, [site.clone(), String::new()])] {
                let rates = self.pairs.iter().zip(matrix).filter(|(pair, _)| pair[end] == *site);
                counters.push((ends, rates.map(|(_, rate)| rate).sum()));
            }
        }
        counters
    }

    /// Of the demands and of the worst loads after a failure, each as the sum of the errors over the sum of the truth.
    /// `spoil` gives what a counter reads, if anything.
    fn errors(&self, hours: &[(String, Vec<f64>)], mut spoil: impl FnMut(&Ends, f64) -> Option<f64>) -> [f64; 2] {
        let intact = self.shares(None);
        let mut table = "time,from,to,rate_bps\n".to_owned();
        for (time, matrix) in hours {
            for (ends, rate) in self.counters(&intact, matrix) {
                if let Some(rate) = spoil(&ends, rate) {
                    writeln!(table, "{time},{},{rate}", ends.join(",")).unwrap();
                }
            }
        }
        let folder = Folder::new();
        let found =
            answer("estimate", &data("abilene/links.csv"), &["--counters", &folder.file("counters.csv", &table)]);
        let key = |demand| ["time", "from", "to"].map(|field| Value::as_str(Value::get(demand, field)?));
        let rates: HashMap<_, _> =
            list(&found["demands"]).iter().map(|demand| (key(demand), &demand["rate_bps"])).collect();

        let failures = self.after_each_failure();
        let mut sums = [[0.0; 2]; 2];
        for (time, truth) in hours {
            let rate = |[from, to]: &Ends| rates.get(&[time, from, to].map(|text| Some(text.as_str())))?.as_f64();
            let estimate: Vec<f64> = self.pairs.iter().map(|pair| rate(pair).unwrap_or(0.0)).collect();
            let worst = [&estimate, truth].map(|matrix| self.worst_loads(&failures, matrix));
            for ([off, all], [found, truth]) in sums.iter_mut().zip([[&estimate, truth], worst.each_ref()]) {
                *off += found.iter().zip(truth).map(|(found, truth)| (found - truth).abs()).sum::<f64>();
                *all += truth.iter().sum::<f64>();
            }
        }
        sums.map(|[off, all]| off / all)
    }
}

#[test]
#[ignore = "needs the public networks"]
fn abilenes_week_has_the_figures_of_each_interval_routed_alone() {
    let abilene = Abilene::read();
    let (intact, failures) = (abilene.shares(None), abilene.after_each_failure());
    let found =
        answer("timeline", &data("abilene/links.csv"), &["--traffic", &data("abilene/week.csv"), "--fail", "links"]);
    let intervals = list(&found["intervals"]);
    assert_eq!(intervals.len(), abilene.matrices.len());
    for (found, (_, matrix)) in intervals.iter().zip(&abilene.matrices) {
        assert_close(&found["offered_bps"], matrix.iter().sum(), 1e-9);
        assert_close(&found["peak_utilization"], abilene.peak(&abilene.loads(&intact, matrix)), 1e-9);
        assert_close(&found["worst_failure_peak"], abilene.peak(&abilene.worst_loads(&failures, matrix)), 1e-9);
    }
    let most = |field: &str| json!(highest(intervals.iter().map(|interval| interval[field].as_f64().unwrap())));
    assert_eq!(found["busiest"], "2004-03-02T01:35:00Z");
    assert_close(&most("peak_utilization"), 0.3209, 2e-4);
    assert_close(&most("worst_failure_peak"), 1.135, 5e-4);
}

#[test]
#[ignore = "needs the public networks"]
fn abilenes_traffic_is_estimated_from_its_hourly_counters() {
    let abilene = Abilene::read();
    let mean = |hour: &[(String, Vec<f64>)]| {
        let rate = |demand: usize| hour.iter().map(|(_, matrix)| matrix[demand]).sum::<f64>() / hour.len() as f64;
        (hour[0].0.clone(), (0..abilene.pairs.len()).map(rate).collect())
    };
    let means: Vec<_> = abilene.matrices.chunks(12).map(mean).collect();
    let on_the_hour: Vec<_> = abilene.matrices.iter().step_by(12).cloned().collect();
    let random = &mut StdRng::seed_from_u64(2004);
    // Twelve uniform numbers add up to about a normal one.
    let normal = |random: &mut StdRng| (0..12).map(|_| random.random::<f64>()).sum::<f64>() - 6.0;
    let exact = |_: &Ends, rate| Some(rate);
    let cases = [
        ("exact, hourly means", abilene.errors(&means, exact)),
        ("exact, one sample an hour", abilene.errors(&on_the_hour, exact)),
        ("2 % of noise", abilene.errors(&means, |_, rate| Some(rate * (1.0 + 0.02 * normal(random))))),
        ("a fifth missing", abilene.errors(&means, |_, rate| random.random_bool(0.8).then_some(rate))),
        ("no totals", abilene.errors(&means, |ends, rate| (!ends.contains(&String::new())).then_some(rate))),
    ];
    for (name, [demands, worst_loads]) in cases {
        println!("{name}: demands {:.1} %, worst loads {:.2} %", 100.0 * demands, 100.0 * worst_loads);
    }
    for (name, [demands, worst_loads]) in &cases[..2] {
        assert!(*demands <= 0.265 && *worst_loads <= 0.02, "{name}: {demands} and {worst_loads}");
    }
}
