//! What a claims file can say, and the reports and limits of `confirm`.

use crate::desk::Desk;
use serde_json::{Value, json};

const HEAD: &str = "format = \"kappasat-claims\"\nversion = 1\n";
const CONFIRM: &str = "confirm --claims draft.toml --threads 1";

/// A claim whose fields are separated by `; `, with single quotes.
fn claim(id: &str, fields: &str) -> String {
    format!("[[claim]]\nid = '{id}'\n{}\n", fields.replace("; ", "\n"))
}

fn desk_with(fields: &str) -> Desk {
    let desk = Desk::new();
    desk.write("draft.toml", HEAD.to_owned() + &claim("mine", fields));
    desk
}

/// The verdict on one claim. `verify` must not object to the answer.
#[track_caller]
fn judged(fields: &str, up_to: usize, verdict: &str) -> Value {
    let exit = match verdict {
        "confirmed" => 0,
        "unknown" => 3,
        _ => 1,
    };
    let desk = desk_with(fields);
    let mut answer = desk.json(exit, &format!("{CONFIRM} --up-to {up_to}"));
    assert_eq!(answer["claims"][0]["verdict"], verdict, "{fields}");
    desk.write("answer.json", answer.to_string());
    desk.expect(if verdict == "refuted" { 0 } else { 3 }, "verify answer.json");
    answer["claims"][0].take()
}

fn column(claim: &Value, field: &str) -> Value {
    claim["cells"].as_array().unwrap().iter().map(|cell| cell[field].clone()).collect()
}

#[test]
fn a_chain_in_a_range_is_a_conjunction() {
    let reverse = "class = 'regular'; op = 'reverse'; relation = 'at-most'";
    let claim = judged(&format!("{reverse}; bound = 'n^2'; range = ['2<=n<=4']"), 5, "confirmed");
    assert_eq!(column(&claim, "bound"), json!([4, 9, 16]));
    let claim = judged(&format!("{reverse}; bound = 'n^2'; range = ['2≤n≤5']"), 5, "refuted");
    assert_eq!(claim["counterexample"]["operands"][0]["states"], 5);
}

#[test]
fn a_lower_bound_needs_only_a_witness() {
    let reverse = "class = 'left'; op = 'reverse'; relation = 'at-least'; range = ['n>=3']";
    judged(&format!("{reverse}; bound = 'n'"), 4, "confirmed");
    judged(&format!("{reverse}; bound = '2^(n-1)+2'"), 4, "not-tight");
    judged(&format!("{reverse}; bound = '2^(n-1)+1'; letters = 2"), 3, "not-tight");
}

#[test]
fn fewer_letters_refute_that_letters_are_needed() {
    let reverse = "class = 'left'; op = 'reverse'; bound = '2^(n-1)+1'; letters = 3; letters-needed = 3";
    let claim = judged(&format!("{reverse}; range = ['n>=2']"), 4, "refuted");
    assert_eq!(column(&claim, "verdict"), json!(["refuted", "confirmed", "confirmed"]));
    assert_eq!(claim["counterexample"]["alphabet"], json!(["a", "b"]));
    assert_eq!(claim["holds_from"], json!({ "n": 3 }));
}

#[test]
fn a_bound_that_fails_only_at_small_sizes_says_from_where_it_holds() {
    let star = "class = 'right'; op = 'star'; bound = 'if(n=2,2,n+1)'; range = ['n>=2']";
    let text = desk_with(star).expect(1, CONFIRM).out;
    assert!(text.contains("refuted; holds from n = 3"), "{text}");
    let product = "class = 'two-sided'; op = 'product'; range = ['m,n>=2']";
    for (fails, from) in
        [("m=2", json!({ "m": 3 })), ("m=2 or n=2", json!({ "m": 3, "n": 3 })), ("m=n", json!(null))]
    {
        let claim = judged(&format!("{product}; bound = 'm+n-1+({fails})'"), 3, "not-tight");
        assert_eq!(claim["holds_from"], from, "{fails}");
    }
}

