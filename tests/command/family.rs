//! `kappasat family`: searching for a family, and checking one's own.

use crate::desk::Desk;
use serde_json::Value;

const REVERSAL: &str = "family --class right-ideal --op reverse --target '2^(n-1)'";
const UNION: &str = "family --class regular --op union --up-to 7 --from 3";

/// The size of L and κ in each witness.
fn kappas(answer: &Value) -> Vec<(u64, u64)> {
    let pair = |witness: &Value| {
        let l = witness["operands"].as_array().unwrap().last().unwrap();
        (l["states"].as_u64().unwrap(), witness["kappa"].as_u64().unwrap())
    };
    answer["witnesses"].as_array().unwrap().iter().map(pair).collect()
}

#[test]
fn a_family_that_is_found_can_be_typed_back_and_checked_further() {
    let desk = Desk::new();
    let found = desk.json(0, &format!("{REVERSAL} -k 2 --up-to 12"));
    assert_eq!((&found["status"], &found["checked"]), (&"found".into(), &"n = 4..12".into()));
    assert_eq!(kappas(&found), (4..=12).map(|n| (n, 1 << (n - 1))).collect::<Vec<_>>());
    let family = found["family"].as_str().unwrap();
    assert_eq!(desk.json(0, &format!("{REVERSAL} --up-to 12 --pattern '{family}'")), found);
    let further = desk.expect(0, &format!("{REVERSAL} --up-to 14 --pattern '{family}'")).out;
    assert!(further.contains("checked for n = 4..14") && further.contains(r"\dots"), "{further}");
    assert!(!further.contains("proof") && !further.contains("prove"), "{further}");
}

#[test]
fn the_threads_do_not_change_the_answer() {
    let command = "family --class two-sided-ideal --op reverse -k 3 --target '2^(n-2)+1' --from 3";
    let [one, three] = [1, 3].map(|threads| Desk::new().json(0, &format!("{command} --threads {threads}")));
    assert_eq!(one, three);
    assert_eq!(kappas(&one), (3..=12).map(|n| (n, (1 << (n - 2)) + 1)).collect::<Vec<_>>());
}

#[test]
fn the_engine_chooses_the_method() {
    let desk = Desk::new();
    let command = "family --class two-sided-ideal --op reverse -k 1 --target n+1 --engine enumerate";
    let exhausted = desk.json(3, command);
    assert!(exhausted["reason"].as_str().unwrap().ends_with("cheapest patterns"), "{exhausted}");
    assert_eq!((&exhausted["family"], kappas(&exhausted).len()), (&Value::Null, 0));
    let sat = desk.expect(0, &format!("{REVERSAL} -k 2 --engine sat"));
    assert!(sat.err.contains("no SAT encoding"), "{}", sat.err);
}

#[test]
fn every_family_in_the_manual_holds_as_stated() {
    let manual = include_str!("../../docs/families.md");
    let rows = manual.lines().filter(|line| line.starts_with("| `--class"));
    let mut count = 0;
    for row in rows {
        let row = row.replace(r"\|", "¦");
        let cells: Vec<_> =
            row.split('|').map(|cell| cell.trim().trim_matches('`').replace('¦', "|")).collect();
        let answer = Desk::new().json(0, &format!("family {} --up-to 12 --pattern '{}'", cells[1], cells[2]));
        assert_eq!(answer["checked"], cells[3], "{row}");
        count += 1;
    }
    assert!(count >= 6);
}

#[test]
fn a_failure_names_its_size_and_cause() {
    let desk = Desk::new();
    for (arguments, reason, passed) in [
        (
            "--from 3 --pattern 'a: (0->...->n-1); b: id; final: n-1'",
            "at n = 3: kappa is 3, below the target 4",
            0,
        ),
        (
            "--from 4 --pattern 'a: (2->n-1); b: (0,...,min(n-2,5)); final: n-1'",
            "at n = 8: L is not minimal",
            4,
        ),
        ("--from 4 --pattern 'a: (0,...,n-1); final: n-1'", "at n = 4: L is not in the class right-ideal", 0),
        (
            "--from 2 --pattern 'a: (2->n-1); b: (0,...,n-2); final: n-1'",
            "at n = 2: letter a: there is no state 2",
            0,
        ),
        (
            "-k 3 --pattern 'a: (2->n-1); b: (0,...,n-2); final: n-1'",
            "at n = 6: the alphabet has 2 letters",
            0,
        ),
    ] {
        let answer = desk.json(1, &format!("{REVERSAL} {arguments}"));
        assert_eq!(answer["status"], "refuted");
        assert!(answer["reason"].as_str().unwrap().starts_with(reason), "{answer}");
        assert_eq!(kappas(&answer).len(), passed);
    }
}

