//! Running a loop with the processor's vector and fused multiply-add instructions.

/// `work` must be `#[inline(always)]`, so that it is compiled once for each kind of processor.
#[inline]
pub fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx2,fma")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            // SAFETY: this processor has both features.
            return unsafe { enabled(work) };
        }
    }
    work()
}