#[test]
fn a_claim_does_not_hold_from_where_the_search_stops() {
    let union = "class = 'regular'; op = 'union'; relation = 'at-most'; bound = 'm^2'";
    assert_eq!(judged(union, 4, "refuted")["holds_from"], json!(null));
    // The family refutes it at m = 2, n = 5 first, and at every larger m too.
    let chains =
        "[[claim.family]]; pattern = 'K: a: (0→...→m-1) ;final: m-1 | L: a: (0→...→n-1) ;final: n-1'";
    let product = "class = 'all-sided'; op = 'product'; only-letters = 1; range = ['m,n>=2']";
    for (bound, from) in [("m+min(n,4)-1-(m=2)", json!(null)), ("m+n-1-(m=2)", json!({ "m": 3 }))] {
        let claim = judged(&format!("{product}; bound = '{bound}'; {chains}"), 4, "refuted");
        assert_eq!(claim["holds_from"], from, "{bound}");
    }
}

#[test]
fn a_bound_on_an_empty_class_is_not_confirmed() {
    for class in
        ["class = 'suffix-free'; with = ['sigma-star-quotient']", "class = 'left'; with = ['empty-quotient']"]
    {
        let claim =
            judged(&format!("{class}; op = 'suffixes'; relation = 'at-most'; bound = '2^n'"), 4, "unknown");
        assert_eq!(claim["cells"], json!([]));
    }
}

/// Over its own alphabet {ε} has one state, and not two.
#[test]
fn with_different_alphabets_an_operand_is_sought_over_its_own() {
    let union = "class = 'finite'; op = 'union'; unrestricted = true; relation = 'at-most'";
    judged(&format!("{union}; bound = '100n(m-1)'; range = ['m=1 or m=3', 'n=3']"), 3, "unknown");
    judged(&format!("{union}; bound = '100'; range = ['m,n=2']"), 2, "unknown");
}

#[test]
fn more_letters_are_open_unless_they_are_ruled_out() {
    let fewest = |fields: &str| {
        let text = desk_with(fields).expect(1, &format!("{CONFIRM} --budget 0.01")).out;
        text.lines().find(|line| line.starts_with("mine")).unwrap().chars().last().unwrap()
    };
    let regular = "class = 'regular'; letters = 1; range = ['n=3']";
    assert_eq!(fewest(&format!("{regular}; op = 'reverse'; bound = '9'")), '-');
    // No alphabet gives 8, but for an operation that is not local nothing shows it.
    assert_eq!(
        fewest("class = 'regular'; letters = 1; range = ['n=3']; op = 'root(prefixes(L),1)'; bound = '8'"),
        '?'
    );
}

#[test]
fn a_family_is_proved_for_a_claim_only_with_its_letters() {
    let reverse = "class = 'right'; op = 'reverse'; bound = '2^(n-1)'";
    let unary = "[[claim.family]]; range = ['n<=2']; pattern = 'a: (0→...→n-1) ;final: n-1'";
    let binary =
        "[[claim.family]]; range = ['n>=18']; pattern = 'a: (0→...→n-1) ;b: (0,...,n-2) ;final: n-1'";
    for (letters, is_proved, fails_at) in [
        ("letters = 'if(n<=2,1,2)'", true, None),
        ("letters = 'n'", true, None),
        ("letters = 1", false, Some(18)),
        ("only-letters = 1", false, Some(18)),
        ("letters = 'if(n<=40,2,1)'", false, Some(41)),
        ("letters = 'if(n=500,1,2)'", false, None),
    ] {
        let desk = desk_with(&format!("{reverse}; {letters}; {unary}; {binary}"));
        let answer = desk.json(i32::from(fails_at.is_some()), &format!("{CONFIRM} --up-to 2"));
        let (verdict, family) = (&answer["claims"][0]["verdict"], &answer["claims"][0]["family"]);
        assert_eq!(verdict, "confirmed", "{letters}");
        assert_eq!(family["proved"].is_object(), is_proved, "{letters}");
        assert_eq!(family["failures"][0]["at"]["n"], json!(fails_at), "{letters}");
    }
}

