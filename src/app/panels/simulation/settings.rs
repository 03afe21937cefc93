//! What is simulated. Only the settings that count under the present choices show.

use crate::app::parts::{Form, number, optional, or_blank, whole_number};
use crate::app::state::{EntryError, Scene};
use crate::app::theme;
use crate::charts::words;
use crate::plan::{Control, Edit, Experiment, Procedure};
use crate::units::grouped;
use egui::{CollapsingHeader, Ui};

fn large_count(text: &str) -> Result<u64, EntryError> {
    // Beyond this, a float no longer holds every whole number.
    const LARGEST: f64 = 9e15;
    let count = number(text)?;
    if count.fract() == 0.0 && (0.0..LARGEST).contains(&count) { Ok(count as u64) } else { Err(EntryError::NotWhole) }
}

pub(super) fn show(ui: &mut Ui, scene: &mut Scene) {
    let own = scene.plan.experiment;
    let mut form = Form { ui, scene, value: own, edit: &Edit::SetExperiment };
    let help = "About how many are measured, after the warm-up";
    form.text("Packets", help, |run| &mut run.packets, [&grouped(&own.packets.to_string()), ""], large_count);
    let help = "Kleinrock's independence assumption, on which the formulas rest. A real packet keeps its length.";
    form.tick("New packet length at each hop", help, |run| &mut run.redraw_lengths);
    routing(&mut form);
    flow_control(&mut form);
    CollapsingHeader::new(theme::strong("Loss, failure and seed"))
        .show_unindented(ui, |ui| rarer(&mut Form { ui, scene, value: own, edit: &Edit::SetExperiment }));
}

fn routing(form: &mut Form<Experiment>) {
    let procedure = form.value.procedure;
    form.method(
        "Procedure",
        "How sites choose the next hop",
        |run| &mut run.procedure,
        &Procedure::ALL,
        words::procedure,
    );
    if procedure != Procedure::Fixed {
        let help = "With triggered updates, a site looks for changes ten times as often";
        form.quantity("Update period", help, |run| &mut run.period);
    }
    if matches!(procedure, Procedure::Asynchronous | Procedure::LinkState) {
        form.share("Threshold", "The change in a delay that is worth an update", |run| &mut run.threshold);
    }
    if procedure.is_distance_vector() {
        form.tick("Suppress loops", "No packet returns to the site that it just came from", |run| {
            &mut run.suppress_loops
        });
    }
}

fn flow_control(form: &mut Form<Experiment>) {
    let Experiment { control, buffer, .. } = form.value;
    let help = "How traffic is throttled where it enters";
    form.method("Flow control", help, |run| &mut run.control, &Control::ALL, words::flow_control);
    if control != Control::Free {
        let help = "In packets: a demand's window, tokens, batch or burst. With shared tokens, those for each site.";
        form.count("Window", help, |run| &mut run.window);
    }
    if matches!(control, Control::Rate | Control::Batch) {
        form.share("Admitted", "As a share of the traffic that saturates the network", |run| &mut run.admitted);
    }
    let help = "The data packets that a line holds, with the one being sent";
    let read = |text: &str| optional(text, |text| whole_number("the buffer", text));
    form.text("Line buffer", help, |run| &mut run.buffer, [&or_blank(buffer), "unlimited"], read);
}

fn rarer(form: &mut Form<Experiment>) {
    let plan = form.scene.plan;
    form.count("Retries", "How often the source sends a lost packet again", |run| &mut run.retries);
    let links = plan.links.iter().map(|(id, link)| (Some(*id), plan.link_name(link)));
    let options = [(None, "No link".to_owned())].into_iter().chain(links);
    form.choice("Fails halfway", "A link that goes down during the run", |run| &mut run.failing, options);
    let seed = form.value.seed.to_string();
    form.text("Seed", "The same seed gives the same run", |run| &mut run.seed, [&seed, ""], large_count);
}
