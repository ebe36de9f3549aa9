//! Notices that the editor's process has ended, which a helper that holds the pipe open would hide.
//!
//! Only Unix is asked. Elsewhere, the server ends when its input does.

use std::time::Duration;

/// How often to look, where the system cannot be asked to tell.
const INTERVAL: Duration = Duration::from_secs(2);

/// Calls `ended`, on a thread of its own, once the process is gone.
pub(super) fn on_end(process: u32, ended: impl FnOnce() + Send + 'static) {
    std::thread::spawn(move || {
        while !wait_for_end(process) {
            std::thread::sleep(INTERVAL);
            if !is_alive(process) {
                break;
            }
        }
        ended();
    });
}

#[cfg(unix)]
pub(super) fn is_alive(process: u32) -> bool {
    let Ok(process @ 1..) = libc::pid_t::try_from(process) else { return false };
    // SAFETY: the signal 0 is never delivered; the call only checks that the process exists.
    let outcome = unsafe { libc::kill(process, 0) };
    outcome == 0 || std::io::Error::last_os_error().raw_os_error() != Some(libc::ESRCH)
}

#[cfg(not(unix))]
pub(super) fn is_alive(_: u32) -> bool {
    true
}

/// Sleeps until the process ends, or says that it cannot.
#[cfg(target_os = "linux")]
fn wait_for_end(process: u32) -> bool {
    use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
    // SAFETY: the call takes no pointers.
    let opened = unsafe { libc::syscall(libc::SYS_pidfd_open, process, 0) };
    let Ok(descriptor @ 0..) = i32::try_from(opened) else { return false };
    // SAFETY: the descriptor was just opened, and has no other owner.
    let descriptor = unsafe { OwnedFd::from_raw_fd(descriptor) };
    let mut wanted = libc::pollfd { fd: descriptor.as_raw_fd(), events: libc::POLLIN, revents: 0 };
    // SAFETY: the pointer is to one `pollfd`, which outlives the call.
    unsafe { libc::poll(&mut wanted, 1, -1) == 1 }
}

#[cfg(not(target_os = "linux"))]
fn wait_for_end(_: u32) -> bool {
    false
}
