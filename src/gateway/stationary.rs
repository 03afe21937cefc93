//! The stationary probabilities of a small Markov chain.

/// `rates[from][to]` are the rates, or the chances, of its transitions. The answer is right but for a common factor.
///
/// This is elimination without subtraction (Grassmann, Taksar and Heyman), which keeps its accuracy however rare some
/// transitions are. The chain must have one set of states that it ends up in; others get zero.
pub(super) fn stationary(mut rates: Vec<Vec<f64>>) -> Vec<f64> {
    let mut first = 0;
    // Takes out the last state, and sends what went there on as that state would have.
    for last in (1..rates.len()).rev() {
        let (rest, gone) = rates.split_at_mut(last);
        let onward = &gone[0][..last];
        let leaving: f64 = onward.iter().sum();
        if leaving <= 0.0 {
            // The chain never returns to an earlier state.
            first = last;
            break;
        }
        for row in rest.iter_mut().filter(|row| row[last] > 0.0) {
            row[last] /= leaving;
            let through = row[last];
            for (rate, onward) in row.iter_mut().zip(onward) {
                *rate += through * onward;
            }
        }
    }
    // Puts them back one by one.
    let mut weights = vec![0.0; rates.len()];
    weights[first] = 1.0;
    for next in first + 1..rates.len() {
        weights[next] = weights[..next].iter().zip(&rates).map(|(weight, row)| weight * row[next]).sum();
    }
    weights
}
