//! Quantiles of positive numbers in bounded memory.
//!
//! The bits of a float sort like its value, so their leading part is a bin on a logarithmic scale that takes no
//! logarithm to find. A quantile then has the same relative error whatever its size.

/// Smaller values count as this, or one zero would stretch the range over a thousand doublings.
const SMALLEST: f64 = 1e-15;

/// Each doubling is cut into 2^`BITS` bins. Only the range that was met is kept.
#[derive(Clone, Debug, Default)]
pub(super) struct Histogram<const BITS: u32> {
    /// The bin of the first count.
    first: u64,
    counts: Vec<u64>,
}

impl<const BITS: u32> Histogram<BITS> {
    /// A bin is a number's exponent and the leading bits of its mantissa.
    const SHIFT: u32 = f64::MANTISSA_DIGITS - 1 - BITS;

    #[inline]
    pub(super) fn add(&mut self, value: f64) {
        *self.bin(value.max(SMALLEST).to_bits() >> Self::SHIFT) += 1;
    }

    #[inline]
    fn bin(&mut self, bin: u64) -> &mut u64 {
        if self.counts.is_empty() {
            self.first = bin;
        } else if bin < self.first {
            self.counts.splice(..0, (bin..self.first).map(|_| 0));
            self.first = bin;
        }
        let index = (bin - self.first) as usize;
        if index >= self.counts.len() {
            self.counts.resize(index + 1, 0);
        }
        &mut self.counts[index]
    }

    pub(super) fn merge(&mut self, other: &Self) {
        for (bin, count) in (other.first..).zip(&other.counts) {
            *self.bin(bin) += count;
        }
    }

    /// The value below which `share` of them lie. `None` if there are none.
    pub(super) fn quantile(&self, share: f64) -> Option<f64> {
        let mut left = share * self.counts.iter().sum::<u64>() as f64;
        for (bin, count) in (self.first..).zip(&self.counts).filter(|(_, count)| **count > 0) {
            let share_of_bin = left / *count as f64;
            if share_of_bin <= 1.0 {
                let low = f64::from_bits(bin << Self::SHIFT);
                let high = f64::from_bits((bin + 1) << Self::SHIFT);
                return Some(low + share_of_bin * (high - low));
            }
            left -= *count as f64;
        }
        None
    }
}
