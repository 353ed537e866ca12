//! The witnesses that ship with the project, and the command that makes them.

use std::path::Path;

use crate::desk::Desk;
use serde_json::Value;

const CLAIMS: &str = r#"format = "kappasat-claims"
version = 1
[[claim]]
id = "right"
class = "left"
op = "reverse"
bound = "2^(n-1)+1"
range = ["n>=2"]
[[claim]]
id = "wrong"
class = "two-sided"
op = "generator"
bound = "n+1"
range = ["n>=4"]
"#;

#[test]
fn every_shipped_witness_is_right_and_is_what_the_index_says() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("witnesses");
    let answer =
        Desk::new().json(0, &format!("verify {}", shlex::try_quote(folder.to_str().unwrap()).unwrap()));
    let index = std::fs::read_to_string(folder.join("INDEX.md")).unwrap();
    let rows = index.lines().map(|line| line.split('|').map(str::trim).collect::<Vec<_>>());
    let rows: Vec<_> = rows.filter(|row| row.len() > 1 && row[1].ends_with(".json")).collect();
    let proofs = std::fs::read_dir(folder.join("proofs")).unwrap().count();
    assert_eq!(rows.len() + proofs, answer["checked"].as_array().unwrap().len());
    let mut blocks = index.len().div_ceil(4096);
    for row in &rows {
        let text = std::fs::read_to_string(folder.join(row[1])).unwrap();
        let witness: Value = serde_json::from_str(&text).unwrap();
        let target: u64 = row[1].trim_end_matches(".json").rsplit("reach").next().unwrap().parse().unwrap();
        assert!(witness["kappa"].as_u64().unwrap() >= target, "{row:?}");
        let stated =
            [witness["kappa"].to_string(), witness["alphabet"].as_array().unwrap().len().to_string()];
        assert_eq!(row[3..5], stated);
        blocks += text.len().div_ceil(4096);
    }
    assert!(blocks * 4096 < 2_000_000, "{blocks} blocks");

    let named: Vec<&str> = rows.iter().flat_map(|row| row[2].split(", ")).collect();
    for claim in Desk::new().json(0, "confirm --list")["claims"].as_array().unwrap() {
        assert!(claim["relation"] == "at-most" || named.contains(&claim["id"].as_str().unwrap()), "{claim}");
    }
    for id in ["thm13-two-sided", "thm13-all-sided", "table2-unary-star"] {
        assert!(named.contains(&format!("refutes {id}").as_str()), "{id}");
    }
}

#[test]
fn regenerating_improves_and_never_loses() {
    let desk = Desk::new();
    desk.write("draft.toml", CLAIMS);
    let file = "witnesses/left-ideal/reverse-n4-reach9.json";
    let letters =
        || serde_json::from_str::<Value>(&desk.read(file)).unwrap()["alphabet"].as_array().unwrap().len();
    desk.expect(0, &format!("search --class left --op reverse -n 4 -k 5 --out {file}"));
    assert_eq!(letters(), 5);

    let answer = desk.json(0, "atlas --claims draft.toml --up-to 4 --budget 60");
    assert_eq!(answer, serde_json::json!({ "answer": "atlas", "witnesses": 4, "least": 4, "missing": [] }));
    assert_eq!(letters(), 3);
    let (best, index) = (desk.read(file), desk.read("witnesses/INDEX.md"));
    assert!(index.contains("minimal-generator-n4-reach6.json | refutes wrong | 6 | 2 | yes: "), "{index}");

    // With smaller sizes and no time to search, the files stay and stay listed.
    assert_eq!(desk.json(3, "atlas --claims draft.toml --up-to 2 --timeout 0")["witnesses"], 4);
    assert_eq!(desk.read(file), best);
    desk.expect(0, "verify witnesses");

    desk.write(file, best.replace("\"kappa\": 9", "\"kappa\": 10"));
    assert!(desk.expect(2, "atlas --claims draft.toml --up-to 2").err.contains("kappa is 9, not 10"));
}
