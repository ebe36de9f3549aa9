//! `--fail-on`: the kinds of risk and finding that make a command exit with 1.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::clones::{Finding, FindingKind};
use crate::review::Review;
use crate::risks::RiskKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Gate {
    AnyRisk,
    Risk(RiskKind),
    Finding(FindingKind),
}

impl Gate {
    /// For a command that has risks and no findings.
    pub(super) fn risks() -> impl Iterator<Item = Self> {
        [Self::AnyRisk].into_iter().chain(RiskKind::ALL.map(Self::Risk))
    }

    pub(super) fn all() -> impl Iterator<Item = Self> {
        Self::risks().chain(FindingKind::ALL.map(Self::Finding))
    }

    fn value(self) -> PossibleValue {
        match self {
            Self::AnyRisk => PossibleValue::new("risk").help("A risk of any kind."),
            Self::Risk(kind) => PossibleValue::new(kind.name()).help(kind.description()),
            Self::Finding(kind) => PossibleValue::new(kind.name()).help(kind.description()),
        }
    }

    pub(super) fn parser(gates: impl Iterator<Item = Self>) -> impl TypedValueParser<Value = Self> {
        PossibleValuesParser::new(gates.map(Self::value))
            .try_map(|name| Self::all().find(|it| it.value().get_name() == name).ok_or("unknown"))
    }

    pub(super) fn needs_findings(&self) -> bool {
        matches!(self, Self::Finding(_))
    }

    pub(super) fn fails(self, review: &Review, findings: &[Finding]) -> bool {
        match self {
            Self::AnyRisk => review.risks().next().is_some(),
            Self::Risk(kind) => review.risks().any(|it| it.kind == kind),
            Self::Finding(kind) => findings.iter().any(|it| it.kind == kind),
        }
    }
}
