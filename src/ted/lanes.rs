//! Scores of three widths, short vectors of them, and the choice of vector instructions.
//!
//! The loops are plain Rust over arrays. [`Instructions::run`] has the compiler build each of
//! them once for every instruction set, so the portable path is the same source.

use std::array;
use std::ops::{Add, BitAnd, Sub};

/// An unsigned integer that holds a similarity.
pub(crate) trait Score:
    Copy + Ord + Add<Output = Self> + Sub<Output = Self> + BitAnd<Output = Self> + Into<u64>
{
    const ZERO: Self;
    const MAX: Self;

    /// The caller has chosen a type that the value fits.
    fn narrow(value: u64) -> Self;
}

macro_rules! scores {
    ($($type:ty),*) => {$(
        impl Score for $type {
            const ZERO: Self = 0;
            const MAX: Self = <$type>::MAX;

            #[inline(always)]
            fn narrow(value: u64) -> Self {
                value as $type
            }
        }
    )*};
}
scores!(u16, u32, u64);

/// Evaluates an expression with a type name bound to the narrowest [`Score`] that holds a value.
macro_rules! with_narrowest {
    ($largest:expr, $name:ident => $body:expr) => {
        match $largest {
            0..=0xFFFF_u64 => {
                type $name = u16;
                $body
            }
            0x1_0000..=0xFFFF_FFFF_u64 => {
                type $name = u32;
                $body
            }
            _ => {
                type $name = u64;
                $body
            }
        }
    };
}
pub(crate) use with_narrowest;

/// The vector instructions in use. Only [`Instructions::available`] names any but the portable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Instructions(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Instructions {
    /// Every set that this processor has, the widest last.
    pub(crate) fn available() -> impl Iterator<Item = Self> {
        let levels = [
            (Level::Portable, true),
            #[cfg(target_arch = "x86_64")]
            (Level::Avx2, is_x86_feature_detected!("avx2")),
            #[cfg(target_arch = "x86_64")]
            (
                Level::Avx512,
                is_x86_feature_detected!("avx512bw") && is_x86_feature_detected!("avx512vl"),
            ),
        ];
        levels.into_iter().filter(|&(_, present)| present).map(|(level, _)| Self(level))
    }

    pub(crate) fn best() -> Self {
        Self::available().last().unwrap_or(Self(Level::Portable))
    }

    /// Runs `work` with these instructions. Only code that is inlined into it gains by them.
    #[inline(always)]
    pub(crate) fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            Level::Portable => work(),
            // SAFETY: `available` made this level only after it had detected the feature.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { run_avx2(work) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { run_avx512(work) },
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn run_avx2<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512bw,avx512vl")]
fn run_avx512<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// For each count from 1 to `N`, the vector whose first `count` lanes are all ones.
pub(crate) struct Masks<T, const N: usize> {
    none: [T; N],
    some: [[T; N]; N],
}

impl<T: Score, const N: usize> Masks<T, N> {
    pub(crate) fn new() -> Self {
        let mask = |last| array::from_fn(|lane| if lane <= last { T::MAX } else { T::ZERO });
        Self { none: [T::ZERO; N], some: array::from_fn(mask) }
    }

    /// Lanes `0..=last`, or all of them if there are not so many.
    #[inline(always)]
    pub(crate) fn through(&self, last: usize) -> &[T; N] {
        &self.some[last.min(N - 1)]
    }

    /// The lanes that stand for the positions `first..=last`, where lane 0 stands for `first`.
    #[inline(always)]
    pub(crate) fn between(&self, first: usize, last: usize) -> &[T; N] {
        std::hint::select_unpredictable(
            last < first,
            &self.none,
            self.through(last.wrapping_sub(first)),
        )
    }
}

/// Transposes a square of `N` vectors, `N` being a power of two.
///
/// Each perfect shuffle rotates the bits of an index by one, and compiles to vector interleaves.
#[inline(always)]
pub(crate) fn transpose<T: Score, const N: usize>(from: &[[T; N]; N], to: &mut [[T; N]; N]) {
    #[inline(always)]
    fn shuffle<T: Copy, const N: usize>(from: &[[T; N]; N], to: &mut [[T; N]; N]) {
        let (low, high) = from.as_flattened().split_at(N * N / 2);
        let pairs = to.as_flattened_mut().as_chunks_mut::<2>().0;
        for ((pair, &low), &high) in pairs.iter_mut().zip(low).zip(high) {
            *pair = [low, high];
        }
    }
    let mut spare = [[T::ZERO; N]; N];
    if N.ilog2() % 2 == 1 {
        shuffle(from, to);
    } else {
        *to = *from;
    }
    for _ in 0..N.ilog2() / 2 {
        shuffle(to, &mut spare);
        shuffle(&spare, to);
    }
}
