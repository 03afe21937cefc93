//! The cheapest set of lines that together have a given capacity.
//!
//! This is an unbounded knapsack. Capacities are real numbers, which rules out a table over them, so it is solved by
//! branch and bound: as many as will do of the line that is cheapest per bit, then one fewer and the rest from the
//! other lines, and so on. The greedy bundle comes first, so there is an answer however early the search ends.

/// Enough for a real tariff, and few enough that a contrived one cannot stall the pricing of a link.
const MOST_BRANCHES: u32 = 20_000;

/// A line on offer, priced for one length of link.
#[derive(Clone, Copy, Debug)]
pub(super) struct PricedLine {
    pub(super) capacity: f64,
    pub(super) cost: f64,
}

/// The cost of the cheapest bundle with the capacity `needed`, or `known` if that is less.
pub(super) fn cheapest_bundle(mut lines: Vec<PricedLine>, needed: f64, known: f64) -> f64 {
    BundleSearch::run(&mut lines, needed, known).best
}

/// The lines of the cheapest bundle, each with its number.
pub(super) fn cheapest_counts(lines: &[PricedLine], needed: f64) -> Vec<(PricedLine, f64)> {
    let mut lines = lines.to_vec();
    let counts = BundleSearch::run(&mut lines, needed, f64::INFINITY).best_counts;
    lines.into_iter().zip(counts).collect()
}

struct BundleSearch {
    best: f64,
    /// By line, as is the next. Those of which there are none may be missing at the end.
    best_counts: Vec<f64>,
    counts: Vec<f64>,
    branches_left: u32,
}

impl BundleSearch {
    /// It sorts the `lines`.
    fn run(lines: &mut [PricedLine], needed: f64, known: f64) -> Self {
        let per_bit = |line: &PricedLine| line.cost / line.capacity;
        lines.sort_by(|a, b| per_bit(a).total_cmp(&per_bit(b)).then(b.capacity.total_cmp(&a.capacity)));
        let mut search =
            Self { best: known, best_counts: Vec::new(), counts: Vec::new(), branches_left: MOST_BRANCHES };
        search.fill(lines, needed, 0.0);
        search
    }

    /// Tries to find the capacity `needed` among `lines`, which are the cheapest per bit first.
    fn fill(&mut self, lines: &[PricedLine], needed: f64, spent: f64) {
        let Some((line, dearer)) = lines.split_first() else { return };
        let mut taken = (needed / line.capacity).ceil();
        if spent + taken * line.cost < self.best {
            self.best = spent + taken * line.cost;
            self.best_counts.clone_from(&self.counts);
            self.best_counts.push(taken);
        }
        let Some(next) = dearer.first() else { return };
        while taken >= 1.0 && self.branches_left > 0 {
            taken -= 1.0;
            self.branches_left -= 1;
            let left = needed - taken * line.capacity;
            let spent = spent + taken * line.cost;
            // What is left costs at least the next line's price per bit, and taking fewer only raises this bound.
            if spent + left * next.cost / next.capacity >= self.best {
                return;
            }
            self.counts.push(taken);
            self.fill(dearer, left, spent);
            self.counts.pop();
        }
    }
}
