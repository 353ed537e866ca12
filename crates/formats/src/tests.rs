//! Readers against the definitions, writers against readers, and readers against damaged input.

use rand::RngExt;

use super::meter::Meter;
use super::nfa::EpsilonNfa;
use super::{Format, Input, InputError, Language, Options, export, quotient_table, read, subsets};
use crate::automata::testing::{TestRng, accepts, random_dfa, rng, words};
use crate::automata::{Dfa, letter_names};
use crate::evaluate::Evaluator;
use crate::notation;
use crate::subsets::Determiniser;
use crate::support::limits::Limits;
use crate::support::pasted::unpasted;

const READABLE: [Format; 7] =
    [Format::Json, Format::Dot, Format::Fado, Format::Grail, Format::Gap, Format::Jflap, Format::Mata];

fn load(text: &str, is_regex: bool) -> Result<Input, InputError> {
    let options = Options { variables: vec![('n', 4)], max_states: Some(5000), ..Options::default() };
    let reading = if is_regex {
        read::regex(text, &options, &Meter::default())
    } else {
        read::recognise(text, &options, &Meter::default())
    };
    let reading = reading.map_err(|fault| InputError::Invalid(fault.to_string()))?;
    Input::join(vec![("test".to_owned(), reading)], &options, &Limits::default())
}

fn canonical(input: &Input) -> Vec<Dfa> {
    input.languages.iter().map(|language| language.dfa.canonical()).collect()
}

/// One or two minimal DFAs whose initial state need not be 0, perhaps with awkward names.
fn random_input(rng: &mut TestRng, awkward: bool) -> Input {
    const AWKWARD: [&str; 20] = [
        "\"", "\\", "#", "<&>", "a b", "@", "@epsilon", "$", "*", "[", ",", "λ", "lambda", "", "\n",
        "%Final", "-|", "ab", "0", "😀",
    ];
    let mut names = |count: usize| -> Vec<String> {
        let first = rng.random_range(0..AWKWARD.len());
        (0..count).map(|i| AWKWARD[(first + 3 * i) % AWKWARD.len()].to_owned()).collect()
    };
    let (letters, states) = (names(3), names(6));
    let count = rng.random_range(0..=3);
    let alphabet = if awkward { letters[..count].to_vec() } else { letter_names(count) };
    let languages = (0..rng.random_range(1..=2)).map(|_| {
        let size = rng.random_range(1..=5);
        let minimal = Evaluator::default().minimize(&random_dfa(rng, size, count)).unwrap();
        let n = minimal.states();
        let mut dfa = minimal.renumbered(&(0..n).rev().collect::<Vec<_>>());
        dfa.set_initial(n - 1);
        Language { dfa, names: awkward.then(|| states[..n].to_vec()), dead_state_added: false }
    });
    Input { languages: languages.collect(), alphabet, ..Input::default() }
}

#[test]
fn every_format_that_is_written_and_read_round_trips() {
    let mut rng = rng(1);
    for round in 0..200 {
        let input = random_input(&mut rng, round % 2 == 1);
        for format in READABLE {
            let written = export(&input, format).unwrap();
            let back = load(&written.text, false).unwrap_or_else(|e| panic!("{e}\n{}", written.text));
            let renamed = written.warnings.iter().any(|warning| warning.contains("names of letters"));
            let names = if renamed { letter_names(input.alphabet.len()) } else { input.alphabet.clone() };
            assert_eq!(back.alphabet.len(), names.len(), "{}", written.text);
            let order: Vec<_> =
                names.iter().map(|x| back.alphabet.iter().position(|y| x == y).unwrap()).collect();
            let dfas: Vec<_> =
                back.languages.iter().map(|l| l.dfa.with_letters(&order).canonical()).collect();
            assert_eq!(dfas, canonical(&input), "{}", written.text);
            if round % 2 == 0 || format == Format::Json {
                assert!(!renamed && back.languages[0].dfa == input.languages[0].dfa, "{}", written.text);
            }
        }
        if !input.alphabet.is_empty() {
            let dfa = &input.languages[0].dfa;
            let text = notation::show(dfa, &input.alphabet);
            let reading = read::recognise(&text, &Options::default(), &Meter::default())
                .unwrap_or_else(|e| panic!("{e}\n{text}"));
            let back = Input::join(vec![(String::new(), reading)], &Options::default(), &Limits::default());
            assert_eq!(back.unwrap().languages[0].dfa, *dfa, "{text}");
        }
    }
}

