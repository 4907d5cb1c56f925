//! How far a capture check has come.
//!
//! The listener belongs to the thread, since the released functions have no place for one.

use std::cell::RefCell;

/// The share of what is left that one step of a search counts for. A search does not know how many
/// it will take: about 10 for a clean capture, and 60 for a flawed one.
const STEP: f64 = 0.06;

struct Watcher {
    listener: Box<dyn FnMut(f64)>,
    done: f64,
    /// Where the part that is under way ends.
    end: f64,
}

thread_local! {
    static WATCHER: RefCell<Option<Watcher>> = const { RefCell::new(None) };
}

/// Runs `work`. A capture check within it tells `listener` the share that is done, which never falls.
pub fn watch<T>(listener: impl FnMut(f64) + 'static, work: impl FnOnce() -> T) -> T {
    let outer =
        WATCHER.replace(Some(Watcher { listener: Box::new(listener), done: 0.0, end: 1.0 }));
    let outcome = work();
    WATCHER.set(outer);
    outcome
}

/// Runs `work`, which counts for `share` of what is left.
pub(crate) fn part<T>(share: f64, work: impl FnOnce() -> T) -> T {
    let outer_end = WATCHER.with_borrow_mut(|watcher| {
        let watcher = watcher.as_mut()?;
        let end = watcher.done + share * (watcher.end - watcher.done);
        Some(std::mem::replace(&mut watcher.end, end))
    });
    let outcome = work();
    advance(1.0);
    WATCHER.with_borrow_mut(|watcher| {
        if let Some((watcher, end)) = watcher.as_mut().zip(outer_end) {
            watcher.end = end;
        }
    });
    outcome
}

/// One step of a search has been taken.
pub(crate) fn step() {
    advance(STEP);
}

fn advance(share: f64) {
    WATCHER.with_borrow_mut(|watcher| {
        if let Some(Watcher { listener, done, end }) = watcher {
            *done += share * (*end - *done);
            listener(*done);
        }
    });
}