const CHAIN: &str = "[[claim.family]]; pattern = 'a: (0→...→n-1) ;final: n-1'";
const CHAINS: &str =
    "[[claim.family]]; pattern = 'K: a: (0→...→m-1) ;final: m-1 | L: a: (0→...→n-1) ;final: n-1'";

/// With one letter, the square of the chain has 2n-1 states and the product of two has m+n-1.
#[test]
fn a_family_refutes_its_claim_at_any_size_that_is_known_to_do_so() {
    let square = "class = 'left'; op = 'square'";
    let product = "class = 'left'; op = 'product'; only-letters = 1";
    for (fields, at, kappa) in [
        (format!("{square}; only-letters = 1; bound = 'min(2n-1,50)'; {CHAIN}"), json!({ "n": 26 }), 51),
        (format!("{square}; relation = 'at-most'; bound = '2n-1-(n=33)'; {CHAIN}"), json!({ "n": 33 }), 65),
        // The count is not decided for these two, but the sizes are computed.
        (format!("{square}; bound = 'min(2n-1,180)'; {CHAIN}"), json!({ "n": 91 }), 181),
        (format!("{square}; bound = '2n-1-floor(n/19)'; {CHAIN}"), json!({ "n": 19 }), 37),
        // No proof speaks of a bounded range or of a parameter.
        (format!("{square}; bound = 'min(2n-1,50)'; range = ['n<=30']; {CHAIN}"), json!({ "n": 26 }), 51),
        (
            format!(
                "class = 'left'; op = 'L^j'; parameters = {{ j = '3..3' }}; bound = 'min(jn-j+1,60)'; {CHAIN}"
            ),
            json!({ "n": 21, "j": 3 }),
            61,
        ),
        (
            format!("{square}; relation = 'equal'; only-letters = 1; bound = '2n-1+(n>=20)'; {CHAIN}"),
            json!({ "n": 20 }),
            39,
        ),
        (format!("{square}; bound = '2n-1'; letters-needed = '1+(n>=24)'; {CHAIN}"), json!({ "n": 24 }), 47),
        // The proof of another family says nothing of this one, whose range is too short for a proof.
        (
            format!(
                "{square}; bound = '2n-1'; range = ['n>=2']; letters-needed = 'max(1,min(2,n-18))'; \
                 {CHAIN}; range = ['n<=30']\n[[claim.family]]\npattern = 'a: (0→...→n-1);b: (0→0);final: n-1'"
            ),
            json!({ "n": 20 }),
            39,
        ),
        // These are proved, but the proof does not decide where they contradict the claim.
        (format!("{square}; bound = '2n-1'; letters-needed = 'ceil(n/30)'; {CHAIN}"), json!({ "n": 31 }), 61),
        (
            format!("{square}; bound = 'if(n<=40,2n-1,2n-2)'; range = ['n<=40 or n>=110']; {CHAIN}"),
            json!({ "n": 110 }),
            219,
        ),
        (format!("{product}; bound = 'm+n-1-(m>n+20)'; {CHAINS}"), json!({ "m": 22, "n": 1 }), 22),
        (
            format!("{product}; bound = 'min(m,30)+min(n,20)-1'; range = ['m>=n']; {CHAINS}"),
            json!({ "m": 21, "n": 21 }),
            41,
        ),
    ] {
        let claim = judged(&fields, 2, "refuted");
        assert_eq!(column(&claim, "at").as_array().unwrap().last(), Some(&at), "{fields}");
        assert_eq!(claim["counterexample"]["kappa"], kappa, "{fields}");
        assert!(claim["family"]["proved"].is_null() && claim["holds_from"].is_null(), "{fields}");
    }
    let lower = format!("{square}; relation = 'at-least'; bound = 'min(2n-1,50)'; {CHAIN}");
    assert_eq!(judged(&lower, 2, "confirmed")["family"]["proved"]["from"], 1);
}

