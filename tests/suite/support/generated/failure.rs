//! Catches the panic of a check, with the place that it comes from.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

pub(super) struct Failure {
    /// The file, line and column of the panic. Two cases fail in the same way if they have the same place.
    pub place: String,
    pub message: String,
}

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
    static PLACE: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Runs a check. If it panics, nothing is printed.
pub(super) fn catch(check: impl FnOnce()) -> Option<Failure> {
    static HOOK: Once = Once::new();
    HOOK.call_once(install_hook);

    IS_CATCHING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(check));
    IS_CATCHING.set(false);

    let payload = outcome.err()?;
    let message = match payload.downcast_ref::<&str>() {
        Some(text) => text.to_string(),
        None => payload.downcast_ref::<String>().cloned().unwrap_or_default(),
    };
    Some(Failure { place: PLACE.take(), message })
}

/// Only a hook learns the place of a panic. All tests share it, so it passes on the panics of other threads.
fn install_hook() {
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if IS_CATCHING.get() {
            PLACE.set(info.location().map(ToString::to_string).unwrap_or_default());
        } else {
            usual_hook(info);
        }
    }));
}
