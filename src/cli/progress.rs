//! Progress on standard error, where that is a terminal.

use super::tell;
use std::io::IsTerminal;
use std::sync::atomic::{AtomicU32, Ordering};

/// Gives `work` a function to call with the share that is done.
pub(super) fn shown<T>(work: impl FnOnce(&(dyn Fn(f64) + Sync)) -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work(&|_| ());
    }
    let last = AtomicU32::new(0);
    let answer = work(&|share| {
        let percent = (100.0 * share) as u32;
        if last.fetch_max(percent, Ordering::Relaxed) < percent {
            tell(format_args!("\r[{:<25}] {percent} %", "#".repeat(percent as usize / 4)));
        }
    });
    tell(format_args!("\r{:34}\r", ""));
    answer
}
