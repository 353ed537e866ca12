//! What is sure of the value of an expression, from the classes of its operands alone.
//!
//! `encodings/rewriting.md` argues each rule, and a test holds them all to random operands.

use crate::automata::Side::{AllSided, Left, Right, TwoSided};
use crate::automata::{Binary, Boolean, Class, Constant, Expression, Operator, Side, Unary};

const SIDES: [Side; 4] = [Right, Left, TwoSided, AllSided];

/// Something that a language may be known to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    /// It is in this class, or is empty.
    In(Class),
    HasEmptyWord,
    NonEmpty,
}

/// What holds of the value of an expression over one alphabet, for all operands in their classes.
#[derive(Clone, Debug)]
pub struct Known {
    /// The value is empty, or is in each of these and in every wider class.
    classes: Vec<Class>,
    has_empty_word: bool,
    is_non_empty: bool,
}

impl Known {
    /// `operands` has the class of each operand. For example, the product of two left ideals is a
    /// non-empty left ideal, and so its reverse is a non-empty right ideal.
    pub fn of(expression: &Expression, operands: &[Class]) -> Known {
        let arguments: Vec<Known> =
            expression.arguments().map(|argument| Known::of(argument, operands)).collect();
        let mut classes = match *expression {
            Expression::Operand(index) => vec![operands[index]],
            Expression::Constant(constant) => classes_of_constant(constant),
            Expression::Unary(Unary::Star, ref letters)
                if **letters == Expression::Constant(Constant::Letters) =>
            {
                vec![Class::Ideal(AllSided), Class::Closed(AllSided)]
            }
            Expression::Unary(op, _) => classes_of_unary(op, &arguments[0]),
            Expression::Binary(op, ..) => classes_of_binary(op, &arguments[0], &arguments[1]),
        };
        if let Some(operator) = expression.operator() {
            let is_preserved = |&class: &Class| {
                operator.preserves(class) && arguments.iter().all(|argument| argument.is_in(class))
            };
            classes.extend(Class::all().filter(is_preserved));
        }
        let mut known = Known {
            classes,
            has_empty_word: keeps(expression, &arguments, Property::HasEmptyWord),
            is_non_empty: keeps(expression, &arguments, Property::NonEmpty),
        };
        // What is closed on the left and on the right is closed on both sides at once.
        for family in [Class::Ideal, Class::Closed] {
            if known.is_in(family(Left)) && known.is_in(family(Right)) {
                known.classes.push(family(TwoSided));
            }
        }
        // The empty word lies below every word.
        known.has_empty_word |= known.is_non_empty && known.is_closed();
        known.is_non_empty |= known.has_empty_word;
        known
    }

    pub fn has(&self, property: Property) -> bool {
        match property {
            Property::In(class) => self.is_in(class),
            Property::HasEmptyWord => self.has_empty_word,
            Property::NonEmpty => self.is_non_empty,
        }
    }

    /// Whether the value is in `class` or is empty.
    pub fn is_in(&self, class: Class) -> bool {
        class == Class::Regular || self.classes.iter().any(|own| own.is_within(class))
    }

    fn is_closed(&self) -> bool {
        self.is_in(Class::Closed(Left)) || self.is_in(Class::Closed(Right))
    }

    /// Whether the value is ∅ or Σ*: a closed language with a word has ε, and an ideal with ε has every word.
    pub fn is_trivial(&self) -> bool {
        self.is_closed() && (self.is_in(Class::Ideal(Left)) || self.is_in(Class::Ideal(Right)))
    }
}

fn classes_of_constant(constant: Constant) -> Vec<Class> {
    match constant {
        Constant::Empty => Class::all().collect(),
        Constant::EmptyWord => vec![Class::Free(AllSided), Class::Closed(AllSided)],
        Constant::Letters => vec![Class::Free(AllSided)],
    }
}

