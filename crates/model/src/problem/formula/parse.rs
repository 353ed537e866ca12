//! Reads formulas.
//!
//! ```text
//! logic   = both {"or" both}                 both    = chain {"and" chain}
//! chain   = sum {comparison sum}             sum     = product {("+" | "-") product}
//! product = power {["*" | "/"] power}        power   = "-" power | atom ["!"] ["^" power]
//! ```
//!
//! Outside all brackets, a link of a chain may list variables, as in `2<=m,n<=5`.

use super::{Comparison, Function, Operator, Term};
use crate::support::syntax::{Cursor, Parsed, Spellings};

const COMPARISONS: &Spellings<Comparison> = &[
    (Comparison::AtMost, &["<=", "≤", "⩽", "≦"]),
    (Comparison::AtLeast, &[">=", "≥", "⩾", "≧"]),
    (Comparison::Unequal, &["!=", "≠"]),
    (Comparison::Less, &["<"]),
    (Comparison::Greater, &[">"]),
    (Comparison::Equal, &["==", "="]),
];
const MINUS: &[&str] = &["-", "−", "–"];
const SUMS: &Spellings<Operator> = &[(Operator::Add, &["+"]), (Operator::Subtract, MINUS)];
const PRODUCTS: &Spellings<Operator> =
    &[(Operator::Multiply, &["*", "·", "⋅", "×", "∗"]), (Operator::Divide, &["/"])];
const AND: &[&str] = &["and", "&&", "∧"];
const OR: &[&str] = &["or", "||", "∨"];

#[derive(Clone, Copy)]
enum Call {
    One(Function),
    Two(Operator),
    /// A function of two arguments or more.
    Many(Operator),
    If,
    Sum,
}

const CALLS: &Spellings<Call> = &[
    (Call::Many(Operator::Min), &["min"]),
    (Call::Many(Operator::Max), &["max"]),
    (Call::Many(Operator::Gcd), &["gcd"]),
    (Call::Many(Operator::Lcm), &["lcm"]),
    (Call::Two(Operator::Modulo), &["mod"]),
    (Call::Two(Operator::Binomial), &["binomial", "binom", "choose"]),
    (Call::One(Function::Floor), &["floor"]),
    (Call::One(Function::Ceiling), &["ceil"]),
    (Call::One(Function::Factorial), &["factorial", "fact"]),
    (Call::If, &["if"]),
    (Call::Sum, &["sum"]),
];

pub fn formula(text: &str) -> Parsed<Term> {
    let mut cursor = Cursor::new(text)?;
    let term = logic(&mut cursor, true)?;
    cursor.finish().map(|()| term)
}

fn join(operator: Operator, a: Term, b: Term) -> Term {
    Term::Binary(operator, Box::new(a), Box::new(b))
}

fn logic(cursor: &mut Cursor, outermost: bool) -> Parsed<Term> {
    let both = |cursor: &mut Cursor| cursor.infix(&[(Operator::And, AND)], |c| chain(c, outermost), join);
    cursor.infix(&[(Operator::Or, OR)], both, join)
}

fn inner(cursor: &mut Cursor) -> Parsed<Term> {
    cursor.nested(|cursor| logic(cursor, false))
}

/// A chain of comparisons as their conjunction: `2<=m,n<5` is 2 ≤ m and 2 ≤ n and m < 5 and n < 5.
/// Without a comparison it is a single sum.
fn chain(cursor: &mut Cursor, outermost: bool) -> Parsed<Term> {
    let no_list = cursor.error("only variables can be listed; write 'and' between two comparisons");
    let link = |cursor: &mut Cursor| {
        let mut terms = vec![sum(cursor)?];
        while outermost && cursor.eat(",") {
            terms.push(sum(cursor)?);
        }
        let fits = terms.len() == 1 || terms.iter().all(|term| matches!(term, Term::Variable(_)));
        if fits { Ok(terms) } else { Err(no_list.clone()) }
    };
    let mut left = link(cursor)?;
    let mut comparisons = Vec::new();
    while let Some(comparison) = cursor.eat_one(COMPARISONS) {
        let right = link(cursor)?;
        if comparisons.len() + left.len() * right.len() > MAX_COMPARISONS {
            return Err(cursor.error("too many comparisons"));
        }
        for a in &left {
            for b in &right {
                comparisons.push(join(Operator::Compare(comparison), a.clone(), b.clone()));
            }
        }
        left = right;
    }
    match comparisons.into_iter().reduce(|a, b| join(Operator::And, a, b)) {
        Some(conjunction) => Ok(conjunction),
        None if left.len() == 1 => Ok(left.remove(0)),
        None => Err(no_list),
    }
}

/// A chain repeats its inner links, so its length is bounded.
const MAX_COMPARISONS: usize = 64;

fn sum(cursor: &mut Cursor) -> Parsed<Term> {
    cursor.infix(SUMS, product, join)
}

