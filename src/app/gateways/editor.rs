//! The tables in which LANs are edited: times, buffers and splits.

use crate::app::widgets::{self, Field, number, optional, quantity};
use crate::app::{Scene, icons, theme};
use crate::gateway::{Role, Subnet};
use crate::plan::{Buffers, Edit, Lan, SiteId, Split};
use crate::units::{Seconds, parse_share, percent, whole};
use egui::{Checkbox, Grid, Label, RichText, Ui};

/// One LAN's line of a table.
struct Line<'a> {
    site: SiteId,
    name: &'a str,
    lan: &'a Lan,
    /// As the solver last worked it out.
    solved: Option<&'a Subnet>,
}

impl Line<'_> {
    fn field(
        &self,
        ui: &mut Ui,
        scene: &mut Scene,
        title: &str,
        [value, hint]: [&str; 2],
        set: impl Fn(&mut Lan, &str) -> Result<(), String>,
    ) {
        let width = if title == "Hosts" { 54.0 } else { 82.0 };
        Field::new(&format!("{title} at {}", self.name), value).hint(hint).width(width).edit(ui, scene, |text| {
            let mut lan = self.lan.clone();
            set(&mut lan, text).map(|()| Edit::SetLan(self.site, Some(lan)))
        });
    }
}

/// Each column has a title and a tooltip.
fn table(ui: &mut Ui, scene: &mut Scene, columns: &[(&str, &str)], row: impl Fn(&mut Ui, &mut Scene, &Line)) {
    let (plan, study) = (scene.plan, scene.results.gateway.get());
    Grid::new(columns[0].0).spacing([11.0, 4.0]).min_col_width(20.0).show(ui, |ui| {
        for (title, help) in [("LAN at", "The site")].iter().chain(columns) {
            ui.label(theme::strong(*title).size(12.0).weak()).on_hover_text(*help);
        }
        ui.end_row();
        for (site, lan) in plan.lans.iter() {
            let solved = study.and_then(|study| study.network().lans.iter().find(|it| it.site == *site));
            let line = Line { site: *site, name: plan.site_name(*site), lan, solved };
            ui.scope(|ui| {
                ui.set_width(90.0);
                ui.add(Label::new(line.name).truncate());
            });
            row(ui, scene, &line);
            ui.end_row();
        }
    });
}

pub(super) fn lans(ui: &mut Ui, scene: &mut Scene) {
    const COLUMNS: [(&str, &str); 7] = [
        ("Hosts", "Alike, on one shared channel"),
        ("Remote share", "The part of the channel's packets that leave by the gateway"),
        ("Host time", "A host's mean time for one packet"),
        ("Channel time", "The shared channel's mean time for one packet"),
        ("Gateway in", "The gateway's mean time for a packet that comes in"),
        ("Gateway out", "The gateway's mean time for a packet that goes out"),
        ("As links", "The gateway is as fast as all the site's links together"),
    ];
    type Time = fn(&mut Lan) -> &mut Seconds;
    const TIMES: [(Time, Option<Role>); 4] = [
        (|lan| &mut lan.host_time, None),
        (|lan| &mut lan.channel_time, None),
        (|lan| &mut lan.gateway_in_time, Some(Role::In)),
        (|lan| &mut lan.gateway_out_time, Some(Role::Out)),
    ];
    table(ui, scene, &COLUMNS, |ui, scene, line| {
        let mut lan = line.lan.clone();
        line.field(ui, scene, COLUMNS[0].0, [&lan.hosts.to_string(), ""], |lan, text| {
            whole("the hosts", number(text)?).map(|hosts| lan.hosts = hosts)
        });
        line.field(ui, scene, COLUMNS[1].0, [&percent(lan.remote_share), ""], |lan, text| {
            parse_share(text, true).map(|share| lan.remote_share = share)
        });
        for ((title, _), (time, gateway)) in COLUMNS[2..].iter().zip(TIMES) {
            let now = *time(&mut lan);
            match gateway.zip(line.solved).filter(|_| lan.follows_links) {
                Some((role, solved)) => _ = ui.label(RichText::new(Seconds(solved.time[role]).to_string()).weak()),
                None => line.field(ui, scene, title, [&now.to_string(), ""], |lan, text| {
                    quantity(text, now).map(|typed| *time(lan) = typed)
                }),
            }
        }
        let follows = ui.add(Checkbox::without_text(&mut lan.follows_links));
        if follows.accessible_name(format!("The gateway at {} follows the links", line.name)).changed() {
            scene.edit(Edit::SetLan(line.site, Some(lan)));
        }
        if widgets::icon_button(ui, icons::TRASH, &format!("Remove the LAN at {}", line.name)).clicked() {
            scene.edit(Edit::SetLan(line.site, None));
        }
    });
    let plan = scene.plan;
    let free = plan.sites.iter().filter(|(id, _)| !plan.lans.contains_key(id));
    let mut free = free.map(|(id, site)| (Some(*id), site.name.as_str())).peekable();
    if free.peek().is_some()
        && let Some(Some(site)) =
            widgets::choice(ui, "Add a LAN", 150.0, &None, [(None, "Add a LAN at…")].into_iter().chain(free))
    {
        scene.edit(Edit::SetLan(site, Some(Lan::like(plan.lans.values().next_back()))));
    }
}

