//! `kneepoint timeline`.

use super::error::CommandError;
use super::failures::FailOption;
use super::options::NetworkOptions;
use super::{print, print_json, progress, warn};
use crate::formats::Error;
use crate::import::Opened;
use crate::plan::{Failure, Maintenance, MeasurementEdit, Plan, SiteNames};
use crate::report::{over_time, text};
use crate::timeline::{FailurePeak, GrowthFit, Replay, Timeline, TimelineError, Trend, WorkWindow, WorkWindows};
use crate::units::{parse_span, plural};
use serde_json::{Value, json};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

/// How many channels and windows the readable answer lists.
const LISTED: usize = 10;

#[derive(clap::Args)]
pub(super) struct TimelineCommand {
    /// Any file that `analyze` reads
    file: PathBuf,
    /// Also fail each of these in turn, in every interval
    #[arg(long)]
    fail: Option<FailOption>,
    /// Find the safest windows for taking out this link, counted from 1
    #[arg(long, value_name = "LINK")]
    take_out_link: Vec<usize>,
    /// The same for a site
    #[arg(long, value_name = "SITE")]
    take_out_site: Vec<String>,
    /// How long that work takes, such as 90min [default: 2h]
    #[arg(long, value_name = "SPAN", value_parser = parse_span)]
    duration: Option<i64>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    network: NetworkOptions,
}

struct TimelineAnswer {
    timeline: Timeline,
    failures: Vec<Failure>,
    /// By interval, if there are failures.
    worst: Vec<FailurePeak>,
    windows: Option<WorkWindows>,
    trend: Option<Trend>,
}

impl TimelineCommand {
    pub(super) fn run(&self) -> Result<ExitCode, Error> {
        let Opened { mut plan, mut warnings } = self.network.open(&self.file)?;
        plan.outlook.failing = self.fail.map_or(plan.outlook.failing, Into::into);
        plan.apply(MeasurementEdit::SetMaintenance(self.maintenance(&plan)?).into()).map_err(Error::new)?;
        let started = Instant::now();
        let answer =
            progress::shown(|show| self.answer(&plan, show)).map_err(|cause| Error::new(cause).in_file(&self.file))?;
        let solve_s = started.elapsed().as_secs_f64();

        let unrouted = answer.timeline.intervals.iter().filter(|interval| interval.unrouted.0 > 0.0).count();
        if unrouted > 0 {
            warnings.push(format!("In {} some traffic has no path.", plural(unrouted, "interval")));
        }
        warn(&warnings);
        if self.json {
            let mut fields = answer.fields(&plan);
            fields["solve_s"] = json!(solve_s);
            fields["warnings"] = json!(warnings);
            print_json(&fields)?;
        } else {
            print(|out| write!(out, "{}", answer.text(&plan)))?;
        }
        Ok(ExitCode::SUCCESS)
    }

    /// The plan's own, unless the options take something out.
    fn maintenance(&self, plan: &Plan) -> Result<Maintenance, Error> {
        let mut work = plan.measurements.maintenance.clone();
        if !self.take_out_link.is_empty() || !self.take_out_site.is_empty() {
            let link = |&number: &usize| {
                plan.link_numbered(number)
                    .map(|(id, _)| id)
                    .ok_or(CommandError::NoLink { number, links: plan.links.len() })
            };
            let names = SiteNames::of(plan);
            work.links = self.take_out_link.iter().map(link).collect::<Result<_, _>>().map_err(Error::new)?;
            work.sites =
                self.take_out_site.iter().map(|name| names.find(name)).collect::<Result<_, _>>().map_err(Error::new)?;
        }
        work.seconds = self.duration.unwrap_or(work.seconds);
        work.with_failure |= self.fail.is_some();
        Ok(work)
    }

