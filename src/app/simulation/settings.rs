//! What is simulated. Only the settings that count under the present choices show.

use crate::app::widgets::{Form, number, optional};
use crate::app::{Scene, theme};
use crate::plan::{Control, Edit, Procedure};
use crate::units::{grouped, whole};
use egui::{CollapsingHeader, Ui};

fn large_count(text: &str) -> Result<u64, String> {
    let count = Some(number(text)?).filter(|it| it.fract() == 0.0 && (0.0..9e15).contains(it));
    count.map(|it| it as u64).ok_or("it must be a whole number".into())
}

pub(super) fn show(ui: &mut Ui, scene: &mut Scene) {
    let (plan, own) = (scene.plan, scene.plan.experiment);
    let mut form = Form { ui, scene, value: own, edit: &Edit::SetExperiment };
    form.text(
        "Packets",
        "About how many are measured, after the warm-up",
        [&grouped(&own.packets.to_string()), ""],
        |it, text| large_count(text).map(|packets| it.packets = packets),
    );
    form.tick("Redraw lengths", "A packet gets a new length at each site, as the formulas assume", |it| {
        &mut it.redraw_lengths
    });

    let help = "Fixed follows the plan's routes. Synchronous and asynchronous are the ARPANET's distance vectors. Link state floods each line's delay.";
    form.choice("Procedure", help, |it| &mut it.procedure, Procedure::ALL.map(|it| (it, it.name())));
    if own.procedure != Procedure::Fixed {
        form.quantity(
            "Update period",
            "Under asynchronous updating, a site looks for changes ten times as often",
            |it| &mut it.period,
        );
    }
    if matches!(own.procedure, Procedure::Asynchronous | Procedure::LinkState) {
        form.share("Threshold", "The change in a delay that is worth an update", |it| &mut it.threshold);
    }
    if own.procedure.is_distance_vector() {
        form.tick("Suppress loops", "No packet returns to the site that it just came from", |it| {
            &mut it.suppress_loops
        });
    }

    form.choice(
        "Flow control",
        "How traffic is throttled where it enters",
        |it| &mut it.control,
        Control::ALL.map(|it| (it, it.name())),
    );
    if own.control != Control::Free {
        form.count(
            "Window",
            "In packets: a demand's window, tokens, batch or burst. For isarithmic control, the tokens for each site.",
            |it| &mut it.window,
        );
    }
    if matches!(own.control, Control::Rate | Control::Batch) {
        form.share("Admitted", "As a share of the traffic that saturates the network", |it| &mut it.admitted);
    }
    form.text(
        "Line buffer",
        "The data packets that a line holds, with the one being sent",
        [&own.buffer.map(|it| it.to_string()).unwrap_or_default(), "unlimited"],
        |it, text| optional(text, |text| whole("the buffer", number(text)?)).map(|buffer| it.buffer = buffer),
    );

    CollapsingHeader::new(theme::strong("Loss, failure and seed")).show_unindented(ui, |ui| {
        let mut form = Form { ui, scene, value: own, edit: &Edit::SetExperiment };
        form.count("Retries", "How often the source sends a lost packet again", |it| &mut it.retries);
        let links = plan.links.iter().map(|(id, link)| (Some(*id), plan.link_name(link)));
        form.choice(
            "Fails halfway",
            "A link that goes down during the run",
            |it| &mut it.failing,
            [(None, "No link".to_owned())].into_iter().chain(links),
        );
        form.text("Seed", "The same seed gives the same run", [&own.seed.to_string(), ""], |it, text| {
            large_count(text).map(|seed| it.seed = seed)
        });
    });
}
