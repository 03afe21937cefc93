//! A proposal and the user's own route against today's, in one sentence.

use crate::analysis::KeyFigures;
use crate::plan::Aim;
use crate::units::{Seconds, significant};

/// A change of less than this share is rounding.
const LEAST_CHANGE: f64 = 1e-9;
/// From this factor on, one saving is told as a multiple of the other.
const TELLING_FACTOR: f64 = 1.5;

/// By the figure that `aim` is about. It is empty until that is known, and if there is nothing to compare.
pub(crate) fn verdict(aim: Aim, today: &KeyFigures, proposed: Option<&KeyFigures>, own: Option<&KeyFigures>) -> String {
    // An overloaded network has no delay to compare.
    let is_overloaded = [Some(today), proposed, own].into_iter().flatten().any(|choice| choice.delay.is_none());
    let aim = if aim == Aim::Delay && is_overloaded { Aim::Peak } else { aim };
    let figure = |choice: &KeyFigures| match aim {
        Aim::Delay => choice.delay.map(|delay| delay.0),
        Aim::Peak => Some(choice.peak),
        Aim::WorstFailure => choice.worst_failure,
    };
    let saving = |choice: Option<&KeyFigures>| {
        let before = figure(today)?;
        let saving = before - figure(choice?)?;
        Some(if saving.abs() > LEAST_CHANGE * before { saving } else { 0.0 })
    };
    let subject = match aim {
        Aim::Delay => "Mean delay",
        Aim::Peak => "Busiest link",
        Aim::WorstFailure => "Worst failure",
    };
    let effect = |saving: f64| effect(aim, saving);
    match (saving(proposed), saving(own)) {
        (None, None) => String::new(),
        (Some(proposed), None) => format!("{subject}: the proposal {}.", effect(proposed)),
        (None, Some(own)) => format!("{subject}: yours {}.", effect(own)),
        (Some(proposed), Some(own)) if own > 0.0 && proposed > TELLING_FACTOR * own => {
            let factor = significant(proposed / own, 2);
            format!("{subject}: yours {}, but the proposal saves {factor} times as much.", effect(own))
        }
        (Some(proposed), Some(own)) => {
            format!("{subject}: yours {}, and the proposal {}.", effect(own), effect(proposed))
        }
    }
}

fn effect(aim: Aim, saving: f64) -> String {
    let size = match aim {
        Aim::Delay => Seconds(saving.abs()).to_string(),
        Aim::Peak | Aim::WorstFailure => format!("{} points", significant(100.0 * saving.abs(), 2)),
    };
    match saving {
        0.0 => "changes nothing".into(),
        ..0.0 => format!("adds {size}"),
        _ => format!("saves {size}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tells_how_the_users_own_compares_with_the_proposal() {
        let with =
            |ms: Option<f64>, peak| KeyFigures { delay: ms.map(|ms| Seconds(ms / 1e3)), peak, ..KeyFigures::default() };
        let [today, proposed] = [with(Some(50.0), 0.9), with(Some(40.0), 0.7)];
        for (own, expected) in [
            (with(Some(49.0), 0.9), "Mean delay: yours saves 1 ms, but the proposal saves 10 times as much."),
            (with(Some(38.0), 0.9), "Mean delay: yours saves 12 ms, and the proposal saves 10 ms."),
            (with(Some(52.0), 0.9), "Mean delay: yours adds 2 ms, and the proposal saves 10 ms."),
            (with(Some(50.0), 0.9), "Mean delay: yours changes nothing, and the proposal saves 10 ms."),
            (with(None, 1.2), "Busiest link: yours adds 30 points, and the proposal saves 20 points."),
        ] {
            assert_eq!(verdict(Aim::Delay, &today, Some(&proposed), Some(&own)), expected);
        }
        assert_eq!(verdict(Aim::WorstFailure, &today, Some(&proposed), None), "");
    }
}
