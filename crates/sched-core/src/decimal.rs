//! Exact numbers in the user's units.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::InputError;

pub(crate) const MAX_DECIMALS: u32 = 6;
const MICROS_PER_UNIT: i128 = 1_000_000;
const MAX_DIGITS: i128 = 1_000_000_000_000_000_000;
const TAG_BITS: u32 = 3;
/// In place of a count of decimals: six of them, and the text had more.
const ROUNDED: i64 = 7;

/// A number with up to six exact decimals and up to 18 digits.
///
/// Digits and decimals share one word, because setup matrices hold millions of these.
#[derive(Clone, Copy, Default, schemars::JsonSchema)]
#[schemars(inline, description = "")]
pub struct Decimal(#[schemars(with = "f64")] i64);

impl Decimal {
    /// Zero.
    pub const ZERO: Self = Self(0);
    /// One.
    pub const ONE: Self = Self(1 << TAG_BITS);

    /// The number `micros / 1e6`. Past 18 digits it loses decimals, and then saturates.
    pub(crate) fn from_micros(micros: i128) -> Self {
        let (mut digits, mut decimals) = (micros, i64::from(MAX_DECIMALS));
        while decimals > 0 && (digits % 10 == 0 || digits.abs() > MAX_DIGITS) {
            digits /= 10;
            decimals -= 1;
        }
        Self((digits.clamp(-MAX_DIGITS, MAX_DIGITS) as i64) << TAG_BITS | decimals)
    }

    pub(crate) fn micros(self) -> i128 {
        i128::from(self.0 >> TAG_BITS) * i128::from(10_i64.pow(MAX_DECIMALS - self.stored_decimals()))
    }

    fn stored_decimals(self) -> u32 {
        ((self.0 & ROUNDED) as u32).min(MAX_DECIMALS)
    }

    /// How many decimals it takes to write this number.
    pub fn decimals(self) -> u32 {
        if self.was_rounded() { Self::from_micros(self.micros()).stored_decimals() } else { self.stored_decimals() }
    }

    /// The digits, if the number has just this many decimals: the common case, which needs no division.
    #[inline]
    #[doc(hidden)]
    pub fn whole_ticks(self, decimals: u32) -> Option<i64> {
        (self.stored_decimals() == decimals).then_some(self.0 >> TAG_BITS)
    }

    pub(crate) fn was_rounded(self) -> bool {
        self.0 & ROUNDED == ROUNDED
    }

    /// The nearest number of six decimals, if it is finite and at most 1e18 in size.
    pub fn from_f64(value: f64) -> Option<Self> {
        if !value.is_finite() || value.abs() > MAX_DIGITS as f64 {
            return None;
        }
        // The shortest text that reads back as this float is what the user wrote.
        let text = value.abs().to_string();
        let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
        let (kept, dropped) = fraction.split_at(fraction.len().min(MAX_DECIMALS as usize));
        let mut micros: i128 = format!("{whole}{kept:0<6}").parse().ok()?;
        let rounds_up = if dropped == "5" { micros % 2 == 1 } else { dropped > "5" };
        micros += i128::from(rounds_up);
        micros *= if value < 0.0 { -1 } else { 1 };
        let was_rounded = !dropped.is_empty() && micros.abs() <= MAX_DIGITS;
        Some(if was_rounded { Self((micros as i64) << TAG_BITS | ROUNDED) } else { Self::from_micros(micros) })
    }

    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        let (digits, decimals) = (self.0 >> TAG_BITS, self.stored_decimals());
        let quotient = digits as f64 / 10_i64.pow(decimals) as f64;
        // Digits that no float holds would be rounded twice.
        let is_long = decimals > 0 && digits.abs() > 1 << f64::MANTISSA_DIGITS;
        if is_long { self.to_string().parse().unwrap_or(quotient) } else { quotient }
    }

    /// The number, if it is whole.
    pub fn to_integer(self) -> Option<i64> {
        (self.decimals() == 0).then(|| (self.micros() / MICROS_PER_UNIT) as i64)
    }

    /// Whether it is zero.
    pub fn is_zero(&self) -> bool {
        self.0 >> TAG_BITS == 0
    }
}

