//! Which vector unit the kernels run on.

use std::sync::LazyLock;

use fearless_simd::Level;

/// The widest that the processor has. On x86, `DPD_VECTOR_UNIT=avx2` or `sse` holds it to a
/// narrower one, which rounds as an older processor does.
pub fn level() -> Level {
    static LEVEL: LazyLock<Level> = LazyLock::new(|| narrowed().unwrap_or_else(Level::new));
    *LEVEL
}

#[cfg(target_arch = "x86_64")]
fn narrowed() -> Option<Level> {
    match std::env::var("DPD_VECTOR_UNIT").ok()?.as_str() {
        "avx2" => Level::new().as_avx2().map(Level::Avx2),
        "sse" => Level::new().as_sse4_2().map(Level::Sse4_2),
        _ => None,
    }
}

#[cfg(not(target_arch = "x86_64"))]
fn narrowed() -> Option<Level> {
    None
}
