//! DCL's dispatcher: the order and the rounds in which callbacks are checked.

use quintet_abi::Callback;

/// Checks every callback in order, and then again those whose watched variables have changed since
/// their last check, until there are none. Returns whether a callback was left due.
///
/// # Safety
/// `callbacks` points to `count` of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quintet_dispatch(callbacks: *const Callback, count: i64) -> bool {
    // SAFETY: the caller's promise.
    let callbacks = unsafe { std::slice::from_raw_parts(callbacks, count as usize) };
    // The stamp at each one's last check, and whether that left it due.
    let mut progress: Vec<(i64, bool)> =
        callbacks.iter().map(|callback| ((callback.stamp)(), (callback.check)())).collect();
    let mut has_checked = true;
    while std::mem::take(&mut has_checked) {
        for (callback, last) in callbacks.iter().zip(&mut progress) {
            let stamp = (callback.stamp)();
            if stamp != last.0 {
                *last = (stamp, (callback.check)());
                has_checked = true;
            }
        }
    }
    progress.iter().any(|&(_, is_due)| is_due)
}
