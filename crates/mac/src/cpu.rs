//! Which instructions to use, found at run time.

use std::sync::LazyLock;

/// Set to anything but the empty string, this keeps AVX2 and VAES out of use.
pub const NO_AVX: &str = "FILTERDUEL_NO_AVX";

/// Each has all that the one before it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Portable,
    AesNi,
    Avx2,
    Vaes,
}

/// A set of instructions, and proof that this CPU has them. Every set gives the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cpu(Level);

impl Cpu {
    /// The widest set, unless [`NO_AVX`] forbids it.
    pub fn best() -> Self {
        static BEST: LazyLock<Level> = LazyLock::new(|| match std::env::var_os(NO_AVX) {
            Some(value) if !value.is_empty() => detect().min(Level::AesNi),
            _ => detect(),
        });
        Self(*BEST)
    }

    /// Every set that works here, from the portable one up.
    pub fn all() -> impl Iterator<Item = Self> {
        let levels = [Level::Portable, Level::AesNi, Level::Avx2, Level::Vaes];
        (levels.into_iter().filter(|level| *level <= detect())).map(Self)
    }

    /// Whether it has AES-NI and SSE4.1.
    #[inline]
    pub fn has_aes_ni(self) -> bool {
        self.0 >= Level::AesNi
    }

    /// Whether it has AVX2 as well.
    #[inline]
    pub fn has_avx2(self) -> bool {
        self.0 >= Level::Avx2
    }

    /// Whether it has VAES on top of both.
    #[inline]
    pub fn has_vaes(self) -> bool {
        self.0 >= Level::Vaes
    }

    /// What a benchmark calls it.
    pub fn name(self) -> &'static str {
        match self.0 {
            Level::Portable => "portable code",
            Level::AesNi => "AES-NI",
            Level::Avx2 => "AES-NI and AVX2",
            Level::Vaes => "VAES and AVX2",
        }
    }
}

fn detect() -> Level {
    // Asking the `aes` crate too lets its `aes_backend="soft"` flag turn all of this off.
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("aes")
        && is_x86_feature_detected!("sse4.1")
        && aes::hardware_accelerated()
    {
        return match [
            is_x86_feature_detected!("avx2"),
            is_x86_feature_detected!("vaes"),
        ] {
            [true, true] => Level::Vaes,
            [true, false] => Level::Avx2,
            [false, _] => Level::AesNi,
        };
    }
    Level::Portable
}