#[test]
fn a_family_that_fails_late_is_reported() {
    let fields = format!("class = 'left'; op = 'square'; bound = '2n-1+(n=19)'; {CHAIN}");
    let claim = &desk_with(&fields).json(1, &format!("{CONFIRM} --up-to 2"))["claims"][0];
    assert_eq!(claim["family"]["failures"], json!([{ "at": { "n": 19 }, "reason": "κ is 37, not 38" }]));
    assert!(claim["verdict"] == "confirmed" && claim["family"]["proved"].is_null(), "{claim}");
}

#[test]
fn a_claim_that_is_proved_false_is_not_confirmed_for_want_of_a_witness() {
    let family = "[[claim.family]]; pattern = 'a: (0→...→n-1) ;b: (0,...,n-2) ;final: n-1'";
    for size in [45, 68] {
        let fields = format!(
            "class = 'right'; op = 'reverse'; bound = '2^(n-1)-(n={size})'; range = ['n>=3']; {family}"
        );
        let claim = &desk_with(&fields).json(1, &format!("{CONFIRM} --up-to 3"))["claims"][0];
        assert!(claim["verdict"] == "unknown" && claim["family"]["proved"].is_null(), "{claim}");
        assert_eq!(claim["family"]["failures"][0]["at"]["n"], size);
    }
}

/// The three letters generate all n^n maps, which nothing could list at n = 16.
#[test]
fn a_huge_further_bound_does_not_hold_up_the_run() {
    let family = "[[claim.family]]; pattern = 'a: (0,...,n-1) ;b: (0,1) ;c: (n-1→0) ;final: n-1'";
    let fields = format!(
        "class = 'regular'; op = 'reverse'; bound = '2^n'; also = ['semigroup>=n^n']; range = ['n>=3']; {family}"
    );
    let claim = judged(&fields, 3, "confirmed");
    assert!(claim["family"]["up_to"] == 6 && claim["family"]["complete"] == true, "{claim}");
}

/// Two finite languages with no word in common leave no letter, and so no map.
#[test]
fn a_semigroup_may_be_empty() {
    let meet = "class = 'finite'; op = 'intersection'; unrestricted = true; measure = 'semigroup'; \
                only-letters = 2; range = ['m,n=3']; bound = 2";
    for lower in ["least = 1", "least = 2", "relation = 'equal'"] {
        assert_eq!(judged(&format!("{meet}; {lower}"), 3, "refuted")["counterexample"]["semigroup"], 0);
    }
    let gaps = judged(&format!("{meet}; relation = 'every-value'; least = 0"), 3, "not-tight");
    assert_eq!(gaps["cells"][0]["missing"], json!([1]));
}

#[test]
fn many_malformed_claims_keep_their_lines_and_fields() {
    let (desk, count) = (Desk::new(), 10_000);
    let fields = [
        "class = 'left'; op = 'star'; buond = 1",
        "class = 'left'; op = 'star'; bound = 1; corrects = ['x']",
    ];
    let claims: String = (0..count).map(|i| claim(&format!("c{i}"), fields[2 * i / count])).collect();
    let sound = claim("sound", "class = 'right'; op = 'star'; bound = 'n+1'; range = ['n=2']");
    desk.write("draft.toml", format!("{HEAD}{claims}{sound}"));
    let answer = desk.json(2, &format!("{CONFIRM} sound c4999 c9999 --up-to 2"));
    let keys = |index: usize| Vec::from_iter(answer["claims"][index].as_object().unwrap().keys());
    for (index, line) in [(1, "line 25002:"), (2, "line 54998:")] {
        assert!(answer["claims"][index]["error"].as_str().unwrap().contains(line), "{answer}");
        assert_eq!(keys(index), keys(0));
    }
    let run = desk.expect(2, &format!("{CONFIRM} c7"));
    assert_eq!((run.out + &run.err).matches("buond").count(), 1);
}

