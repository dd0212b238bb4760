//! The allocator.
//!
//! Huge pages speed up a short check, at the price of memory that is never used. They would double a
//! server's memory. So mimalloc is built not to ask for them, as it would before `main` begins.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// For systems that give them unasked.
pub(crate) fn avoid_huge_pages() {
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::disable_transparent_huge_pages(true);
}

/// For what is allocated from now on. It relies on mimalloc's filling one large mapping upwards; if
/// that changes, a check is only slower.
pub(crate) fn ask_for_huge_pages() {
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        const LENGTH: usize = 512 << 20;
        let latest = Box::new(0_u8);
        let start = std::ptr::from_ref(&*latest).map_addr(|it| it.next_multiple_of(HUGE_PAGE));
        // SAFETY: this advice changes no contents and no protection, whatever is in the range.
        let _ = unsafe {
            rustix::mm::madvise(start.cast_mut().cast(), LENGTH, rustix::mm::Advice::LinuxHugepage)
        };
    }
}
