//! varisat behind the solver interface, and as the writer of LRAT proofs.
//!
//! varisat has no time limit. It does stop when its proof cannot be written, so it is given a
//! proof writer that throws the bytes away, polls, and fails when told to stop. That writer must
//! be installed before any clause, and in varisat's own format: DRAT panics on later clauses.

use std::cell::Cell;
use std::io::{self, Write};
use std::rc::Rc;

use varisat::{ExtendFormula, ProofFormat};
use varisat_lrat::WriteLrat;

use super::{Cnf, Lit, Model, Poll, Propagator, Solver, load};
use crate::support::limits::Limit;

/// About how long the solver works for one byte of proof.
const NANOSECONDS_PER_BYTE: u64 = 100;

struct Brake<'a> {
    poll: Poll<'a>,
    pulled: Rc<Cell<Option<Limit>>>,
}

impl Write for Brake<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        (self.poll)(bytes.len() as u64 * NANOSECONDS_PER_BYTE).map(|()| bytes.len()).map_err(|limit| {
            self.pulled.set(Some(limit));
            // Not `Interrupted`, which writers retry.
            io::ErrorKind::TimedOut.into()
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct Varisat<'a> {
    solver: varisat::Solver<'a>,
    pulled: Rc<Cell<Option<Limit>>>,
    buffer: Vec<varisat::Lit>,
    /// What went wrong, when it was not the brake.
    failure: Option<String>,
}

impl<'a> Varisat<'a> {
    pub fn new(poll: Poll<'a>) -> Self {
        let mut solver = varisat::Solver::new();
        let pulled = Rc::default();
        solver.write_proof(Brake { poll, pulled: Rc::clone(&pulled) }, ProofFormat::Varisat);
        Varisat { solver, pulled, buffer: Vec::new(), failure: None }
    }

    /// A solver that also writes its steps to `lrat`.
    pub fn logging(lrat: &'a mut WriteLrat<'_>, poll: Poll<'a>) -> Self {
        let mut varisat = Varisat::new(poll);
        varisat.solver.add_proof_processor(lrat);
        varisat
    }

    fn translate(&mut self, literals: &[Lit]) {
        self.buffer.clear();
        self.buffer.extend(literals.iter().map(|lit| varisat::Lit::from_code(lit.code())));
    }
}

impl Solver for Varisat<'_> {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.translate(clause);
        self.solver.add_clause(&self.buffer);
    }

    fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<Model>, Limit> {
        self.translate(assumptions);
        self.solver.assume(&self.buffer);
        match self.solver.solve() {
            Ok(false) => Ok(None),
            Ok(true) => {
                let model = self.solver.model().expect("a satisfied solver has a model");
                Ok(Some(model.iter().filter_map(|lit| Lit::from_dimacs(lit.to_dimacs() as i64)).collect()))
            }
            Err(error) => Err(self.pulled.take().unwrap_or_else(|| {
                self.failure = Some(error.to_string());
                Limit::Interrupt
            })),
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum ProveError {
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error("{0}")]
    Write(String),
    #[error("the formula is satisfiable")]
    Satisfiable,
}

/// Refutes `cnf` in a fresh solver and writes a text LRAT proof that ends in the empty clause.
pub fn prove(cnf: &Cnf, out: &mut dyn Write, poll: Poll) -> Result<(), ProveError> {
    prove_after(cnf, &[], out, poll)
}

/// As [`prove`], by a solver that has first been run under the assumptions of each of the `cases`.
pub(super) fn prove_after(
    cnf: &Cnf,
    cases: &[Vec<Lit>],
    out: &mut dyn Write,
    poll: Poll,
) -> Result<(), ProveError> {
    let write_error = |error: &dyn ToString| ProveError::Write(error.to_string());
    // When varisat meets a conflict while loading, its proof reuses the number of an input clause.
    // Such a formula falls to unit propagation, whose proof is one line.
    if let Err(reasons) = Propagator::new(cnf) {
        let hints: String = reasons.iter().map(|index| format!("{} ", index + 1)).collect();
        return writeln!(out, "{} 0 {hints}0", cnf.len() + 1).map_err(|e| write_error(&e));
    }
    let mut mended = Mended { out, line: Vec::new(), latest: cnf.len().to_string().into(), ended: false };
    let mut lrat = WriteLrat::new(&mut mended, false);
    let mut solver = Varisat::logging(&mut lrat, poll);
    load(&mut solver, cnf, 0, poll)?;
    let mut outcomes = cases.iter().map(Vec::as_slice).chain([&[][..]]).map(|case| solver.solve(case));
    let outcome = outcomes.find(|outcome| !matches!(outcome, Ok(None))).unwrap_or(Ok(None));
    let failure = solver.failure.take();
    drop(solver);
    match (outcome, failure) {
        (_, Some(failure)) => Err(ProveError::Write(failure)),
        (Err(limit), _) => Err(limit.into()),
        (Ok(Some(_)), _) => Err(ProveError::Satisfiable),
        (Ok(None), _) => lrat.flush().map_err(|e| write_error(&e)),
    }
}

/// Mends varisat's LRAT for other checkers. It numbers a deletion that begins while the formula is
/// loading by the clause loaded last, and may go on deleting after the empty clause.
struct Mended<'a> {
    out: &'a mut dyn Write,
    line: Vec<u8>,
    /// The number of the latest clause, in digits.
    latest: Vec<u8>,
    ended: bool,
}

impl Mended<'_> {
    fn pass_line(&mut self) -> io::Result<()> {
        let (number, rest) = self.line.split_at(self.line.iter().take_while(|b| b.is_ascii_digit()).count());
        if !rest.starts_with(b" d ") {
            number.clone_into(&mut self.latest);
        }
        self.ended = rest.starts_with(b" 0 ");
        self.out.write_all(&self.latest)?;
        self.out.write_all(rest)
    }
}

impl Write for Mended<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.line.extend(piece);
            if piece.ends_with(b"\n") {
                if !self.ended {
                    self.pass_line()?;
                }
                self.line.clear();
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
