//! An LRAT proof that is written while clauses are still being added.
//!
//! varisat numbers given and derived clauses alike, as they come. In a proof of the whole formula
//! the given ones come first, so the log is renumbered afterwards.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};

use varisat_lrat::WriteLrat;

use super::varisat::Varisat;
use super::{Poll, Solver};

/// A nameless temporary file. If it cannot be written, the solver goes on and the log is lost.
pub struct Log(Option<BufWriter<File>>);

pub struct LogWriter<'a>(WriteLrat<'a>);

impl Write for Log {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.take_if(|file| file.write_all(bytes).is_err());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Log {
    pub fn new() -> Log {
        Log(tempfile::tempfile().ok().map(BufWriter::new))
    }

    pub fn writer(&mut self) -> LogWriter<'_> {
        LogWriter(WriteLrat::new(self, false))
    }

    pub fn finish(self) -> Option<File> {
        let mut file = self.0?.into_inner().ok()?;
        file.rewind().ok().map(|()| file)
    }
}

impl LogWriter<'_> {
    /// A solver that logs here. It must be given no assumptions.
    pub fn solver<'s>(&'s mut self, poll: Poll<'s>) -> Box<dyn Solver + 's> {
        Box::new(Varisat::logging(&mut self.0, poll))
    }
}

/// Writes `log` as a proof of the formula with all its `given` clauses, up to the empty clause.
/// Whether it is one is for the checker to say.
pub fn renumber(log: File, given: usize, out: &mut dyn Write, poll: Poll) -> io::Result<()> {
    // The numbers of the derived clauses in the log. Every other number is that of a given clause.
    let mut derived: Vec<usize> = Vec::new();
    for line in BufReader::new(log).lines() {
        let line = line?;
        let mut tokens = line.split_ascii_whitespace().peekable();
        let own: usize =
            tokens.next().and_then(|token| token.parse().ok()).ok_or(io::ErrorKind::InvalidData)?;
        let deletes = tokens.next_if_eq(&"d").is_some();
        derived.extend((!deletes).then_some(own));
        write!(out, "{} {}", given + derived.len(), if deletes { "d " } else { "" })?;
        let is_empty = !deletes && tokens.peek() == Some(&"0");
        if !deletes {
            tokens
                .by_ref()
                .take_while(|&token| token != "0")
                .try_for_each(|literal| write!(out, "{literal} "))?;
            out.write_all(b"0 ")?;
        }
        for old in tokens.map_while(|token| token.parse::<usize>().ok().filter(|&number| number > 0)) {
            write!(
                out,
                "{} ",
                derived.binary_search(&old).map_or_else(|earlier| old - earlier, |place| given + place + 1)
            )?;
        }
        out.write_all(b"0\n")?;
        if is_empty {
            break;
        }
        poll(1000).map_err(io::Error::other)?;
    }
    Ok(())
}