#[test]
fn two_sizes_vary_independently_where_pattern_and_target_allow() {
    let desk = Desk::new();
    let counters = "K: a: (0,...,m-1); b: id; final: 0 | L: a: id; b: (0,...,n-1); final: 0";
    let answer = desk.json(0, &format!("{UNION} --target mn --pattern '{counters}'"));
    assert_eq!(answer["checked"], "m, n = 3..7");
    assert_eq!(kappas(&answer), (3..=7).map(|n| (n, n * n)).collect::<Vec<_>>());

    let unequal = desk.json(1, &format!("{UNION} --target 'm^2' --pattern '{counters}'"));
    assert_eq!(unequal["reason"], "at m = 4, n = 3: kappa is 12, below the target 16");
    for (target, pattern) in [("n^2", counters), ("mn", &counters.replace("m-1", "n-1"))] {
        let answer = desk.json(0, &format!("{UNION} --target '{target}' --pattern '{pattern}'"));
        assert_eq!(answer["checked"], "m = n = 3..7");
    }
}

#[test]
fn alphabets_may_grow() {
    let desk = Desk::new();
    for (problem, pattern, letters) in [
        (
            "--class regular --op all-sided-closure --target '2^(n-2)+1'",
            "a_i for i = 1..n-2: ({0..i-1, i+1..n-2}->i)(i->n-1); final: n-1",
            6,
        ),
        (
            "--class subword-free --op all-sided-closure --target '2^(n-3)+1'",
            "a_i for i = 1..n-3: (0->i->n-2)({1..i-1, i+1..n-2}->n-1); final: n-2",
            5,
        ),
        (
            "--class all-sided-ideal --op reverse --target '2^(n-2)+1'",
            "a_i for i = 1..n-2: (0->i)({1..n-2}->n-1); b_i for i = 1..n-2: (i->n-1); final: n-1",
            12,
        ),
    ] {
        let answer = desk.json(0, &format!("family {problem} --from 4 --up-to 8 --pattern '{pattern}'"));
        assert_eq!(answer["witnesses"][4]["alphabet"].as_array().unwrap().len(), letters);
    }
}

#[test]
fn limits_end_with_unknown() {
    let desk = Desk::new();
    let family = "--pattern 'a: (2->n-1); b: (0,...,n-2); final: n-1'";
    for (arguments, reason) in [
        ("-k 1 --timeout 0.2", "time limit"),
        ("-k 2 --up-to 60", "memory limit"),
        (&format!("{family} --timeout 0"), "time limit"),
        (&format!("{family} --up-to 30 --memory 1M"), "memory limit"),
    ] {
        let answer = desk.json(3, &format!("{REVERSAL} {arguments}"));
        assert_eq!(answer["status"], "unknown");
        assert!(answer["reason"].as_str().unwrap().contains(reason), "{answer}");
    }
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let desk = Desk::new();
    for (command, cause) in [
        (REVERSAL.to_owned(), "--letters"),
        (format!("{REVERSAL} -k 0"), "at least one"),
        (format!("{REVERSAL} -k 2 --from 9 --up-to 8"), "9..8 is empty"),
        (format!("{REVERSAL} --pattern 'a: (0,1; final: 1'"), "line 1, column 8"),
        (format!("{REVERSAL} --pattern 'a: (0,m-1); final: 1'"), "uses m"),
        (format!("{REVERSAL} --pattern 'a: (0,1)(1,2); final: 1'"), "two images"),
        (format!("{REVERSAL} --pattern 'K: a: id; final: 0 | L: a: id; final: 0'"), "one operand"),
        (format!("{UNION} --target mn --pattern 'a: id; final: 0'"), "two operands"),
        (format!("{UNION} --target n/2 -k 2"), "gives 3/2"),
        (format!("{UNION} --target m-n -k 2"), "gives -1"),
    ] {
        let run = desk.expect(2, &command);
        assert!(run.err.contains(cause), "{command}: {}", run.err);
    }
}

/// Each of the 2,000 factors has a sum of 60,000 terms.
#[test]
fn long_sums_in_a_pattern_end_at_the_timeout() {
    let pattern = "a: (0→...→n-1); b: (sum(j=1..60000,0*j)→0 for i = 1..2000); final: n-1";
    let arguments =
        format!("family --class regular --op star --target 1 --pattern '{pattern}' --timeout 0.05");
    let answer = Desk::new().json(3, &arguments);
    assert!(answer["reason"].as_str().unwrap().contains("time limit"), "{answer}");
}

#[test]
fn an_empty_range_is_pointed_out() {
    let pattern = "a: (1→...→n-2); b: (0→...→n-1); final: n-1";
    let family =
        format!("family --class two-sided --op generator --target n+1 --up-to 5 --pattern '{pattern}'");
    assert!(Desk::new().expect(0, &format!("{family} --from 2")).out.contains("is empty, as at n = 2"));
    assert!(!Desk::new().expect(0, &format!("{family} --from 3")).out.contains("is empty"));
}