#[test]
fn shortened_labels_are_read_back() {
    let mut rng = rng(6);
    for round in 0..200 {
        let name = |x: usize| {
            [format!("{}{}", ["a", "b"][x / 12], x % 12), x.to_string(), letter_names(24).remove(x)]
        };
        let mut target = 0;
        let next = |_, _| {
            target ^= usize::from(rng.random_bool(0.2));
            target
        };
        let dfa = Evaluator::default().minimize(&Dfa::from_fn(2, 24, next, |q| q == 1)).unwrap();
        let alphabet = (0..24).map(|x| name(x)[round % 3].clone()).collect();
        let input = Input { alphabet, languages: vec![Language::numbered(dfa)], ..Input::default() };
        let text = export(&input, Format::Dot).unwrap().text;
        let back = load(&text, false).unwrap_or_else(|e| panic!("{e}\n{text}"));
        assert_eq!((canonical(&back), &back.alphabet), (canonical(&input), &input.alphabet), "{text}");
    }
}

#[test]
fn the_table_of_quotients_is_read_back() {
    let mut rng = rng(5);
    for round in 0..200 {
        let mut input = random_input(&mut rng, false);
        let letters =
            [["0", "1", "2"], ["λ", "a,b", "final"], ["=", "*", " "], ["start", "{", "\""]][round % 4];
        input.alphabet = letters[..input.alphabet.len()].iter().map(|&name| name.to_owned()).collect();
        let language = input.languages.swap_remove(0);
        let text = quotient_table(language.clone(), &input.alphabet, true, &Limits::default()).unwrap();
        let back = load(&text, false).unwrap_or_else(|e| panic!("{e}\n{text}"));
        assert_eq!((&back.alphabet, &back.languages[0].dfa), (&input.alphabet, &language.dfa), "{text}");
    }
}

/// Distinct names, made of pieces that mean something to one of the readers or to pasting.
fn hostile_names(rng: &mut TestRng, count: usize) -> Vec<String> {
    const PIECES: &str = "a¦b¦0¦1¦q1¦e¦F¦*¦→¦>¦-¦∅¦ε¦λ¦Σ¦…¦state¦word¦final¦true¦none¦dead¦start¦digraph¦gap>¦\
        Automaton(¦(START)¦|-¦@DFA¦@epsilon¦%Final¦input_symbols=¦<table><tr>¦<b>¦]]>¦&amp;¦\\N¦\\n¦\\¦\"¦'¦“¦,¦;¦|¦&¦:¦=¦\
        +¦#¦//¦/*¦```¦~~~¦$¦{¦}¦[¦(¦)¦₁¦ ¦\t¦\n¦\r¦\0¦\u{85}¦\u{a0}¦\u{ad}¦\u{200b}¦\u{2028}¦\u{feff}¦\u{ffff}¦😀¦";
    let pieces: Vec<&str> = PIECES.split('¦').collect();
    let mut names = indexmap::IndexSet::new();
    while names.len() < count {
        let length = [1, 1, 1, 2, 3][rng.random_range(0..5)];
        names.insert((0..length).map(|_| pieces[rng.random_range(0..pieces.len())]).collect::<String>());
    }
    names.into_iter().collect()
}

#[test]
fn whatever_is_written_is_read_back_whatever_the_names_are() {
    let mut rng = rng(7);
    let mut kept_names = 0;
    for round in 0..600 {
        let mut input = random_input(&mut rng, false);
        input.alphabet = hostile_names(&mut rng, input.alphabet.len());
        for language in &mut input.languages {
            language.names = Some(hostile_names(&mut rng, language.dfa.states()));
        }
        // A file goes through the repairs for pasted text before it is read.
        let read_back = |text: &str| {
            let text = unpasted(&text.replace("\r\n", "\n").replace('\r', "\n"));
            load(&text, false).unwrap_or_else(|e| panic!("{e}\n{text}"))
        };
        // JFLAP's file has a layout, which is slow to make.
        for format in READABLE.into_iter().filter(|&format| format != Format::Jflap || round % 10 == 0) {
            let written = export(&input, format).unwrap();
            let back = read_back(&written.text);
            let renamed = written.warnings.iter().any(|warning| warning.contains("names of letters"));
            let names = if renamed { letter_names(input.alphabet.len()) } else { input.alphabet.clone() };
            let order: Option<Vec<_>> =
                names.iter().map(|x| back.alphabet.iter().position(|y| x == y)).collect();
            let order = order.filter(|order| order.len() == back.alphabet.len());
            let order = order.unwrap_or_else(|| panic!("{:?}\n{}", back.alphabet, written.text));
            let dfas: Vec<_> =
                back.languages.iter().map(|l| l.dfa.with_letters(&order).canonical()).collect();
            assert_eq!(dfas, canonical(&input), "{}", written.text);
            kept_names += usize::from(!renamed);
        }
        let language = &input.languages[0];
        for csv in [true, false] {
            let text = quotient_table(language.clone(), &input.alphabet, csv, &Limits::default()).unwrap();
            let back = read_back(&text);
            assert_eq!((&back.alphabet, &back.languages[0].dfa), (&input.alphabet, &language.dfa), "{text}");
            assert!(
                (0..language.dfa.states()).all(|q| back.languages[0].name(q) == language.name(q)),
                "{text}"
            );
        }
    }
    assert!(kept_names > 2000, "{kept_names}");
}

