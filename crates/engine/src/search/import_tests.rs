//! The imports between the files of this module run one way.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The path of a module below `search`, which is itself the empty one.
type Module = Vec<String>;

/// The code of each module in `folder`, without comments and tests.
fn read_modules(folder: &Path, parent: &Module, modules: &mut BTreeMap<Module, String>) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path: PathBuf = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let child = [&parent[..], std::slice::from_ref(&name)].concat();
        if path.is_dir() {
            read_modules(&path, &child, modules);
        } else if !name.ends_with("tests") {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let lines: Vec<&str> = code.lines().filter(|line| !line.trim().starts_with("//")).collect();
            modules.insert(if name == "mod" { parent.clone() } else { child }, lines.join("\n"));
        }
    }
}

/// The modules that `code` names by a path from `self`, `super` or `crate::search`.
fn imports(own: &Module, code: &str, modules: &BTreeMap<Module, String>) -> BTreeSet<Module> {
    let parent = own[..own.len().saturating_sub(1)].to_vec();
    let mut found = BTreeSet::new();
    for (prefix, base) in [("self::", own.clone()), ("super::", parent), ("crate::search::", Vec::new())] {
        for rest in code.split(prefix).skip(1) {
            let paths = match rest.strip_prefix('{') {
                Some(list) => list.split('}').next().unwrap().split(',').map(str::trim).collect(),
                None => vec![rest.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c)).next().unwrap()],
            };
            for path in paths.into_iter().filter(|path| !path.is_empty()) {
                let mut module: Module =
                    base.iter().cloned().chain(path.split("::").map(str::to_owned)).collect();
                while !modules.contains_key(&module) {
                    module.pop();
                }
                found.insert(module);
            }
        }
    }
    found.remove(own);
    found
}

/// The modules that lie on a cycle or import one that does.
fn on_cycles(modules: &BTreeMap<Module, String>) -> Vec<Module> {
    let mut left: BTreeMap<&Module, BTreeSet<Module>> =
        modules.iter().map(|(module, code)| (module, imports(module, code, modules))).collect();
    while let Some(&leaf) =
        left.keys().find(|&module| left[module].iter().all(|used| !left.contains_key(used)))
    {
        left.remove(leaf);
    }
    left.into_keys().cloned().collect()
}

#[test]
fn no_file_imports_itself_through_others() {
    let mut modules = BTreeMap::new();
    read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/search"), &Vec::new(), &mut modules);
    assert_eq!(on_cycles(&modules), Vec::<Module>::new());

    // A planted import of a query by a shared type is seen, in each spelling.
    for planted in
        ["use super::queries::maximum;", "use super::{work, maximum};", "crate::search::portfolio::run()"]
    {
        let mut modules = modules.clone();
        modules.insert(vec!["findings".to_owned()], planted.to_owned());
        assert!(on_cycles(&modules).contains(&vec!["findings".to_owned()]), "{planted}");
    }
}
