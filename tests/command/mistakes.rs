//! Ordinary mistakes get a message that names the cause.

use crate::desk::Desk;

const LEFT: &str = "--class left --op reverse";

#[test]
fn a_refusal_says_what_to_change() {
    let desk = Desk::new();
    desk.write("taken", "");
    desk.write("answer.txt", "c solver\ns UNSATISFIABLE\n");
    desk.write("f.cnf", desk.expect(0, &format!("encode {LEFT} -n 3 -k 2 --target 4")).out);
    for (command, advice) in [
        (format!("search {LEFT} -n 4 -k 2 --target 5 --with finals=n-1"), "finals= takes a whole number"),
        (format!("search {LEFT} -n 5 -k 2 --target n/2"), "5/2, which is not a natural number"),
        (format!("search {LEFT} -n 4 -k 2 --target 9 --proof taken"), "where a folder is needed"),
        (format!("max {LEFT} -n 3-5 -k 2"), "3..7"),
        (format!("prove {LEFT} --target n"), "|--pattern"),
        (format!("family {LEFT} --target n"), "|--pattern"),
        ("kappa '(a|b)*ab'".to_owned(), "--regex"),
        ("decode answer.txt f.cnf".to_owned(), "a solver's answer"),
        ("export --regex a --to text".to_owned(), "takes one proof file"),
    ] {
        let run = desk.expect(2, &command);
        assert!(run.err.contains(advice), "{command}: {run:?}");
    }
}

#[test]
fn sat_is_not_blamed_where_the_other_engines_lack_memory() {
    for problem in ["--class regular --op 'root(L,2)' -n 9", "--class star-free --op reverse -n 28"] {
        let run = Desk::new().expect(2, &format!("search {problem} -k 3 --target 2^28-1"));
        assert!(run.err.contains("GiB") && !run.err.contains("SAT"), "{run:?}");
    }
}

#[test]
fn an_exponent_or_index_that_lacks_its_brackets_is_warned_of() {
    let desk = Desk::new();
    let warns = |input: &str| {
        desk.json(0, &format!("kappa {input} -n 3"))["warnings"].to_string().contains("needs brackets")
    };
    for text in ["Σ*a^n-2Σ*", "a^n+1", "a^2n", "a^m-n", "a_n-1"] {
        assert!(warns(&format!("--regex '{text}'")), "{text}");
    }
    for text in ["a^(n-2)", "a^nb^n", "a^n - 1", "a^n-b", "0^2-1", "a^{n}-1", "a^*-1"] {
        assert!(!warns(&format!("--regex '{text}'")), "{text}");
    }
    desk.write("equations", "L = a^n-1 ∪ bL");
    assert!(warns("equations"));
}

#[test]
fn an_empty_alphabet_is_warned_of() {
    let desk = Desk::new();
    assert!(desk.expect(0, "kappa --regex 'Σ*'").err.contains("Σ is empty"));
    assert_eq!(desk.expect(0, "kappa --regex 'Σ*' --alphabet a").err, "");
}

#[test]
fn kappa_says_when_it_replaces_a_file() {
    let desk = Desk::new();
    let save = |regex: &str| desk.expect(0, &format!("kappa --regex '{regex}' --dfa d.json")).err;
    assert!(!save("a*").contains("replaced") && save("(aa)*").contains("d.json was replaced"));
    assert_eq!(desk.json(0, "kappa d.json")["kappa"], 2);
}

#[test]
fn a_file_of_a_certificate_stands_for_the_whole() {
    let desk = Desk::new();
    desk.expect(1, &format!("search {LEFT} -n 4 -k 2 --target 9 --proof two"));
    desk.expect(0, "verify two/proof.lrat two/formula.cnf");
    desk.write("two/proof.lrat", "");
    desk.expect(1, "verify two/formula.cnf");
}
