//! What our runs can say of a paper's claim.

use std::ops::RangeInclusive;

use crate::statistics::Estimate;

/// The range of a difference that is claimed to be in someone's favour.
pub(crate) const POSITIVE: RangeInclusive<f64> = f64::MIN_POSITIVE..=f64::INFINITY;

/// What keeps a result from deciding a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Cause {
    Sample,
    /// We gave a method less time or fewer runs than the paper did.
    Budget,
    /// We filled a gap in the paper: an instance, a parameter, or a step of a method.
    Assumptions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    /// It passed a check that it could have failed.
    Held,
    Inconclusive(Cause),
    /// A proof or a sound test refutes it.
    NotHeld,
    /// It is about something that we lack, such as the authors' programs.
    NotTestable,
}

pub(crate) const ASSUMED: Verdict = Verdict::Inconclusive(Cause::Assumptions);
pub(crate) const OVER_BUDGET: Verdict = Verdict::Inconclusive(Cause::Budget);
pub(crate) const TOO_FEW: Verdict = Verdict::Inconclusive(Cause::Sample);

impl Verdict {
    /// For a check with no chance in it.
    pub(crate) fn held_if(is_met: bool, otherwise: Self) -> Self {
        if is_met { Self::Held } else { otherwise }
    }

    /// Held if the whole confidence interval is in the claimed range, and `otherwise` if none of it is.
    pub(crate) fn held_within(estimate: Estimate, claimed: &RangeInclusive<f64>, otherwise: Self) -> Self {
        let [low, high] = estimate.interval();
        match claimed.contains(&low) && claimed.contains(&high) {
            true => Self::Held,
            false if high < *claimed.start() || low > *claimed.end() => otherwise,
            false => TOO_FEW,
        }
    }

    /// For a claim that each of these differences is above 0.
    pub(crate) fn held_if_positive(estimates: impl IntoIterator<Item = Estimate>, otherwise: Self) -> Self {
        Self::all(estimates.into_iter().map(|estimate| Self::held_within(estimate, &POSITIVE, otherwise)))
    }

    /// A claim of several parts fares as the worst of them. With no part checked, it has not held.
    pub(crate) fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().max().unwrap_or(TOO_FEW)
    }

    /// For one claim under several of our own settings. If they disagree, it depends on them.
    pub(crate) fn under_each(verdicts: &[Self]) -> Self {
        if verdicts.windows(2).all(|pair| pair[0] == pair[1]) { Self::all(verdicts.iter().copied()) } else { ASSUMED }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Held => "held",
            Self::Inconclusive(_) => "inconclusive",
            Self::NotHeld => "not held",
            Self::NotTestable => "not testable",
        }
    }

    pub(crate) fn cause(self) -> Option<&'static str> {
        let Self::Inconclusive(cause) = self else { return None };
        Some(match cause {
            Cause::Sample => "too small a sample",
            Cause::Budget => "our budget",
            Cause::Assumptions => "our assumptions",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(differences: &[f64]) -> Verdict {
        Verdict::held_if_positive([Estimate::new(differences.iter().copied())], Verdict::NotHeld)
    }

    #[test]
    fn a_lead_decides_only_beyond_its_noise() {
        assert_eq!(of(&[2.0, 3.0, 2.5]), Verdict::Held);
        assert_eq!(of(&[-2.0, -3.0, -2.5]), Verdict::NotHeld);
        assert_eq!(of(&[9.0, -1.0, 2.5]), TOO_FEW);
        assert_eq!(of(&[0.0, 0.0]), Verdict::NotHeld);
    }

    #[test]
    fn a_missing_result_never_passes_as_agreement() {
        for differences in [&[][..], &[5.0], &[2.0, f64::NAN, 2.5]] {
            assert_eq!(of(differences), TOO_FEW);
        }
        assert_eq!(Verdict::all([]), TOO_FEW);
        assert_eq!(Verdict::all([Verdict::Held, ASSUMED, TOO_FEW]), ASSUMED);
    }

    #[test]
    fn a_claim_that_holds_under_only_some_settings_depends_on_them() {
        assert_eq!(Verdict::under_each(&[Verdict::Held, TOO_FEW]), ASSUMED);
        assert_eq!(Verdict::under_each(&[Verdict::Held, Verdict::Held]), Verdict::Held);
    }
}