#[test]
fn a_name_stays_text_in_a_report() {
    let pattern = r#""x\n\\end{verbatim}\\input{y}\n```\n<b>": (1→...→n-2) ;b: (0→...→n-1) ;final: n-1"#;
    let desk = desk_with(&format!(
        "class = 'two-sided'; op = 'generator'; bound = 'n+1'; range = ['n>=5']; [[claim.family]]; pattern = '{pattern}'"
    ));
    let latex = desk.expect(1, &format!("{CONFIRM} --format latex")).out;
    assert!(
        latex.contains(r"input\{y\}") && !latex.contains(r"\input") && !latex.contains("{verbatim}"),
        "{latex}"
    );
    let markdown = desk.expect(1, &format!("{CONFIRM} --format markdown")).out;
    let parts: Vec<&str> = markdown.split("\n````").collect();
    assert!(parts.len() == 3 && parts[1].contains("<b>") && !parts[2].contains("<b>"), "{markdown}");
}

#[test]
fn a_parameter_may_be_an_exponent() {
    let power = "class = 'left'; op = 'L^j'; parameters = { j = '2..n' }; bound = 'j(n-1)+1'";
    assert_eq!(column(&judged(power, 3, "confirmed"), "bound"), json!([3, 5, 7]));
    let asked = "search --class left --op 'power(L,3)' -n 3 -k 1 --claims draft.toml";
    assert_eq!(desk_with(power).json(0, asked)["target"], 7);
}

#[test]
fn claims_on_the_values_that_occur() {
    let star =
        "class = 'regular'; op = 'star'; relation = 'every-value'; bound = '3/4*2^n'; range = ['n>=3']";
    judged(&format!("{star}; letters = 2"), 4, "confirmed");
    // A reversal with one state is that of a language with one state.
    let reverse = "class = 'regular'; op = 'reverse'; bound = '2^n'; range = ['n=2']";
    let claim = judged(&format!("{reverse}; relation = 'every-value'; letters = 2"), 2, "not-tight");
    assert_eq!(claim["cells"][0]["missing"], json!([1]));
    judged(&format!("{reverse}; relation = 'every-value'; only-letters = 2; least = 2"), 2, "confirmed");
    assert_eq!(judged(&format!("{reverse}; least = 3"), 2, "refuted")["counterexample"]["kappa"], 2);
    // True, but no search covers the small values of all alphabets.
    assert_eq!(judged(&format!("{reverse}; least = 2"), 2, "unknown")["cells"][0]["holds_for"], 3);
}

#[test]
fn other_measures_alphabets_and_further_bounds_stay_apart() {
    let semigroup = "class = 'right'; measure = 'semigroup'; bound = 'n^(n-1)'; range = ['n>=3']";
    let unrestricted = "class = 'regular'; op = 'union'; unrestricted = true; range = ['m,n=2']";
    let also = "class = 'right'; op = 'reverse'; bound = '2^(n-1)'; range = ['n>=3']";
    judged(semigroup, 4, "confirmed");
    judged(&format!("{unrestricted}; bound = 'mn'"), 2, "refuted");
    judged(&format!("{also}; also = ['star>=n+1']"), 3, "confirmed");
    judged(&format!("{also}; also = ['star>=n+2']"), 3, "not-tight");
    for (fields, problem, own, target) in [
        (semigroup.to_owned(), "--class right --op L -n 3", "--measure semigroup", 9),
        (
            format!("{unrestricted}; bound = '(m+1)(n+1)'"),
            "--class regular --op union -n 2",
            "--unrestricted",
            9,
        ),
        (format!("{also}; also = ['star>=n+1']"), "--class right --op reverse -n 3", "--also 'star>=4'", 4),
    ] {
        let (desk, asked) = (desk_with(&fields), format!("search {problem} -k 4 --claims draft.toml"));
        assert!(desk.expect(2, &asked).err.contains("pass --target"));
        assert_eq!(desk.json(0, &format!("{asked} {own}"))["target"], target);
    }
}

