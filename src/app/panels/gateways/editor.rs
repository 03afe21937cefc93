//! The tables in which LANs are edited: times, buffers and splits.

use super::draft::{self, LanValue, LansDraft};
use crate::app::parts::{CellPlace, EditsPlan};
use crate::app::state::Scene;
use crate::app::theme::{self, icons};
use crate::app::widgets::{self, Field};
use crate::gateway::{Role, Subnet};
use crate::plan::{Edit, Lan, SiteId, Split};
use crate::units::{Seconds, percent};
use egui::{Checkbox, Grid, Ui};

/// One LAN's line of a table.
struct LanRow<'a> {
    draft: &'a LansDraft<'a>,
    row: usize,
    site: SiteId,
    name: &'a str,
    lan: &'a Lan,
    /// As the solver last worked it out.
    solved: Option<&'a Subnet>,
}

impl LanRow<'_> {
    fn cell(&self, ui: &mut Ui, scene: &mut Scene, column: usize, value: LanValue) {
        let (title, hint, width) = match value {
            LanValue::Weight(to) => (format!("Weight of {}", scene.plan.site_name(to)), "", 82.0),
            LanValue::Hosts => (value.title(scene.plan), "", 54.0),
            LanValue::Buffer(_) => (value.title(scene.plan), "unlimited", 82.0),
            LanValue::RemoteShare | LanValue::HostTime | LanValue::Time(_) => (value.title(scene.plan), "", 82.0),
        };
        let name = format!("{title} at {}", self.name);
        let field = Field::new(&name, value.text(self.lan)).hint(hint).width(width);
        field.edit_cell(ui, scene, self.draft, CellPlace { row: self.row, column });
    }
}

fn solved_lans<'a>(scene: &Scene<'a>) -> &'a [Subnet] {
    scene.results.gateway.get().map_or(&[], |study| &study.network().lans)
}

/// A row for each LAN: its name, the cells that `cells` draws for `values`, and a last one under `last`, which is a
/// title and its tooltip.
fn lan_table(
    ui: &mut Ui,
    scene: &mut Scene,
    values: &[LanValue],
    last: Option<[&str; 2]>,
    cells: impl Fn(&mut Ui, &mut Scene, &LanRow),
) {
    let plan = scene.plan;
    let solved = solved_lans(scene);
    let draft = LansDraft::new(plan, values);
    Grid::new(("lans", last)).spacing([11.0, 4.0]).min_col_width(20.0).show(ui, |ui| {
        ui.label(theme::column_title("LAN at"));
        for value in values {
            ui.label(theme::column_title(value.title(plan))).on_hover_text(value.help());
        }
        if let Some([title, help]) = last {
            ui.label(theme::column_title(title)).on_hover_text(help);
        }
        ui.end_row();
        for (row, (&site, lan)) in plan.lans.iter().enumerate() {
            let name = plan.site_name(site);
            ui.label(name);
            let solved = solved.iter().find(|solved| solved.site == site);
            cells(ui, scene, &LanRow { draft: &draft, row, site, name, lan, solved });
            ui.end_row();
        }
    });
}

pub(super) fn lans(ui: &mut Ui, scene: &mut Scene) {
    let values = [
        LanValue::Hosts,
        LanValue::RemoteShare,
        LanValue::HostTime,
        LanValue::Time(Role::Channel),
        LanValue::Time(Role::In),
        LanValue::Time(Role::Out),
    ];
    lan_table(
        ui,
        scene,
        &values,
        Some(["As links", "The gateway is as fast as all the site's links together"]),
        |ui, scene, row| {
            for (column, value) in values.into_iter().enumerate() {
                match (value, row.solved) {
                    (LanValue::Time(role @ (Role::In | Role::Out)), solved) if row.lan.follows_links => {
                        ui.weak(solved.map_or("—".into(), |solved| Seconds(solved.time[role]).to_string()));
                    }
                    _ => row.cell(ui, scene, column, value),
                }
            }
            let mut follows_links = row.lan.follows_links;
            let tick = ui.add(Checkbox::without_text(&mut follows_links));
            if tick.accessible_name(format!("The gateway at {} follows the links", row.name)).changed() {
                scene.edit(Edit::SetLan(row.site, Some(Lan { follows_links, ..row.lan.clone() })));
            }
            if widgets::icon_button(ui, icons::TRASH, &format!("Remove the LAN at {}", row.name)).clicked() {
                scene.edit(Edit::SetLan(row.site, None));
            }
        },
    );
    add_lan(ui, scene);
}

fn add_lan(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    let free = plan.sites.iter().filter(|(id, _)| !plan.lans.contains_key(id));
    let options = [(None, "Add a LAN at…")].into_iter().chain(free.map(|(id, site)| (Some(*id), site.name.as_str())));
    if plan.lans.len() < plan.sites.len()
        && let Some(Some(site)) = widgets::choice(ui, "Add a LAN", 150.0, &None, options)
    {
        scene.edit(Edit::SetLan(site, Some(plan.new_lan(site))));
    }
}

pub(super) fn buffers(ui: &mut Ui, scene: &mut Scene) {
    let values = [Role::In, Role::Channel, Role::Out].map(LanValue::Buffer);
    lan_table(ui, scene, &values, None, |ui, scene, row| {
        for (column, value) in values.into_iter().enumerate() {
            row.cell(ui, scene, column, value);
        }
    });
}

pub(super) fn splits(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    let joined = solved_lans(scene);
    let values: Vec<LanValue> = plan.lans.keys().copied().map(LanValue::Weight).collect();
    lan_table(
        ui,
        scene,
        &values,
        Some(["Sends", "If a split gives no LAN any packets, they go evenly"]),
        |ui, scene, row| {
            for (column, &to) in plan.lans.keys().enumerate() {
                if to != row.site && matches!(row.lan.split, Split::Weights(_)) {
                    row.cell(ui, scene, column, LanValue::Weight(to));
                } else {
                    // The model has only the LANs that the links join.
                    let place = joined.iter().position(|lan| lan.site == to).filter(|_| to != row.site);
                    let share = row.solved.zip(place).map(|(solved, place)| solved.split[place]);
                    ui.weak(share.map_or("—".into(), percent));
                }
            }
            let weights = Split::Weights(draft::weights(plan, row.site, row.lan));
            let options = [(Split::Even, "Evenly"), (Split::Traffic, "As the traffic"), (weights, "By weights")];
            ui.scope(|ui| {
                ui.set_width(130.0);
                if let Some(split) =
                    widgets::choice(ui, &format!("Split at {}", row.name), 130.0, &row.lan.split, options)
                {
                    scene.edit(Edit::SetLan(row.site, Some(Lan { split, ..row.lan.clone() })));
                }
            });
        },
    );
}
