//! Results as tables.

use super::text;
use crate::analysis::Performance;
use crate::charts::{Chart, Stroke};
use crate::formats::tables::Sheet;
use crate::plan::Plan;
use crate::routing::Path;
use crate::units::{Time, plain};

/// More than any figure is good for, and few enough to hide the rounding of sums.
const DIGITS: usize = 10;

/// The routes in force, one path a row. `links` numbers the links as the plan lists them, which tells parallel ones
/// apart.
pub(crate) fn routes(plan: &Plan, performance: &Performance, delimiter: char) -> String {
    let mut sheet = Sheet::new(delimiter);
    sheet.row(["from", "to", "share", "rate_bps", "delay_s", "chosen_by", "path", "links"]);
    for (pair, rate) in plan.traffic.iter() {
        let from = plan.site_name(pair.from);
        let to = plan.site_name(pair.to);
        let rate = rate.0 * plan.load;
        let chosen_by = match plan.routes.get(&pair).filter(|_| performance.is_fixed(pair)) {
            Some(route) if route.pinned => "pinned",
            Some(_) => "accepted",
            None if performance.is_tunnelled(pair) => "tunnel",
            None => performance.choice.policy.name(),
        };
        let paths = performance.paths(pair);
        if paths.is_empty() {
            sheet.row([from, to, "", &plain(rate, DIGITS), "", "no path", "", ""]);
        }
        for path in paths {
            let whole = Path { share: 1.0, ..path.clone() };
            let delay = performance.delay_along(&[whole]).and_then(|delay| delay.total());
            let links: Vec<String> = path.channels.iter().map(|channel| (channel.link() + 1).to_string()).collect();
            let [share, rate] = [path.share, path.share * rate].map(|number| plain(number, DIGITS));
            let delay = delay.map(|delay| plain(delay.0, DIGITS)).unwrap_or_default();
            sheet.row([
                from,
                to,
                &share,
                &rate,
                &delay,
                chosen_by,
                &text::path(plan, performance, &path, " > "),
                &links.join(" "),
            ]);
        }
    }
    sheet.finish()
}

/// A chart's points, also those beyond its axes.
pub(crate) fn chart(chart: &Chart) -> String {
    let mut sheet = Sheet::new(',');
    sheet.row(["series", &chart.x.title, &chart.y.title]);
    for series in chart.series.iter().filter(|series| series.stroke != Stroke::Note) {
        for [x, y] in &series.points {
            let x = chart.x.zone.map_or_else(|| plain(*x, DIGITS), |_| Time(*x as i64).to_string());
            sheet.row([&*series.name, &x, &plain(*y, DIGITS)]);
        }
    }
    sheet.finish()
}
