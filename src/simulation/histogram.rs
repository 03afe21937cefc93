//! Quantiles of positive numbers in bounded memory.

/// Each doubling is cut into 2^`BITS` bins. Only the range that was met is kept.
#[derive(Clone, Debug, Default)]
pub(super) struct Histogram<const BITS: u32> {
    first: u64,
    counts: Vec<u64>,
}

impl<const BITS: u32> Histogram<BITS> {
    /// A bin is a number's exponent and the leading bits of its mantissa.
    const SHIFT: u32 = f64::MANTISSA_DIGITS - 1 - BITS;

    #[inline]
    pub(super) fn add(&mut self, value: f64) {
        *self.bin(value.max(1e-15).to_bits() >> Self::SHIFT) += 1;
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
        (other.first..).zip(&other.counts).for_each(|(bin, count)| *self.bin(bin) += count);
    }

    /// The value below which `share` of them lie. `None` if there are none.
    pub(super) fn quantile(&self, share: f64) -> Option<f64> {
        let mut left = share * self.counts.iter().sum::<u64>() as f64;
        (self.first..).zip(&self.counts).filter(|(_, count)| **count > 0).find_map(|(bin, count)| {
            let ([low, high], inside) =
                ([bin, bin + 1].map(|it| f64::from_bits(it << Self::SHIFT)), left / *count as f64);
            left -= *count as f64;
            (inside <= 1.0).then_some(low + inside * (high - low))
        })
    }
}
