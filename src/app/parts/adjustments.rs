//! Changes of weights and tunnels: a row for one, and what some would do.

use crate::app::parts::{EditsPlan, amount};
use crate::app::state::{Action, CanvasRequest, EffectOf, Highlight, Scene};
use crate::app::theme::{self, Palette, icons};
use crate::app::widgets::{self, Field};
use crate::plan::{Adjustment, Aim, Edit, LinkSide, Plan, TuningEdit};
use crate::report::{Cell, changes};
use crate::tuning::{Effect, Rollout, Tuned};
use crate::units::{percent, signed_percent, significant};
use egui::{CursorIcon, Label, Response, RichText, Ui};

/// With the same weight the other way, if weights are to be symmetric.
pub(crate) fn with_twin(plan: &Plan, change: &Adjustment) -> Vec<Adjustment> {
    match change {
        Adjustment::Weight(at, weight) if plan.tuning.spec.symmetric => {
            vec![change.clone(), Adjustment::Weight(at.reversed(), *weight)]
        }
        _ => vec![change.clone()],
    }
}

/// Makes a change of the user's own, which no proposal is to undo.
pub(crate) fn overriding(plan: &Plan, change: &Adjustment) -> Edit {
    let changes = with_twin(plan, change);
    let mut edits = Vec::from_iter(changes.iter().map(Adjustment::rejection));
    if let Adjustment::Tunnel(pair, _) = change {
        // A route would come before the tunnel.
        edits.push(Edit::SetRoutes(vec![(*pair, None)]));
    }
    edits.insert(0, TuningEdit::Adjust(changes).into());
    Edit::Together(edits)
}

/// "the weight A → B" or "the tunnel A → B".
pub(crate) fn name(plan: &Plan, change: &Adjustment) -> String {
    let kind = if matches!(change, Adjustment::Weight(..)) { "weight" } else { "tunnel" };
    format!("the {kind} {}", changes::place(plan, change))
}

/// One step. `buttons` stand at its right.
pub(crate) fn row(
    ui: &mut Ui,
    scene: &mut Scene,
    (rollout, index): (&Rollout, usize),
    aim: Aim,
    buttons: impl FnOnce(&mut Ui, &mut Scene),
) -> Response {
    let plan = scene.plan;
    let palette = Palette::of(ui);
    let step = &rollout.steps[index];
    let title = format!("{}. {}", index + 1, changes::place(plan, &step.change));
    let figure = changes::figure(aim, step.after.of_aim(aim));
    let [before, after] =
        [rollout.figures_after(index), step.after].map(|figures| figures.of_aim(aim).unwrap_or(f64::INFINITY));
    let is_lower = after < before * (1.0 - 1e-9);
    let figure = match step.is_safe {
        true if is_lower => RichText::new(figure).color(palette.good),
        true => RichText::new(figure),
        false => RichText::new(format!("{} {figure}", icons::WARNING)).color(palette.amber),
    };
    let [new, old] = [&step.change, &step.rollback].map(|each| changes::value(plan, each));
    let details = match step.change {
        Adjustment::Weight(..) => [format!("weight {old} → {new}"), format!("{old} → {new}")],
        Adjustment::Tunnel(_, ref via) if via.is_empty() => ["remove the tunnel".into(), new],
        Adjustment::Tunnel(..) => [format!("tunnel {new}"), new],
    };
    widgets::list_row(ui, &title, figure, &details, |ui| buttons(ui, scene)).on_hover_cursor(CursorIcon::PointingHand)
}

/// A field for another weight, or a button for other waypoints. Tells whether the user has taken it up.
pub(crate) fn override_control(ui: &mut Ui, scene: &mut Scene, change: &Adjustment) -> bool {
    let place = changes::place(scene.plan, change);
    match *change {
        Adjustment::Weight(at, weight) => {
            ui.add_space(3.0);
            weight_field(ui, scene, &format!("New weight {place}"), at, weight)
        }
        Adjustment::Tunnel(pair, _) => {
            let button = widgets::icon_button(ui, icons::ROUTE, &format!("Click other waypoints for {place}"));
            if button.clicked() {
                scene.act(Action::Canvas(CanvasRequest::ClickWaypoints(pair)));
            }
            button.clicked()
        }
    }
}

