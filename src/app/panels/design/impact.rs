//! What accepting a design would do to the failures and to the routing. What gets worse is in amber.

use crate::app::theme::Palette;
use crate::app::widgets::{reading, unbroken};
use crate::design::{DesignImpact, Robustness};
use crate::units::{count, percent, plural};
use egui::{RichText, Ui};

pub(super) fn show(ui: &mut Ui, impact: &DesignImpact) {
    let palette = Palette::of(ui);
    let mut line = |label, help: &str, text: String, is_worse: bool| {
        reading(
            ui,
            label,
            help,
            RichText::new(unbroken(&text)).color(if is_worse { palette.amber } else { palette.text }),
        );
    };
    let change = |[before, after]: [String; 2]| {
        if before == after { format!("{after}, as now") } else { format!("{before} → {after}") }
    };
    let [before, after] = impact.failures;

    let worst = impact.failures.map(|failures| failures.worst.map_or("—".into(), percent));
    line(
        "Worst failure",
        "The busiest link after any one failure",
        change(worst),
        after.worst > before.worst && after.overloading > 0,
    );
    let failures = |number: fn(&Robustness) -> usize| match impact.failures.each_ref().map(number) {
        [0, 0] => "never, as now".to_owned(),
        [before, after] if before == after => format!("in {}, as now", plural(after, "failure")),
        [before, after] => format!("in {} → {}", count(before), plural(after, "failure")),
    };
    line(
        "Overloaded",
        "The failures that overload a link",
        failures(|each| each.overloading),
        after.overloading > before.overloading,
    );
    let most = if after.cutting > 0 { format!(", up to {}", after.most_cut_off) } else { String::new() };
    line(
        "Cut off",
        "The failures that leave traffic without a path",
        failures(|each| each.cutting) + &most,
        after.cutting > before.cutting,
    );

    let [old, new] = impact.policies;
    line("Routing", "", change(impact.policies.map(|policy| policy.name().to_owned())), old != new);
    let some = |number: usize, noun, what: &str| (number > 0).then(|| format!("{} {what}", plural(number, noun)));
    let routes = [
        some(impact.routes_dropped, "route", "dropped"),
        some(impact.tunnels_idle, "tunnel", "no longer used"),
        some(impact.routes_written, "route", "set"),
        some(impact.weights_changed, "weight", "changed"),
    ];
    let routes: Vec<String> = routes.into_iter().flatten().collect();
    let text = if routes.is_empty() { "none dropped".into() } else { routes.join(", ") };
    line("Routes", "Accepted routes, tunnels and weights", text, impact.routes_dropped + impact.tunnels_idle > 0);
}