#[test]
fn determinising_agrees_with_following_paths() {
    let mut rng = rng(2);
    for _ in 0..500 {
        let n = rng.random_range(1..=5);
        let mut nfa = EpsilonNfa::default();
        (0..n).for_each(|q| assert_eq!(nfa.state(&q.to_string()), Ok(q)));
        for _ in 0..rng.random_range(0..3 * n) {
            let letter = [None, Some(0), Some(1)][rng.random_range(0..3)];
            nfa.add_move(rng.random_range(0..n), letter, rng.random_range(0..n)).unwrap();
        }
        nfa.initial = (0..n).filter(|_| rng.random_bool(0.4)).collect();
        nfa.finals = (0..n).filter(|_| rng.random_bool(0.4)).collect();
        let dfa =
            subsets::minimal(&nfa, &[Some(0), Some(1)], 2, &mut Determiniser::new(&Limits::default(), None))
                .unwrap()
                .dfa;
        assert_eq!(Evaluator::default().minimize(&dfa).unwrap().states(), dfa.states());
        for word in words(2, 5) {
            let mut reached: Vec<_> = nfa.initial.iter().map(|&q| (q, 0)).collect();
            let mut done = 0;
            while let Some(&(q, at)) = reached.get(done) {
                done += 1;
                for m in nfa.moves.iter().filter(|m| m.source as usize == q) {
                    let step = (m.target as usize, at + usize::from(m.letter.is_some()));
                    if m.letter.is_none_or(|x| word.get(at) == Some(&(x as usize)))
                        && !reached.contains(&step)
                    {
                        reached.push(step);
                    }
                }
            }
            let accepted = nfa.finals.iter().any(|&q| reached.contains(&(q, word.len())));
            assert_eq!(accepts(&dfa, &word), accepted, "{nfa:?} {word:?}");
        }
    }
}

type Member = Box<dyn Fn(&[usize]) -> bool>;

/// An expression, and its language by definition.
fn random_regex(rng: &mut TestRng, depth: usize) -> (String, Member) {
    fn in_star(l: &Member, w: &[usize]) -> bool {
        w.is_empty() || (1..=w.len()).any(|i| l(&w[..i]) && in_star(l, &w[i..]))
    }
    if depth == 0 {
        let leaves: [(&str, &[&[usize]]); 5] =
            [("a", &[&[0]]), ("b", &[&[1]]), ("Σ", &[&[0], &[1]]), ("ε", &[&[]]), ("∅", &[])];
        let (text, language) = leaves[rng.random_range(0..9) % 5];
        return (text.to_owned(), Box::new(move |w| language.contains(&w)));
    }
    let ((x, k), (y, l)) = (random_regex(rng, depth - 1), random_regex(rng, depth - 1));
    match rng.random_range(0..11) {
        0 | 1 => (format!("({x} ∪ {y})"), Box::new(move |w| k(w) || l(w))),
        2 | 3 => (format!("({x}{y})"), Box::new(move |w| (0..=w.len()).any(|i| k(&w[..i]) && l(&w[i..])))),
        4 => (format!("({x}*)"), Box::new(move |w| in_star(&k, w))),
        5 => (format!("({x}^+)"), Box::new(move |w| if w.is_empty() { k(w) } else { in_star(&k, w) })),
        6 => (format!("({x}^{{n-2}})"), Box::new(move |w| (0..=w.len()).any(|i| k(&w[..i]) && k(&w[i..])))),
        7 => (format!("({x} ∩ {y})"), Box::new(move |w| k(w) && l(w))),
        8 => (format!("({x} \\ {y})"), Box::new(move |w| k(w) && !l(w))),
        9 => (format!("({x}^R)"), Box::new(move |w| k(&w.iter().rev().copied().collect::<Vec<_>>()))),
        _ => (format!("(~{x})"), Box::new(move |w| !k(w))),
    }
}

#[test]
fn expressions_agree_with_the_definitions_on_words() {
    let mut rng = rng(3);
    for round in 0..600 {
        let (text, member) = random_regex(&mut rng, 1 + round % 4);
        let input = load(&format!("{text} ∪ ab∅"), true).unwrap();
        for word in words(2, 5) {
            assert_eq!(accepts(&input.languages[0].dfa, &word), member(&word), "{text} {word:?}");
        }
    }
}