pub(super) fn buffers(ui: &mut Ui, scene: &mut Scene) {
    const HELP: &str = "In packets, with the one in service. Leave it empty for no limit";
    const COLUMNS: [(&str, &str); 3] = [("Inbound buffer", HELP), ("Channel buffer", HELP), ("Outbound buffer", HELP)];
    const BUFFERS: [fn(&mut Buffers) -> &mut Option<u32>; 3] =
        [|it| &mut it.gateway_in, |it| &mut it.channel, |it| &mut it.gateway_out];
    table(ui, scene, &COLUMNS, |ui, scene, line| {
        for ((title, _), buffer) in COLUMNS.into_iter().zip(BUFFERS) {
            let now = buffer(&mut { line.lan.buffers }).map(|it| it.to_string()).unwrap_or_default();
            line.field(ui, scene, title, [&now, "unlimited"], |lan, text| {
                optional(text, |text| whole("a buffer", number(text)?)).map(|typed| *buffer(&mut lan.buffers) = typed)
            });
        }
    });
}

pub(super) fn splits(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    let titles: Vec<String> =
        plan.lans.keys().map(|to| format!("To {}", widgets::shortened(plan.site_name(*to), 12))).collect();
    let shares = titles.iter().map(|title| (title.as_str(), "Its share of the packets, or its weight"));
    let columns: Vec<_> =
        [("Sends", "If a split gives no LAN any packets, they go evenly")].into_iter().chain(shares).collect();
    table(ui, scene, &columns, |ui, scene, line| {
        let weights = match &line.lan.split {
            Split::Weights(weights) => weights.clone(),
            _ => plan.lans.keys().filter(|to| **to != line.site).map(|to| (*to, 1.0)).collect(),
        };
        let options = [
            (Split::Even, "Evenly"),
            (Split::Traffic, "As the traffic"),
            (Split::Weights(weights.clone()), "By weights"),
        ];
        let picked = ui.scope(|ui| {
            ui.set_width(130.0);
            widgets::choice(ui, &format!("Split at {}", line.name), 130.0, &line.lan.split, options)
        });
        if let Some(split) = picked.inner {
            scene.edit(Edit::SetLan(line.site, Some(Lan { split, ..line.lan.clone() })));
        }
        for (index, to) in plan.lans.keys().enumerate() {
            if *to != line.site && matches!(line.lan.split, Split::Weights(_)) {
                let (title, now) = (format!("Weight of {}", plan.site_name(*to)), weights.get(to).copied());
                line.field(ui, scene, &title, [&now.unwrap_or(0.0).to_string(), ""], |lan, text| {
                    let changed = weights.clone().into_iter().chain([(*to, number(text)?)]);
                    lan.split = Split::Weights(changed.collect());
                    Ok(())
                });
            } else {
                let share = line.solved.and_then(|it| it.split.get(index)).filter(|_| *to != line.site);
                ui.label(RichText::new(share.map_or("—".into(), |share| percent(*share))).weak());
            }
        }
    });
}
