//! The vector instructions of dense parsing: ORing bitsets, and compiling loops over scores for AVX2.
#![cfg_attr(feature = "simd", allow(unsafe_code))]

/// Which loop runs. The field is private, so a vector kernel exists only where the CPU has AVX2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Kernel {
    avx2: bool,
}

impl Kernel {
    pub(crate) const PORTABLE: Self = Self { avx2: false };

    /// The fastest kernel that this build has and this CPU can run.
    pub(crate) fn detect() -> Self {
        #[cfg(all(feature = "simd", target_arch = "x86_64"))]
        if std::arch::is_x86_feature_detected!("avx2") {
            return Self { avx2: true };
        }
        Self::PORTABLE
    }

    /// Runs `work`, with all that is inlined into it compiled for this kernel. It gives the same
    /// numbers on each, since Rust neither reorders nor fuses operations on floats.
    #[inline(always)]
    pub(crate) fn with_vectors<T>(self, work: impl FnOnce() -> T) -> T {
        if self.avx2 {
            #[cfg(all(feature = "simd", target_arch = "x86_64"))]
            // SAFETY: `avx2` is set only by `detect`, after the CPU has said that it has AVX2.
            return unsafe { with_avx2(work) };
        }
        work()
    }

    /// `target |= source`. Appends the new bits to `new` in ascending order, the lowest bit of the
    /// first word counting as `first`.
    #[inline]
    pub(crate) fn unite(self, target: &mut [u64], source: &[u64], first: u32, new: &mut Vec<u32>) {
        if self.avx2 && source.len().min(target.len()) >= 4 {
            #[cfg(all(feature = "simd", target_arch = "x86_64"))]
            // SAFETY: `avx2` is set only by `detect`, after the CPU has said that it has AVX2.
            return unsafe { unite_avx2(target, source, first, new) };
        }
        unite_portable(target, source, first, new);
    }
}

/// # Safety
///
/// The CPU must have AVX2.
#[cfg(all(feature = "simd", target_arch = "x86_64"))]
#[target_feature(enable = "avx2")]
unsafe fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
    work()
}

#[inline]
fn unite_portable(target: &mut [u64], source: &[u64], first: u32, new: &mut Vec<u32>) {
    for (index, (target, &source)) in target.iter_mut().zip(source).enumerate() {
        let mut fresh = source & !*target;
        *target |= source;
        while fresh != 0 {
            new.push(first + index as u32 * 64 + fresh.trailing_zeros());
            fresh &= fresh - 1;
        }
    }
}

/// Each bit is new only once but is ORed in up to n times, so nearly every block has nothing new.
/// One instruction tests that for 256 bits, and such a block is not even stored.
///
/// # Safety
///
/// The CPU must have AVX2.
#[cfg(all(feature = "simd", target_arch = "x86_64"))]
#[target_feature(enable = "avx2")]
unsafe fn unite_avx2(target: &mut [u64], source: &[u64], first: u32, new: &mut Vec<u32>) {
    use std::arch::x86_64::{_mm256_loadu_si256, _mm256_testc_si256};

    let length = target.len().min(source.len());
    let (target, source) = (&mut target[..length], &source[..length]);
    let mut block = |at: usize| {
        let (target, source) = (&mut target[at..at + 4], &source[at..at + 4]);
        // SAFETY: the CPU has AVX2, and each slice is four words, the 32 bytes that an unaligned load reads.
        let nothing_new = unsafe {
            _mm256_testc_si256(
                _mm256_loadu_si256(target.as_ptr().cast()),
                _mm256_loadu_si256(source.as_ptr().cast()),
            )
        };
        if nothing_new == 0 {
            unite_block(target, source, first + at as u32 * 64, new);
        }
    };
    (0..(length - 1) / 4).for_each(|index| block(4 * index));
    // The last block may overlap the one before, where nothing is new any more.
    block(length - 4);
}

/// Out of line, so that the loop above keeps its registers.
#[cfg(all(feature = "simd", target_arch = "x86_64"))]
#[inline(never)]
fn unite_block(target: &mut [u64], source: &[u64], first: u32, new: &mut Vec<u32>) {
    unite_portable(target, source, first, new);
}
