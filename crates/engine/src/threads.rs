//! How many threads and how much memory this process can really have.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::support::limits::Bytes;

/// The stack of a thread that searches. Enumeration recurses once for each transition.
pub const STACK_BYTES: usize = 8 << 20;
/// The address space behind one thread that is asked for: up to three engines take turns on it,
/// each with a stack and with the 64 MiB that the allocator reserves.
const RESERVED: f64 = 3.0 * (STACK_BYTES + (64 << 20)) as f64;

/// The limit that `ulimit -v` or `ulimit -d` has set.
fn address_space() -> Option<f64> {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, getrlimit};
        #[cfg(not(target_os = "openbsd"))]
        let limits = [Resource::As, Resource::Data];
        #[cfg(target_os = "openbsd")]
        let limits = [Resource::Data];
        limits.into_iter().filter_map(|resource| getrlimit(resource).current).min().map(|bytes| bytes as f64)
    }
    #[cfg(not(unix))]
    None
}

/// No more than is asked for, and no more than fits: an allocation that fails ends the process.
/// Half of a limited address space goes to the threads, and a third to the data.
pub fn fitted(threads: usize, memory: Bytes) -> (usize, Bytes) {
    address_space().map_or((threads, memory), |space| {
        (threads.min((space / 2.0 / RESERVED) as usize).max(1), Bytes(memory.0.min(space / 3.0)))
    })
}

/// Runs `work` in a pool of up to `wanted` threads, or on this one alone if no more can be had.
pub fn install<T: Send>(wanted: usize, work: impl FnOnce() -> T + Send) -> T {
    let one = || ThreadPoolBuilder::new().num_threads(1).stack_size(STACK_BYTES);
    // A thread that joins a pool stays in it for life, so the caller's is the last resort.
    match pool(wanted).or_else(|| one().build().or_else(|_| one().use_current_thread().build()).ok()) {
        Some(pool) => pool.install(work),
        // This thread is in a pool already.
        None => work(),
    }
}

/// Runs `work` on `0..count`, each thread taking the next index when it is free.
pub fn for_each(pool: &ThreadPool, count: usize, work: &(dyn Fn(usize) + Sync)) {
    let next = AtomicUsize::new(0);
    let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < count);
    pool.broadcast(|_| std::iter::from_fn(take).for_each(work));
}

/// A pool of as many threads as can be started, up to `wanted`. `None` if that is under two.
pub fn pool(wanted: usize) -> Option<ThreadPool> {
    let sizes = std::iter::successors(Some(wanted), |size| Some(size / 2)).take_while(|&size| size > 1);
    sizes
        .into_iter()
        .find_map(|size| ThreadPoolBuilder::new().num_threads(size).stack_size(STACK_BYTES).build().ok())
}
