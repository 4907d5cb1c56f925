//! Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use dpd_script::terminal::IsStopped;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// The first Ctrl-C stops a fit and keeps its best model; a second quits at once.
pub fn watch() -> Result<IsStopped<'static>> {
    ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    })?;
    Ok(&|| INTERRUPTED.load(Ordering::Relaxed))
}
