//! A hash that is the same on every machine and in every release, since fingerprints are made of it.

/// Adds a value to a hash.
#[inline]
pub(super) fn mix(state: u64, value: u64) -> u64 {
    let mixed = (state.rotate_left(26) ^ value).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    mixed ^ (mixed >> 32)
}

/// Adds text to a hash. Where the text is cut into pieces makes no difference.
#[inline]
pub(super) fn mix_bytes(state: u64, bytes: impl IntoIterator<Item = u8>) -> u64 {
    let add = |state: u64, byte| (state ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3);
    bytes.into_iter().fold(state, add)
}

/// The 32 bits that are kept of a hash.
#[inline]
pub(super) fn short(hash: u64) -> u32 {
    mix(hash, 0) as u32
}
