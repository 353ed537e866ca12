//! What ends a computation early: a deadline, a signal, a rival's answer or the memory limit.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Why a computation gave up. It never says anything about the answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Limit {
    #[error("the time limit was reached")]
    Time,
    #[error("the work allowed for one search was used up")]
    Budget,
    #[error("interrupted")]
    Interrupt,
    #[error("{what} would take about {needed}, over the memory limit of {limit} (see --memory)")]
    Memory { what: &'static str, needed: Bytes, limit: Bytes },
}

/// A request to stop, shared by its clones. A child stops with its parent, but not the reverse.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    own: Arc<AtomicBool>,
    ancestors: Vec<Arc<AtomicBool>>,
    deadline: Option<Instant>,
}

impl Stop {
    /// A stop that also fires after `timeout`, or when it is itself raised.
    pub fn child(&self, timeout: Option<Duration>) -> Stop {
        let own_deadline = timeout.and_then(|t| Instant::now().checked_add(t));
        Stop {
            own: Arc::default(),
            ancestors: [&self.ancestors[..], &[self.flag()]].concat(),
            deadline: self.deadline.into_iter().chain(own_deadline).min(),
        }
    }

    pub fn has_deadline(&self) -> bool {
        self.deadline.is_some()
    }

    /// The flag behind [`Stop::raise`], for a signal handler to set.
    pub fn flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.own)
    }

    pub fn raise(&self) {
        self.own.store(true, Ordering::Relaxed);
    }

    /// Checks at every few thousandth value of a rising `step`, for the inside of a long loop.
    #[inline]
    pub fn check_at(&self, step: usize) -> Result<(), Limit> {
        if step % 4096 == 4095 { self.check() } else { Ok(()) }
    }

    /// Reads the clock, so call it every few thousand steps rather than at each.
    pub fn check(&self) -> Result<(), Limit> {
        let mut flags = self.ancestors.iter().chain([&self.own]);
        if self.deadline.is_some_and(|d| Instant::now() >= d) {
            Err(Limit::Time)
        } else if flags.any(|flag| flag.load(Ordering::Relaxed)) {
            Err(Limit::Interrupt)
        } else {
            Ok(())
        }
    }
}

/// What a computation may take: memory, and time until `stop` fires.
#[derive(Clone, Debug)]
pub struct Limits {
    pub memory: Bytes,
    pub stop: Stop,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { memory: Bytes::DEFAULT_LIMIT, stop: Stop::default() }
    }
}

/// An amount of memory. A float, because estimates for refused problems exceed every integer type.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Bytes(pub f64);

const UNITS: [&str; 5] = ["B", "KiB", "MiB", "GiB", "TiB"];

impl Bytes {
    pub const DEFAULT_LIMIT: Bytes = Bytes((4u64 << 30) as f64);

    pub fn min(self, bytes: f64) -> Bytes {
        Bytes(self.0.min(bytes))
    }

    /// Refuses `what` if its `needed` bytes exceed this limit.
    pub fn check_fits(self, what: &'static str, needed: f64) -> Result<(), Limit> {
        if needed <= self.0 {
            return Ok(());
        }
        Err(Limit::Memory { what, needed: Bytes(needed), limit: self })
    }
}

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let unit = (self.0.max(1.0).log2() / 10.0) as usize;
        match UNITS.get(unit) {
            Some(name) => write!(f, "{:.1} {name}", self.0 / 1024f64.powi(unit as i32)),
            None => write!(f, "{:.1e} bytes", self.0.min(f64::MAX)),
        }
    }
}

impl FromStr for Bytes {
    type Err = &'static str;

    /// `512M`, `8G` or `8GiB`; a bare number counts MiB.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str = "expected a positive size such as 512M or 8G";
        let number = text.trim_end_matches(char::is_alphabetic);
        let power = match text[number.len()..].to_lowercase().as_str() {
            "b" => 0,
            "k" | "kb" | "kib" => 1,
            "" | "m" | "mb" | "mib" => 2,
            "g" | "gb" | "gib" => 3,
            "t" | "tb" | "tib" => 4,
            _ => return Err(EXPECTED),
        };
        match number.trim().parse::<f64>() {
            Ok(n) if n > 0.0 && n.is_finite() => Ok(Bytes(n * 1024f64.powi(power))),
            _ => Err(EXPECTED),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_child_stops_with_its_parent_and_not_the_reverse() {
        let parent = Stop::default();
        let (raised, other) = (parent.child(None), parent.child(None).child(None));
        raised.raise();
        assert_eq!(raised.check(), Err(Limit::Interrupt));
        assert_eq!((parent.check(), other.check()), (Ok(()), Ok(())));
        parent.raise();
        assert_eq!(other.check(), Err(Limit::Interrupt));
        let late = Stop::default().child(Some(Duration::ZERO));
        assert_eq!(late.child(Some(Duration::MAX)).check(), Err(Limit::Time));
    }

    #[test]
    fn sizes_are_read_and_shown() {
        for (text, shown) in [("512", "512.0 MiB"), ("1.5G", "1.5 GiB"), ("2 KiB", "2.0 KiB")] {
            assert_eq!(text.parse::<Bytes>().unwrap().to_string(), shown);
        }
        for text in ["", "G", "-1", "0", "3 parsecs"] {
            assert!(text.parse::<Bytes>().is_err(), "{text}");
        }
    }
}
