//! First values for the parts of a plan that a button adds.

use crate::app::state::Scene;
use crate::plan::{Edit, LINE_RATES, Plan, SiteId, Switch};
use crate::units::{BitRate, Seconds};

/// Makes a site a switch like the others, or else one that suits its lines.
pub(crate) fn switch(scene: &Scene, site: SiteId) -> Edit {
    let plan = scene.plan;
    let suiting = || {
        let own = plan.links.values().filter(|link| link.ends.contains(&site));
        let fastest = own.map(|link| link.capacity().0).reduce(f64::max).map(BitRate);
        let line = fastest.or(plan.usual_capacity()).unwrap_or(LINE_RATES[2]);
        let packet = scene.performance().map_or(plan.model, |performance| performance.model).packet;
        Switch::suiting(line, Seconds(packet.0 / line.0))
    };
    Edit::SetSwitch(site, Some(plan.switches.values().next().copied().unwrap_or_else(suiting)))
}

/// Adds LANs at the first sites until there are two. `None` if there are too few sites, or LANs enough.
pub(crate) fn two_lans(plan: &Plan) -> Option<Edit> {
    let lacking = 2_usize.saturating_sub(plan.lans.len());
    let free = plan.sites.keys().filter(|site| !plan.lans.contains_key(site)).take(lacking);
    let add = free.map(|site| Edit::SetLan(*site, Some(plan.new_lan(*site))));
    (plan.sites.len() > 1 && lacking > 0).then(|| Edit::Together(add.collect()))
}