#[test]
fn a_malformed_claim_costs_no_other() {
    let (desk, star) = (Desk::new(), "class = 'right'; op = 'star'");
    let claims = [
        claim("quote", &format!("{star}; bound = 'n")),
        claim("sound", &format!("{star}; bound = 'n+1'; range = ['n>=2']")),
        claim("field", &format!("{star}; buond = 'n'")),
        claim("half", &format!("{star}; bound = 'n+1+(n=1)/2'")),
        claim("name", "class = 'rihgt'; op = 'star'; bound = 'n'"),
    ];
    desk.write("draft.toml", HEAD.to_owned() + &claims.concat());
    let answer = desk.json(2, &format!("{CONFIRM} --up-to 3"));
    let expected = [
        ("sound", "confirmed", "null"),
        ("half", "unknown", "gives 5/2"),
        ("quote", "unknown", "line 7"),
        ("field", "unknown", "line 18"),
        ("name", "unknown", "did you mean 'right'"),
    ];
    for (index, (id, verdict, error)) in expected.into_iter().enumerate() {
        let claim = &answer["claims"][index];
        assert!(claim["id"] == id && claim["verdict"] == verdict, "{claim}");
        assert!(claim["error"].to_string().contains(error), "{claim}");
    }
    assert_eq!(column(&answer["claims"][1], "verdict"), json!(["confirmed", "confirmed"]));
    desk.expect(0, &format!("{CONFIRM} sound --up-to 3"));
    assert_eq!(desk.json(2, "atlas --claims draft.toml --up-to 2")["witnesses"], 1);
}

#[test]
fn the_literature_is_built_in_and_worded_as_our_reading() {
    let desk = Desk::new();
    let text = desk.expect(1, "confirm --claims literature bdm-unary-prefix --up-to 3").out;
    assert!(text.contains("refuted as we read it") && text.contains("arXiv 1806.04645"), "{text}");
    assert!(text.contains("model-labelled"), "{text}");
}

#[test]
fn reports_for_a_referee() {
    let desk = desk_with(
        "class = 'two-sided'; op = 'generator'; bound = '2^0*n+1'; source = 'A & B_1'; note = '50% 語'",
    );
    let markdown = desk.expect(1, &format!("{CONFIRM} --format markdown")).out;
    for part in [
        "| mine  | 2^0\\*n+1 | refuted",
        "**mine: refuted (A & B\\_1)**",
        "```text\nL ",
        "| minimal-generator |",
    ] {
        assert!(markdown.contains(part), "{part}\n{markdown}");
    }
    let latex = desk.expect(1, &format!("{CONFIRM} --format latex")).out;
    for part in [r"\documentclass", "mine & $2^{0}n+1$ & refuted", r"A \& B\_1", r"50\%", r"$\kappa$ = 6"] {
        assert!(latex.contains(part), "{part}\n{latex}");
    }
}

