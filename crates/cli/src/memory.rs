//! The allocator.
//!
//! Huge pages speed up a short check, at the price of memory that is never used. They would double a
//! server's memory and its time to start.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[cfg(target_os = "linux")]
mod huge_pages {
    use std::sync::LazyLock;

    use rustix::thread::{disable_transparent_huge_pages, transparent_huge_pages_are_disabled};

    static WERE_DISABLED: LazyLock<bool> =
        LazyLock::new(|| transparent_huge_pages_are_disabled().unwrap_or(true));

    pub(super) fn set(are_wanted: bool) {
        _ = disable_transparent_huge_pages(*WERE_DISABLED || !are_wanted);
    }
}

#[cfg(not(target_os = "linux"))]
mod huge_pages {
    pub(super) fn set(_: bool) {}
}

/// Call it before anything is allocated.
pub(crate) fn avoid_huge_pages() {
    huge_pages::set(false);
}

/// Unless the process was started without them.
pub(crate) fn allow_huge_pages() {
    huge_pages::set(true);
}
