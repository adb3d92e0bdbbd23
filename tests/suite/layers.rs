//! The shape of the code: each folder uses only those above it, and no two files import each other.

use crate::common::root;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// As in `docs/code.md`.
const ORDER: &str = "error spelling search timings lanes files context shape material machine layout grid subdomain solver field study exchange report cli";

/// Such as `["study", "sweep", "plan"]`.
type ModulePath = Vec<String>;

#[derive(Default)]
struct Module {
    /// Each name that a `use` brings in, with the path as written.
    imports: Vec<(String, ModulePath)>,
    /// Whether this is a `mod.rs` or `lib.rs`.
    is_index: bool,
}

fn read_modules(folder: &Path, path: &[String], modules: &mut BTreeMap<ModulePath, Module>) {
    for file in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = file.file_stem().unwrap().to_string_lossy().into_owned();
        let own = [path, std::slice::from_ref(&name)].concat();
        if file.is_dir() {
            read_modules(&file, &own, modules);
        } else if file.extension().is_some_and(|kind| kind == "rs") {
            let is_index = name == "mod" || name == "lib";
            let imports = imports(&std::fs::read_to_string(&file).unwrap());
            modules.insert(if is_index { path.to_vec() } else { own }, Module { imports, is_index });
        }
    }
}

/// Those of `use` items, and paths from `crate` or `super` within the code. Tests and comments do not count.
fn imports(source: &str) -> Vec<(String, ModulePath)> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: String = code.lines().map(|line| line.split("//").next().unwrap().to_owned() + "\n").collect();
    let mut found = Vec::new();
    for statement in code.split(';') {
        let start = ["\nuse ", " use "].iter().filter_map(|word| statement.rfind(word)).max();
        match start.map(|start| &statement[start + 5..]).filter(|tree| !tree.contains(['(', '"'])) {
            Some(tree) => expand(tree, &[], &mut found),
            None => {
                let words = statement.split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':');
                let paths = words.filter(|word| word.starts_with("crate::") || word.starts_with("super::"));
                found.extend(paths.map(|path| (String::new(), path.split("::").map(String::from).collect())));
            }
        }
    }
    found
}

/// Adds the leaves of a tree such as `a::{b, c::d as e}`.
fn expand(tree: &str, prefix: &[String], found: &mut Vec<(String, ModulePath)>) {
    let (head, branches) = tree.trim().split_once('{').map_or((tree.trim(), None), |(head, rest)| (head, Some(rest)));
    let (head, alias) = head.split_once(" as ").map_or((head, None), |(head, alias)| (head, Some(alias)));
    let parts = head.split("::").filter(|part| !part.is_empty() && *part != "self").map(String::from);
    let path: ModulePath = prefix.iter().cloned().chain(parts).collect();
    let Some(branches) = branches else {
        return found.push((alias.map_or(path.last().cloned().unwrap_or_default(), String::from), path));
    };
    let mut depth = 0;
    let ends_branch = |c: char| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        c == ',' && depth == 0 || depth < 0
    };
    for branch in branches.split(ends_branch).filter(|branch| !branch.trim().is_empty()) {
        expand(branch, &path, found);
    }
}

/// The file that defines what `path` means in the module `from`, through any re-exports.
fn resolve(modules: &BTreeMap<ModulePath, Module>, from: &[String], path: &[String]) -> Option<ModulePath> {
    let mut at = from.to_vec();
    for (index, part) in path.iter().enumerate() {
        let child = [&at[..], std::slice::from_ref(part)].concat();
        match part.as_str() {
            "crate" => at.clear(),
            "super" => drop(at.pop()),
            _ if modules.contains_key(&child) => at = child,
            _ if index == 0 => return None,
            _ => {
                let imported = modules[&at].imports.iter().find(|(name, _)| name == part);
                return imported.map_or(Some(at.clone()), |(_, path)| resolve(modules, &at, path));
            }
        }
    }
    Some(at)
}

/// Pairs of a file and one that it imports from. A folder's index does not count as importing what the folder holds.
fn dependencies() -> BTreeSet<(ModulePath, ModulePath)> {
    let mut modules = BTreeMap::new();
    read_modules(&root().join("src"), &[], &mut modules);
    let mut pairs = BTreeSet::new();
    for (file, module) in &modules {
        let used = module.imports.iter().filter_map(|(_, path)| resolve(&modules, file, path));
        let others = used.filter(|other| other != file && !(module.is_index && other.starts_with(file)));
        pairs.extend(others.map(|other| (file.clone(), other)));
    }
    pairs
}

#[test]
fn imports_are_followed_through_indexes() {
    let path = |text: &str| text.split('/').map(String::from).collect::<Vec<_>>();
    let pairs = dependencies();
    assert!(pairs.contains(&(path("study/solve"), path("machine/description"))));
    assert!(pairs.contains(&(path("study/solve"), path("study/options"))));
    assert!(!pairs.contains(&(path("study/solve"), path("machine"))));
}

#[test]
fn each_folder_uses_only_those_above_it() {
    let rank = |file: &ModulePath| {
        let top = file.first().map_or("lib.rs", String::as_str);
        ORDER.split(' ').position(|name| name == top).unwrap_or_else(|| panic!("{top} has no place in the order"))
    };
    let pairs = dependencies();
    let upward = pairs.iter().filter(|(file, used)| rank(used) > rank(file));
    let faults: Vec<String> =
        upward.map(|(file, used)| format!("{} uses {}", file.join("/"), used.join("/"))).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn no_two_files_import_each_other() {
    let pairs = dependencies();
    let mutual = pairs.iter().filter(|(file, used)| file < used && pairs.contains(&(used.clone(), file.clone())));
    let faults: Vec<String> = mutual.map(|(file, used)| format!("{} and {}", file.join("/"), used.join("/"))).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}