/// The classes of the result, besides those that the operator declares to preserve.
fn classes_of_unary(op: Unary, l: &Known) -> Vec<Class> {
    let mut classes = Vec::new();
    let mut infer =
        |premise: Class, conclusion: Class| classes.extend(l.is_in(premise).then_some(conclusion));
    match op {
        Unary::Closure(side) => infer(Class::Regular, Class::Ideal(side)),
        Unary::MinimalGenerator(side) => infer(Class::Regular, Class::Free(side)),
        Unary::Parts(side) => {
            infer(Class::Regular, Class::Closed(side));
            // Any word can stand before a word of a left ideal, and so before a prefix of one.
            if side.grows_right() {
                infer(Class::Ideal(Left), Class::Ideal(Left));
            }
            if side.grows_left() {
                infer(Class::Ideal(Right), Class::Ideal(Right));
            }
        }
        Unary::Reverse => {
            for side in SIDES {
                for family in [Class::Ideal, Class::Closed, Class::Free] {
                    infer(family(side), family(side.mirrored()));
                }
            }
        }
        Unary::Complement => {
            for side in SIDES {
                infer(Class::Ideal(side), Class::Closed(side));
                infer(Class::Closed(side), Class::Ideal(side));
            }
        }
        _ => {}
    }
    classes
}

/// The classes of the result, besides those that the operator declares to preserve.
fn classes_of_binary(op: Binary, k: &Known, l: &Known) -> Vec<Class> {
    let mut classes = Vec::new();
    let mut infer = |holds: bool, conclusion: Class| classes.extend(holds.then_some(conclusion));
    match op {
        // A part of a finite or a free language is finite or free.
        Binary::Boolean(rule @ (Boolean::Intersection | Boolean::Difference)) => {
            for class in SIDES.map(Class::Free).into_iter().chain([Class::Finite]) {
                infer(k.is_in(class) || (rule == Boolean::Intersection && l.is_in(class)), class);
            }
        }
        Binary::Product => {
            infer(k.is_in(Class::Ideal(Left)), Class::Ideal(Left));
            infer(l.is_in(Class::Ideal(Right)), Class::Ideal(Right));
        }
        // If wx is in K with x in L, so is vwx for a left ideal K. For a left ideal L, any suffix of w can join x.
        Binary::RightQuotient => {
            infer(k.is_in(Class::Ideal(Left)), Class::Ideal(Left));
            infer(l.is_in(Class::Ideal(Left)), Class::Closed(Right));
        }
        Binary::LeftQuotient => {
            infer(k.is_in(Class::Ideal(Right)), Class::Ideal(Right));
            infer(l.is_in(Class::Ideal(Right)), Class::Closed(Left));
        }
        _ => {}
    }
    classes
}

/// Whether the value is sure to have the empty word, or to be non-empty. Both pass through the same operators,
/// except that an intersection of non-empty languages can be empty.
fn keeps(expression: &Expression, arguments: &[Known], property: Property) -> bool {
    let in_all = arguments.iter().all(|argument| argument.has(property));
    let is_empty_word = property == Property::HasEmptyWord;
    match expression.operator() {
        None => match expression {
            Expression::Constant(Constant::Empty) => false,
            Expression::Constant(Constant::EmptyWord) => true,
            _ => !is_empty_word,
        },
        Some(Operator::Unary(op)) => match op {
            Unary::Star => true,
            // These keep both properties: not being empty, and having the empty word.
            Unary::Plus | Unary::Reverse | Unary::Square | Unary::Power(_) | Unary::CyclicShift => in_all,
            Unary::Closure(_) | Unary::Parts(_) | Unary::MinimalGenerator(_) => in_all,
            Unary::Complement | Unary::Root(_) | Unary::Boundary => false,
        },
        Some(Operator::Binary(op)) => match op {
            Binary::Boolean(Boolean::Union) => arguments.iter().any(|argument| argument.has(property)),
            Binary::Boolean(Boolean::Intersection) => in_all && is_empty_word,
            Binary::Product | Binary::Shuffle => in_all,
            Binary::Boolean(_) | Binary::LeftQuotient | Binary::RightQuotient | Binary::Cut => false,
        },
    }
}
