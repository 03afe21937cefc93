//! Tells which of two lists' parallel links are the same.

use std::cmp::Reverse;

/// So many of each list are compared. Any further ones are taken in their order.
const COMPARED: usize = 256;

/// The partner of each of the `first`, and those of the `second` that have none. The most alike are paired first, and
/// equals in their order.
pub(crate) fn partners<'a, A, B, L: Ord>(
    first: &[A],
    second: &'a [B],
    likeness: impl Fn(&A, &B) -> L,
) -> (Vec<Option<&'a B>>, Vec<&'a B>) {
    let with_each = |one: usize| (0..second.len().min(COMPARED)).map(move |other| [one, other]);
    let mut pairs: Vec<[usize; 2]> = (0..first.len().min(COMPARED)).flat_map(with_each).collect();
    pairs.sort_by_cached_key(|[one, other]| Reverse(likeness(&first[*one], &second[*other])));
    pairs.extend((COMPARED..first.len().min(second.len())).map(|index| [index; 2]));
    let mut partners = vec![None; first.len()];
    let mut single: Vec<Option<&B>> = second.iter().map(Some).collect();
    for [one, other] in pairs {
        if partners[one].is_none() {
            partners[one] = single[other].take();
        }
    }
    (partners, single.into_iter().flatten().collect())
}