/// For a weight of the user's own, which the figures follow as it is typed. Tells whether it has the keyboard.
pub(crate) fn weight_field(ui: &mut Ui, scene: &mut Scene, name: &str, at: LinkSide, shown: f64) -> bool {
    let plan = scene.plan;
    let field = Field::new(name, significant(shown, 9)).width(50.0).live();
    let has_focus = field.has_focus(ui);
    field.edit(ui, scene, |text| Ok(overriding(plan, &Adjustment::Weight(at, amount(text, shown)?))));
    has_focus
}

/// While the pointer is over it, the canvas shows what `changes` would do, and a tooltip what they would cost.
pub(crate) fn preview(
    response: &Response,
    scene: &mut Scene,
    title: &str,
    changes: Vec<Adjustment>,
    caution: Option<String>,
) {
    if !response.contains_pointer() {
        return;
    }
    let effect = scene.document.studies.effect(EffectOf::PointedAt, scene.plan, &changes);
    let plan = scene.plan;
    response.clone().on_hover_ui(|ui| {
        ui.set_width(250.0);
        ui.label(theme::strong(title));
        if let Some(caution) = caution {
            ui.colored_label(Palette::of(ui).amber, format!("In its turn: {caution}"));
        }
        costs(ui, plan, effect.as_deref());
    });
    scene.light_up(Highlight::Adjustments(changes));
}

/// The figures before and after.
pub(crate) fn costs(ui: &mut Ui, plan: &Plan, effect: Option<&Effect>) {
    let Some(effect) = effect else {
        ui.weak("Working it out…");
        return;
    };
    let palette = Palette::of(ui);
    let line = |ui: &mut Ui, label: &str, [before, after]: [String; 2], is_worse: bool| {
        ui.horizontal(|ui| {
            widgets::padded_label(ui, 92.0, RichText::new(label).weak());
            let colour = if is_worse && before != after { palette.amber } else { palette.text };
            ui.colored_label(
                colour,
                if before == after { format!("stays {before}") } else { format!("{before} → {after}") },
            );
        });
    };
    let note = |ui: &mut Ui, text: String| _ = ui.add(Label::new(theme::caption(text)).wrap());
    widgets::closely(ui, |ui| {
        let peaks = effect.performances.each_ref().map(|each| each.peak());
        line(ui, "Busiest link", peaks.map(percent), peaks[1] > peaks[0]);
        let delays = effect.performances.each_ref().map(|each| each.mean_delay());
        let [before, after] = delays.map(|delay| delay.map_or(f64::INFINITY, |delay| delay.0));
        line(ui, "Mean delay", delays.map(|delay| Cell::Delay(delay).to_string()), after > before);
        if let Some([(_, before), (failure, after)]) = &effect.worst_failures {
            line(ui, "Worst failure", [*before, *after].map(percent), after > before);
            note(ui, format!("if {} fails", failure.name(plan)));
        }
        match effect.most_delayed {
            Some((pair, [before, after])) => {
                line(ui, "Most delayed", [before, after].map(|delay| delay.to_string()), true);
                note(ui, format!("{}, {}", plan.pair_name(pair), signed_percent(after / before - 1.0)));
                note(ui, "Its delay is without queueing.".into());
            }
            None => note(ui, "No demand's path gets longer.".into()),
        }
    });
}

/// Says that routing cannot meet the target, and leads to the lines that would.
pub(crate) fn need_of_capacity(ui: &mut Ui, scene: &mut Scene, tuned: &Tuned) {
    let Some(limit) = changes::limit(scene.plan, tuned).filter(|_| tuned.needs_capacity(scene.plan)) else { return };
    ui.horizontal_wrapped(|ui| {
        ui.label(theme::caption(widgets::unbroken(&limit)).color(Palette::of(ui).amber));
        if ui.link(RichText::new("Buy\u{a0}lines").small()).accessible_name("Buy the lines").clicked() {
            let with_failures =
                super::findings::counting_failures(scene.plan).filter(|_| tuned.worst_failure_bound.is_some());
            scene.act(Action::Several(with_failures.into_iter().chain([Action::Fix(None)]).collect()));
        }
    });
}
