//! Tests of the risks.
