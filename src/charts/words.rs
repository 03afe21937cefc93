//! Plain words for the papers' methods. The paper's own name goes into the tooltip.

use crate::plan::{Control, Method, Polling, Procedure};

#[derive(Clone, Copy)]
pub(crate) struct Term {
    pub(crate) label: &'static str,
    pub(crate) help: &'static str,
}

pub(crate) fn search_method(method: Method) -> Term {
    let (label, help) = match method {
        Method::Combined => {
            ("Full search", "Drops links and adds links, and then tries small changes with the real prices")
        }
        Method::BranchElimination => {
            ("Dropping links", "Branch elimination: starts with every link, and drops those that do not pay")
        }
        Method::CutSaturation => {
            ("Adding links", "Cut saturation: adds links across the bottleneck, and drops idle ones")
        }
    };
    Term { label, help }
}

pub(crate) fn polling_method(method: Polling) -> Term {
    let (label, help) = match method {
        Polling::Kuehn => ("By cycle", "Kuehn's method: the wait follows from how long the server takes to come round"),
        Polling::BoxmaMeister => {
            ("By work", "The method of Boxma and Meister: the total of waiting work is shared out among the queues")
        }
        Polling::Method1 => (
            "By work, finer",
            "Method 1 of Sarachik et al.: the waiting work, shared out with better estimates of the cycle",
        ),
        Polling::Method2 => (
            "By both",
            "Method 2 of Sarachik et al.: waits from the better cycles, scaled to the total of waiting work",
        ),
    };
    Term { label, help }
}

pub(crate) fn procedure(procedure: Procedure) -> Term {
    let (label, help) = match procedure {
        Procedure::Fixed => ("Fixed", "Packets follow the plan's routes and splits"),
        Procedure::Synchronous => {
            ("Timed updates", "Synchronous updating: the ARPANET's distance vectors, sent once a period")
        }
        Procedure::Asynchronous => {
            ("Triggered updates", "Asynchronous updating: distance vectors, sent when a delay has changed")
        }
        Procedure::LinkState => {
            ("Link state", "Each site floods the mean delay of its lines, and finds shortest paths")
        }
    };
    Term { label, help }
}

/// With whether it suppresses loops.
pub(crate) fn procedure_of(experiment: &crate::plan::Experiment) -> String {
    let suppresses = experiment.suppress_loops && experiment.procedure.is_distance_vector();
    format!("{}{}", procedure(experiment.procedure).label, if suppresses { ", no return" } else { "" })
}

pub(crate) fn flow_control(control: Control) -> Term {
    let (label, help) = match control {
        Control::Free => ("None", "Every packet enters as it arrives"),
        Control::Rate => ("Rate", "Packets enter at a limited rate"),
        Control::Batch => ("Batch", "A limited batch enters in each period"),
        Control::Window => ("Window", "Each demand has only so many packets under way"),
        Control::Token => ("Token", "A packet needs one of its demand's tokens"),
        Control::Isarithmic => {
            ("Shared tokens", "Isarithmic control: a packet needs one of the whole network's tokens")
        }
    };
    Term { label, help }
}