impl From<i64> for Decimal {
    fn from(value: i64) -> Self {
        Self(value.clamp(-MAX_DIGITS as i64, MAX_DIGITS as i64) << TAG_BITS)
    }
}

impl From<i32> for Decimal {
    fn from(value: i32) -> Self {
        i64::from(value).into()
    }
}

impl From<u32> for Decimal {
    fn from(value: u32) -> Self {
        i64::from(value).into()
    }
}

/// Rounds to six decimals. What is not finite or too large saturates, so that an instance's validation refuses it.
impl From<f64> for Decimal {
    fn from(value: f64) -> Self {
        Self::from_f64(value).unwrap_or_else(|| if value < 0.0 { i64::MIN } else { i64::MAX }.into())
    }
}

impl FromStr for Decimal {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        let text = text.trim();
        let whole = text.parse::<i64>().ok().filter(|&whole| i128::from(whole).abs() <= MAX_DIGITS).map(Self::from);
        whole.or_else(|| Self::from_f64(text.parse().ok()?)).ok_or_else(|| {
            InputError::new("", format!("`{text}` is not a number of up to 18 digits"), "write it like 12 or 0.25")
        })
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        self.micros() == other.micros()
    }
}

impl Eq for Decimal {}

impl Hash for Decimal {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.micros().hash(state);
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        self.micros().cmp(&other.micros())
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&micros_text(self.micros()))
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

pub(crate) fn micros_text(micros: i128) -> String {
    let sign = if micros < 0 { "-" } else { "" };
    let text = format!("{sign}{}.{:06}", micros.abs() / MICROS_PER_UNIT, micros.abs() % MICROS_PER_UNIT);
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.to_integer() {
            Some(whole) => serializer.serialize_i64(whole),
            None => serializer.serialize_f64(self.to_f64()),
        }
    }
}

impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NumberVisitor)
    }
}

struct NumberVisitor;

fn too_large<E: de::Error>(value: f64) -> E {
    E::custom(format_args!("the number {value:e} is too large"))
}

impl de::Visitor<'_> for NumberVisitor {
    type Value = Decimal;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number")
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Decimal, E> {
        if i128::from(value).abs() > MAX_DIGITS { Err(too_large(value as f64)) } else { Ok(value.into()) }
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Decimal, E> {
        self.visit_i64(i64::try_from(value).map_err(|_| too_large(value as f64))?)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Decimal, E> {
        Decimal::from_f64(value).ok_or_else(|| too_large(value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Decimal {
        serde_json::from_str(text).unwrap()
    }

    #[test]
    fn six_decimals_are_exact() {
        assert_eq!(read("0.1").micros() + read("0.2").micros(), read("0.3").micros());
        assert_eq!(read("1800000000.123456").to_string(), "1800000000.123456");
        assert_eq!(read("-2.50").to_string(), "-2.5");
        assert_eq!(read("1e3").to_integer(), Some(1000));
        assert!(!read("0.000001").was_rounded());
    }

    #[test]
    fn more_decimals_round_half_to_even() {
        for (text, rounded) in [("0.3333333333333333", "0.333333"), ("0.0000005", "0"), ("0.0000015", "0.000002")] {
            assert_eq!(read(text).to_string(), rounded);
            assert!(read(text).was_rounded());
        }
        assert_eq!(read("0.30000000000000004").decimals(), 1);
    }

    #[test]
    fn a_long_number_becomes_its_nearest_float() {
        assert_eq!(Decimal::from_micros(12_993_445_050_971_333_333).to_f64(), 12_993_445_050_971.334);
    }

    #[test]
    fn huge_numbers_are_refused() {
        for text in ["1e19", "18446744073709551615", "-9223372036854775808"] {
            assert!(serde_json::from_str::<Decimal>(text).is_err(), "{text}");
        }
        assert!("NaN".parse::<Decimal>().is_err());
    }
}