    fn answer(&self, plan: &Plan, progress: &(dyn Fn(f64) + Sync)) -> Result<TimelineAnswer, TimelineError> {
        let never = &|| false;
        let choices = [self.network.choice(plan), self.network.choice_after_failure(plan)];
        let timeline = Timeline::of(plan, choices[0], never, progress)?;
        let failures = self.fail.map(|fail| plan.failures(fail.into())).unwrap_or_default();
        let worst = Replay::of(plan, choices[1], never)?.worst_of(&failures, progress)?;
        let windows = plan
            .measurements
            .maintenance
            .outage()
            .map(|_| WorkWindows::of(plan, choices, never, progress))
            .transpose()?;
        Ok(TimelineAnswer { trend: Trend::of(&timeline.series).ok(), timeline, failures, worst, windows })
    }
}

impl TimelineAnswer {
    fn text(&self, plan: &Plan) -> String {
        let Self { timeline, .. } = self;
        let mut lines =
            vec![("Series", over_time::extent(plan, timeline)), ("Busiest", over_time::busiest(plan, timeline))];
        lines.extend(
            over_time::worst_failure(plan, timeline, &self.failures, &self.worst).map(|worst| ("Failure", worst)),
        );
        if let Some(trend) = &self.trend {
            lines.push(("Growth", over_time::growth(trend.overall)));
            lines.extend(
                trend
                    .apart
                    .iter()
                    .map(|(site, fit)| ("", format!("at {}: {}", plan.site_name(*site), over_time::growth(*fit)))),
            );
        }
        let mut text =
            format!("{}\n{}", text::labelled(plan, &lines), over_time::channels(plan, timeline).text(LISTED));
        if let Some(windows) = &self.windows {
            text += &format!(
                "\n{}\n{}",
                over_time::verdict_on_work(plan, windows),
                over_time::windows(plan, windows).text(LISTED)
            );
        }
        text
    }

    fn fields(&self, plan: &Plan) -> Value {
        let Self { timeline, .. } = self;
        let channel = |channel| {
            let ends = timeline.network.ends(channel);
            let statistics = timeline.statistics[channel];
            json!({
                "from": plan.site_name(ends.from),
                "to": plan.site_name(ends.to),
                "mean_utilization": statistics.mean,
                "p95_utilization": statistics.p95,
                "peak_utilization": statistics.peak,
                "share_above_target": statistics.time_above,
            })
        };
        json!({
            "intervals": (0..timeline.intervals.len()).map(|place| self.interval(plan, place)).collect::<Vec<_>>(),
            "channels": timeline.network.graph.channels().map(channel).collect::<Vec<_>>(),
            "busiest": timeline.busiest().time.to_string(),
            "step_s": timeline.series.step(),
            "estimated": plan.measurements.series_is_estimated,
            "windows": self.windows.as_ref().map(|found| found.safest.iter().map(window).collect::<Vec<_>>()),
            "growth": self.trend.as_ref().map(|trend| growth(plan, trend)),
        })
    }

    fn interval(&self, plan: &Plan, place: usize) -> Value {
        let interval = &self.timeline.intervals[place];
        let mut fields = json!({
            "time": interval.time.to_string(),
            "offered_bps": interval.offered.0,
            "unrouted_bps": interval.unrouted.0,
            "peak_utilization": interval.peak,
            "mean_delay_s": interval.delay.map(|delay| delay.0),
        });
        if let Some(worst) = self.worst.get(place) {
            fields["worst_failure_peak"] = json!(worst.utilization);
            fields["worst_failure"] = json!(self.failures[worst.failure].name(plan));
        }
        fields
    }
}

fn window(window: &WorkWindow) -> Value {
    json!({
        "window": window.name(),
        "start_in_week_s": window.start,
        "peak_utilization": window.peak,
        "worst_failure_peak": window.worst_failure.map(|worst| worst.utilization),
        "unrouted_bps": window.cut_off.0,
        "worst_at": window.worst_at.to_string(),
    })
}

fn growth(plan: &Plan, trend: &Trend) -> Value {
    let fit = |fit: &GrowthFit| json!({ "yearly": fit.yearly, "low": fit.range[0], "high": fit.range[1] });
    let mut fields = fit(&trend.overall);
    fields["sites"] =
        Value::Object(trend.apart.iter().map(|(site, own)| (plan.site_name(*site).to_owned(), fit(own))).collect());
    fields
}
