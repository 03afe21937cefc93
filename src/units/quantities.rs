//! The dimensions a plan is written in.

use super::{InBaseUnits, Quantity, grouped, significant};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::{fmt, marker::PhantomData, ops};

pub(crate) const KM_PER_MILE: f64 = 1.609_344;

macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
        pub(crate) struct $name(pub(crate) f64);

        impl InBaseUnits for $name {
            fn new(base: f64) -> Self {
                Self(base)
            }
            fn get(self) -> f64 {
                self.0
            }
        }

        impl ops::Add for $name {
            type Output = Self;
            fn add(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }
        }

        impl ops::Sub for $name {
            type Output = Self;
            fn sub(self, other: Self) -> Self {
                Self(self.0 - other.0)
            }
        }

        impl ops::Mul<f64> for $name {
            type Output = Self;
            fn mul(self, factor: f64) -> Self {
                Self(self.0 * factor)
            }
        }

        impl ops::Div for $name {
            type Output = f64;
            fn div(self, other: Self) -> f64 {
                self.0 / other.0
            }
        }

        impl std::iter::Sum for $name {
            fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
                values.fold(Self(0.0), ops::Add::add)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_any(NumberOrText(PhantomData))
            }
        }
    };
}

/// Shown with its unit, and saved with it too.
macro_rules! with_unit {
    ($($name:ident),*) => {$(
        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let (symbol, factor) = self.scale();
                f.pad(&format!("{} {symbol}", significant(self.0 / factor, 4)))
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str(&self.exact())
            }
        }
    )*};
}

quantity! {
    /// Bits a second.
    BitRate
}
quantity!(Seconds);
quantity!(Km);
quantity!(Bits);
quantity! {
    /// A monthly price. The plan has one currency, shown as dollars.
    Money
}
with_unit!(BitRate, Seconds, Km, Bits);

fn prefix(letters: &str) -> Option<f64> {
    match letters {
        "" => Some(1.0),
        "k" | "kilo" => Some(1e3),
        "m" | "mega" => Some(1e6),
        "g" | "giga" => Some(1e9),
        "t" | "tera" => Some(1e12),
        _ => None,
    }
}

/// The factor of a prefix followed by one of `names`, in any letter case.
fn prefixed(symbol: &str, names: &[&str]) -> Option<f64> {
    let lower = symbol.to_lowercase().replace(' ', "");
    names.iter().find_map(|name| prefix(lower.strip_suffix(name)?))
}

impl Quantity for BitRate {
    const HINT: &'static str = "a rate such as 50k, 1.544 Mb/s or 10G";
    const SCALES: &'static [(&'static str, f64)] =
        &[("b/s", 1.0), ("kb/s", 1e3), ("Mb/s", 1e6), ("Gb/s", 1e9), ("Tb/s", 1e12)];

    fn unit(symbol: &str) -> Option<f64> {
        const BITS: [&str; 12] =
            ["bps", "b/s", "bit/s", "bits/s", "bit/sec", "bitpersec", "bitspersec", "bit", "bits", "be", "b", ""];
        // Only a capital B among small letters means bytes. "MBPS" and "Bps" are bits in capitals or in title case.
        let bytes = symbol.ends_with("B/s") || (symbol.ends_with("Bps") && symbol.len() > 3);
        let in_bits = prefixed(symbol, &BITS).map(|factor| if bytes { 8.0 * factor } else { factor });
        in_bits.or_else(|| amount_per_period(symbol))
    }
}

/// "bytes/s", "Mbit/sec" or "GB per day". A month has 30 days.
fn amount_per_period(symbol: &str) -> Option<f64> {
    let (amount, period) = ["/", "per", "Per", "PER"].into_iter().find_map(|word| symbol.split_once(word))?;
    let seconds = match period.trim().to_lowercase().as_str() {
        "s" | "sec" | "second" => 1.0,
        "min" | "minute" => 60.0,
        "5min" | "5 min" => 300.0,
        "h" | "hr" | "hour" => 3600.0,
        "d" | "day" => 86_400.0,
        "week" => 7.0 * 86_400.0,
        "mo" | "month" => 30.0 * 86_400.0,
        _ => return None,
    };
    // "k/month" is more likely a price.
    let names_data = amount.to_lowercase().contains(['b', 'o']);
    Some(Bits::unit(amount.trim()).filter(|_| names_data)? / seconds)
}