#[test]
fn spellings_of_one_language_agree() {
    for (plain, others) in [
        ("(a|b)*a(a|b)", &["Σ*aΣ ∪ b∅", "(a+b)*a(a+b)", "[ab]*a[a-b]", "{a,b}^*a.", "(a U b)∗·a(b U a)"][..]),
        ("(a|b)*a(a|b)", &["$\\left(a \\cup b\\right)^{*} a \\Sigma$", "\\overline{\\emptyset}a\\{a,b\\}"]),
        ("aaaa*|()", &["a^3a* ∪ ε", "a²a⁺ + λ", "(a^{n-1}a*)?", "aaa+|@epsilon", "~(a|aa)", "a* - a - aa"]),
        ("a*ba*", &["a* ⧢ b", "(a*b?a*) ⊕ a*"]),
        ("\"a1\"\"a1\"|\"a2\"\"a2\"", &["a_1a_1 ∪ a₂a₂", "⋃_{i=1}^{n-2} a_ia_i ∪ ⋃_{i=5}^{n} b"]),
    ] {
        let wanted = load(plain, true).unwrap();
        for text in others {
            let input = load(text, true).unwrap_or_else(|e| panic!("{e}"));
            assert_eq!(
                (&input.alphabet, canonical(&input)),
                (&wanted.alphabet, canonical(&wanted)),
                "{text}"
            );
        }
    }
}

#[test]
fn damaged_input_never_panics() {
    const SPLINTERS: [&str; 36] = [
        "\"",
        "'",
        "\\",
        "\\\n",
        "\n",
        " ",
        "#",
        "@",
        "%",
        "*",
        "$",
        "[",
        "]",
        "(",
        ")",
        "{",
        "}",
        "<",
        ">",
        "/",
        ",",
        "..",
        "_",
        "^",
        "0",
        "99999999999999999999",
        "-",
        "=",
        "λ",
        "😀",
        "\0",
        "<!--",
        "!",
        "&",
        ":",
        " for ",
    ];
    let mut rng = rng(4);
    let typed = [
        "Σ = {a, b}\nt = n-2\nA = ⋃_{i=1}^{t} a_i\n$$L = (b \\cup A)L_1,$$\nL_i = aL_{i+1} ∪ (A ∖ a_i)L, \\text{ for } \
         i = 1, …, t\nL_{n-1} = Σ^*[a-b]² ∪ ε.\n",
        "Title\n| δ | a,b | ε |\n|--|--|--|\n| → $q_0$ | {q0, q1} | - |\n| \\*q1 | q<sub>1</sub> | q0 |\nF = {q1}\n",
        "x;state;a;final\n0;>p;\"p,q\";no\n1;q;;yes\n",
        "from,on,to\n>p,a,{p,q}\nq,0-9,p\nfinal,q\n",
        "gap> Display(x);\n   |  1     2\n a | [ 2 ]\n @ |       [ 1 .. 2 ]\nInitial state: [ 1 ]\n",
        "strict digraph { i [shape=none]; i -> {p q:n} /* c */ p -> q -> p [label=<a<sub>1</sub>,…,a3>] }",
        "a: (0,...,n-1)\nb: ({1,2}→0)\nfinal: n-1\n",
        "@NFA-explicit\n%Alphabet-enum a e\n%Epsilon e\n%Initial q0\n%Final !q0 & !\"q 1\"\nq0\\\na q2\nq2 e q0\n",
        "Automaton(\"epsilon\", 3, ['a','@'], [[[1..2],,3],[0,[3]]], [1], [2..3]);;",
    ];
    let mut seeds: Vec<(String, bool)> = typed.map(|text| (text.to_owned(), false)).into();
    seeds.push(("~(a_1 ∪ \"b\")^{n-1}\\overline{Σ*}[a-c]⁺ ⧢ {ε, a₂}^R + ⋃_{i=1}^{2} a_i".to_owned(), true));
    for _ in 0..2 {
        let input = random_input(&mut rng, false);
        seeds.extend(READABLE.map(|format| (export(&input, format).unwrap().text, false)));
    }
    let (mut read, mut refused) = (0, 0);
    for (seed, is_regex) in &seeds {
        load(seed, *is_regex).unwrap();
        for _ in 0..1200 {
            let mut text: Vec<char> = seed.chars().collect();
            for _ in 0..rng.random_range(1..=3) {
                let at = rng.random_range(0..=text.len());
                let end = (at + rng.random_range(0..6)).min(text.len());
                let splinter = SPLINTERS[rng.random_range(0..SPLINTERS.len())];
                match rng.random_range(0..8) {
                    0 => text.truncate(at),
                    1 | 2 => drop(text.drain(at..end)),
                    3 | 4 => drop(text.splice(at..end, splinter.chars())),
                    _ => drop(text.splice(at..at, splinter.chars())),
                }
            }
            match load(&text.into_iter().collect::<String>(), *is_regex) {
                Ok(_) => read += 1,
                Err(_) => refused += 1,
            }
        }
    }
    assert!(read > 500 && refused > 500, "{read} read, {refused} refused");
}