#[test]
fn a_run_that_is_cut_short_confirms_nothing_and_names_the_limit() {
    let desk = desk_with("class = 'two-sided'; op = 'product'; bound = 'm+n'; relation = 'at-most'");
    let answer = desk.json(3, &format!("{CONFIRM} --up-to 40 --timeout 0"));
    assert_eq!(answer["reason"], "the time limit was reached");
    assert_eq!(answer["claims"][0]["unsearched_from"], 1);
    let claim = &desk.json(3, &format!("{CONFIRM} --up-to 40 --budget 0 --memory 1M"))["claims"][0];
    assert!(claim["reason"].as_str().unwrap().contains("memory limit of 1.0 MiB"), "{claim}");
    let huge = "class = 'right'; op = 'star'; bound = 'n^(30n-30)+n'; relation = 'at-most'; range = ['n>=2']";
    assert_eq!(judged(huge, 3, "unknown")["unsearched_from"], 3);
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_ends_the_run_with_its_answer() {
    let desk = Desk::new();
    for (arguments, signal) in [("confirm --claims literature", 2), ("atlas", 15)] {
        let mut command = desk.command(&format!("{arguments} --up-to 40 --threads 1 --json"));
        let child = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
        crate::desk::signal_when_caught(&child, signal);
        let answer: Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
        assert_eq!(answer["reason"], "interrupted");
    }
}

#[test]
fn a_bad_path_is_found_first_and_a_late_one_costs_no_answer() {
    let desk = desk_with("class = 'two-sided'; op = 'generator'; bound = 'n+1'; range = ['n=4']");
    desk.write("file", "");
    for arguments in [
        "confirm --out file/x",
        "confirm --proofs file/x",
        "confirm --resume file/x",
        "atlas --dir file/x",
        "atlas --resume file/x",
    ] {
        let run = desk.expect(2, &format!("{arguments} --claims draft.toml"));
        assert!(run.out.is_empty() && run.err.contains("file/x"), "{run:?}");
    }
    // The folder of the class is taken by a file.
    std::fs::create_dir(desk.path("witnesses")).unwrap();
    desk.write("witnesses/two-sided-ideal", "");
    assert_eq!(desk.json(2, "atlas --claims draft.toml --up-to 4")["missing"].as_array().unwrap().len(), 1);
    // The id is too long for the name of a file.
    desk.write("draft.toml", desk.read("draft.toml").replace("mine", &"x".repeat(300)));
    let answer = desk.json(2, &format!("{CONFIRM} --out found"));
    assert!(answer["claims"][0]["counterexample"]["kappa"] == 6 && answer["error"].is_string(), "{answer}");
}

#[test]
fn verify_holds_a_counterexample_against_the_claim() {
    let desk = desk_with("class = 'two-sided'; op = 'generator'; bound = 'n+1'; range = ['n=4']");
    let answer = desk.json(1, CONFIRM);
    for (field, value, said) in [
        ("problem/classes/0", json!("left-ideal"), "the claim is about"),
        ("problem/measure", json!("semigroup"), "the claim is about"),
        ("relation", json!("at-least"), "which the bound 5 allows"),
        ("range/0", json!("n>4"), "outside the claim's"),
        ("only_letters", json!(1), "not over the alphabet"),
        ("holds_from", json!({ "n": 4 }), "not all confirmed"),
    ] {
        let mut changed = answer.clone();
        *changed.pointer_mut(&format!("/claims/0/{field}")).unwrap() = value;
        desk.write("answer.json", changed.to_string());
        let run = desk.expect(1, "verify answer.json");
        assert!(run.out.contains(said), "{field}: {run:?}");
    }
}

#[test]
fn a_family_that_merely_fails_does_not_hide_one_that_refutes() {
    let desk = Desk::new();
    let claims = "format = 'kappasat-claims'\nversion = 1\n\
        [[claim]]\nid = 'late'\nclass = 'regular'\nop = 'union'\nbound = 'm*n-(m+n>=60)'\nrange = ['m>=2', 'n>=2']\n\
        [[claim.family]]\nrange = ['m<=3', 'n<=3']\n\
        pattern = 'K: a: (0,...,m-1); final: m-1 | L: a: (0,...,n-1); final: n-1'\n\
        [[claim.family]]\nrange = ['n>=20']\n\
        pattern = 'K: a: (0,...,m-1); b: id; final: floor(m*m/(m+1)) | L: a: id; b: (0,...,n-1); final: floor(n*n/(n+1))'\n";
    desk.write("claims.toml", claims);
    assert_eq!(desk.json(1, "confirm --claims claims.toml --up-to 3")["claims"][0]["verdict"], "refuted");
}
