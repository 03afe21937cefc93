//! The little dense linear algebra that the Newton step needs.

/// The upper triangle U of a symmetric matrix UᵀU. Row `i` has the entries from the diagonal to the right.
pub(super) struct Cholesky(Vec<Vec<f64>>);

impl Cholesky {
    /// Factors a matrix that is given by its upper triangle. `None` unless it is positive definite after rounding.
    pub(super) fn of(mut rows: Vec<Vec<f64>>) -> Option<Self> {
        for pivot in 0..rows.len() {
            let (row, below) = rows[pivot..].split_first_mut()?;
            if row[0].is_nan() || row[0] <= 0.0 {
                return None;
            }
            let diagonal = row[0].sqrt();
            for entry in row.iter_mut() {
                *entry /= diagonal;
            }
            for (offset, other) in (1..).zip(below) {
                let factor = row[offset];
                if factor != 0.0 {
                    subtract_multiple(other, factor, &row[offset..]);
                }
            }
        }
        Some(Self(rows))
    }

    /// Replaces `vector` by (UᵀU)⁻¹ `vector`, by forward and back substitution.
    pub(super) fn solve(&self, vector: &mut [f64]) {
        for (at, row) in self.0.iter().enumerate() {
            let known = vector[at] / row[0];
            vector[at] = known;
            subtract_multiple(&mut vector[at + 1..], known, &row[1..]);
        }
        for (at, row) in self.0.iter().enumerate().rev() {
            vector[at] = (vector[at] - dot(&row[1..], &vector[at + 1..])) / row[0];
        }
    }

    /// Becomes the factor of UᵀU − `vector` `vector`ᵀ, and uses `vector` up. False unless that is positive definite.
    pub(super) fn downdate(&mut self, vector: &mut [f64]) -> bool {
        for (at, row) in self.0.iter_mut().enumerate() {
            let sine = vector[at] / row[0];
            if sine.is_nan() || sine.abs() >= 1.0 {
                return false;
            }
            if sine == 0.0 {
                continue;
            }
            let cosine = ((1.0 - sine) * (1.0 + sine)).sqrt();
            let secant = cosine.recip();
            for (entry, left) in row.iter_mut().zip(&mut vector[at..]) {
                *entry = (*entry - sine * *left) * secant;
                *left = cosine * *left - sine * *entry;
            }
        }
        true
    }
}

#[inline]
fn subtract_multiple(from: &mut [f64], factor: f64, other: &[f64]) {
    for (entry, part) in from.iter_mut().zip(other) {
        *entry -= factor * part;
    }
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_fours, a_rest) = a.as_chunks::<4>();
    let (b_fours, b_rest) = b[..a.len()].as_chunks::<4>();
    // Four sums, so that the additions need not wait for one another.
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    sums.iter().sum::<f64>() + rest
}