/// Whether a factor comes next with no sign before it. A number counts only as the base of a power, as in `m2^n`.
fn factor_follows(cursor: &mut Cursor) -> bool {
    let rest = cursor.rest();
    let after_digits = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    !AND.iter().chain(OR).any(|word| rest.starts_with(word))
        && (rest.starts_with(|c: char| c.is_ascii_alphabetic() || "(⌊⌈".contains(c))
            || after_digits.starts_with(|c| c == '^' || Cursor::is_raised(c)))
}

fn product(cursor: &mut Cursor) -> Parsed<Term> {
    let mut left = power(cursor)?;
    let mut last = Operator::Multiply;
    loop {
        last = match cursor.eat_one(PRODUCTS) {
            Some(operator) => operator,
            None if !factor_follows(cursor) => return Ok(left),
            None if last == Operator::Divide && cursor.touches() => {
                return Err(cursor.error("a/bc reads two ways; write a/(bc) or (a/b)c"));
            }
            None => Operator::Multiply,
        };
        left = join(last, left, power(cursor)?);
    }
}

fn power(cursor: &mut Cursor) -> Parsed<Term> {
    if cursor.eat_one(&[((), MINUS)]).is_some() {
        return Ok(join(Operator::Subtract, Term::Number(0), cursor.nested(power)?));
    }
    let mut base = atom(cursor)?;
    if cursor.rest().starts_with("!!") {
        return Err(cursor.error("n!! reads two ways; write (n!)! if that is meant"));
    }
    if !cursor.rest().starts_with("!=") && cursor.eat("!") {
        base = Term::Unary(Function::Factorial, Box::new(base));
    }
    let at_exponent = cursor.error("expected an exponent");
    if let Some(raised) = cursor.eat_raised() {
        return Ok(join(Operator::Power, base, formula(&raised).map_err(|_| at_exponent)?));
    }
    if !cursor.eat("^") && !cursor.eat("**") {
        return Ok(base);
    }
    let exponent = cursor.nested(power)?;
    // `m^2n` is a polynomial to everyone, but `2^mn` and `2^2n` are not agreed on.
    let is_polynomial = matches!(exponent, Term::Number(_)) && !matches!(base, Term::Number(_));
    let runs_on = cursor.last_read().is_some_and(|c| c.is_ascii_alphanumeric())
        && cursor.touches()
        && cursor.rest().starts_with(|c: char| c.is_ascii_alphabetic());
    if runs_on && !is_polynomial {
        return Err(cursor.error("a^bc reads two ways; write a^(bc) or a^b*c"));
    }
    Ok(join(Operator::Power, base, exponent))
}

fn atom(cursor: &mut Cursor) -> Parsed<Term> {
    for (open, close, rounding) in [
        ("(", ")", None),
        ("{", "}", None),
        ("⌊", "⌋", Some(Function::Floor)),
        ("⌈", "⌉", Some(Function::Ceiling)),
    ] {
        if cursor.eat(open) {
            let term = inner(cursor)?;
            cursor.expect(close)?;
            return Ok(match rounding {
                Some(function) => Term::Unary(function, Box::new(term)),
                None => term,
            });
        }
    }
    if let Some(number) = cursor.number()? {
        return Ok(Term::Number(number.into()));
    }
    if let Some(call) = cursor.eat_one(CALLS) {
        cursor.expect("(")?;
        let term = arguments(cursor, call)?;
        return cursor.expect(")").map(|()| term);
    }
    variable(cursor).map(Term::Variable)
}

fn variable(cursor: &mut Cursor) -> Parsed<char> {
    match cursor.peek_while(|c| c.is_ascii_alphabetic()).get(..1) {
        Some(name) if cursor.eat(name) => Ok(char::from(name.as_bytes()[0])),
        _ => Err(cursor.error("expected a number, a variable or '('")),
    }
}

fn arguments(cursor: &mut Cursor, call: Call) -> Parsed<Term> {
    let after = |cursor: &mut Cursor, gap: &str| cursor.expect(gap).and_then(|()| inner(cursor));
    Ok(match call {
        Call::One(function) => Term::Unary(function, Box::new(inner(cursor)?)),
        Call::Two(operator) => join(operator, inner(cursor)?, after(cursor, ",")?),
        Call::Many(operator) => {
            let first = inner(cursor)?;
            cursor.expect(",")?;
            join(operator, first, cursor.infix(&[(operator, &[","])], inner, join)?)
        }
        Call::If => Term::If(Box::new([inner(cursor)?, after(cursor, ",")?, after(cursor, ",")?])),
        // Either `sum(i=1..n, …)` or `sum(i,1,n, …)`.
        Call::Sum => {
            let index = variable(cursor)?;
            let gaps = if cursor.rest().starts_with('=') { ["=", "..", ","] } else { [","; 3] };
            Term::Sum(
                index,
                Box::new([after(cursor, gaps[0])?, after(cursor, gaps[1])?, after(cursor, gaps[2])?]),
            )
        }
    })
}
