//! The bytes that a URI spells with a percent sign.

use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC};

#[rustfmt::skip]
pub(super) const FORBIDDEN: &AsciiSet = &CONTROLS
    .add(b' ').add(b'"').add(b'<').add(b'>').add(b'[').add(b'\\').add(b']').add(b'^').add(b'`')
    .add(b'{').add(b'|').add(b'}');

/// What is escaped in a URI that is made here.
pub(super) const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/');