impl Quantity for Seconds {
    const HINT: &'static str = "a time such as 20 ms or 0.5 s";
    const SCALES: &'static [(&'static str, f64)] = &[("ns", 1e-9), ("µs", 1e-6), ("ms", 1e-3), ("s", 1.0)];

    fn unit(symbol: &str) -> Option<f64> {
        match symbol.to_lowercase().as_str() {
            "s" | "sec" | "second" | "seconds" => Some(1.0),
            "ms" | "msec" | "millisecond" | "milliseconds" => Some(1e-3),
            "us" | "µs" | "μs" | "usec" | "microsecond" | "microseconds" => Some(1e-6),
            "ns" | "nsec" | "nanosecond" | "nanoseconds" => Some(1e-9),
            _ => None,
        }
    }
}

impl Quantity for Km {
    const HINT: &'static str = "a length such as 420 km or 260 miles";
    const SCALES: &'static [(&'static str, f64)] = &[("km", 1.0)];

    fn unit(symbol: &str) -> Option<f64> {
        match symbol.to_lowercase().as_str() {
            "km" | "kilometre" | "kilometres" | "kilometer" | "kilometers" => Some(1.0),
            "m" | "metre" | "metres" | "meter" | "meters" => Some(1e-3),
            "mi" | "mile" | "miles" => Some(KM_PER_MILE),
            _ => None,
        }
    }
}

impl Quantity for Bits {
    const HINT: &'static str = "a size such as 560 bits or 1500 bytes";
    const SCALES: &'static [(&'static str, f64)] = &[("bits", 1.0)];

    fn unit(symbol: &str) -> Option<f64> {
        let bytes =
            prefixed(symbol, if symbol.ends_with('B') { &["b"] } else { &["byte", "bytes", "octet", "octets"] });
        bytes.map(|factor| 8.0 * factor).or_else(|| prefixed(symbol, &["bit", "bits", "b", ""]))
    }
}

impl Quantity for Money {
    const HINT: &'static str = "a price such as 850 or $4.20";
    const SCALES: &'static [(&'static str, f64)] = &[("$", 1.0), ("k$", 1e3), ("M$", 1e6), ("G$", 1e9)];

    fn unit(symbol: &str) -> Option<f64> {
        prefixed(symbol, &["$", "€", "£", "usd", "eur", "gbp", ""])
    }
    fn exact(self) -> String {
        self.0.to_string()
    }
}

impl fmt::Display for Money {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = self.0.abs();
        let amount = if size >= 999_999.5 {
            format!("{}M", significant(size / 1e6, 4))
        } else if size >= 1000.0 || size.fract() == 0.0 {
            grouped(&format!("{size:.0}"))
        } else if size >= 0.1 {
            format!("{size:.2}")
        } else {
            significant(size, 3)
        };
        f.pad(&format!("{}${amount}", if self.0 < 0.0 { "−" } else { "" }))
    }
}

impl Serialize for Money {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_f64(self.0)
    }
}

/// Reads a bare number in base units, or text with a unit.
struct NumberOrText<Q>(PhantomData<Q>);

impl<Q: Quantity> de::Visitor<'_> for NumberOrText<Q> {
    type Value = Q;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Q::HINT)
    }
    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Q, E> {
        if value.is_finite() && value >= 0.0 {
            Ok(Q::new(value))
        } else {
            Err(E::custom(format!("{value} is negative or not finite")))
        }
    }
    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Q, E> {
        self.visit_f64(value as f64)
    }
    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Q, E> {
        self.visit_f64(value as f64)
    }
    fn visit_str<E: de::Error>(self, text: &str) -> Result<Q, E> {
        Q::parse(text, 1.0).map_err(E::custom)
    }
}
