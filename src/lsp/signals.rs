//! Lets a write to git's index finish before a signal ends the server, so that no lock file stays.

/// The server still dies of the signal, as its parent expects.
#[cfg(unix)]
pub(super) fn end_between_writes() -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGTERM])?;
    std::thread::spawn(move || {
        for signal in &mut signals {
            crate::workspace::git::index::stop_writing();
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    Ok(())
}

/// Elsewhere an editor ends its server without warning.
#[cfg(not(unix))]
pub(super) fn end_between_writes() -> std::io::Result<()> {
    Ok(())
}
