//! The rules of `docs/architecture.md` that the compiler does not enforce.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

struct SourceFile {
    /// From `src`, with forward slashes.
    path: String,
    /// Without comments, and without the tests at its end.
    code: String,
}

fn source_root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// All but those that hold only tests.
fn source_files() -> Vec<SourceFile> {
    let mut folders = vec![source_root()];
    let mut files = Vec::new();
    while let Some(folder) = folders.pop() {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if ["tests", "testing"].iter().any(|name| path.file_stem().unwrap() == *name) {
                continue;
            } else if path.is_dir() {
                folders.push(path);
                continue;
            }
            let text = std::fs::read_to_string(&path).unwrap();
            let lines = text.lines().take_while(|line| *line != "mod tests {");
            let code = lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n");
            let path = path.strip_prefix(source_root()).unwrap().to_str().unwrap().replace('\\', "/");
            files.push(SourceFile { path, code });
        }
    }
    assert!(files.len() > 100);
    files
}

fn first_word(text: &str) -> &str {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap_or("")
}

impl SourceFile {
    /// The name that follows each `prefix`, or the first name of each item of a list that does.
    fn names_after(&self, prefix: &str) -> Vec<&str> {
        let mut names = Vec::new();
        for rest in self.code.split(prefix).skip(1) {
            match rest.strip_prefix('{') {
                Some(list) => {
                    names.extend(list.split(';').next().unwrap().split(',').map(|item| first_word(item.trim())))
                }
                None => names.push(first_word(rest)),
            }
        }
        names
    }

    /// The module under `folder` that it belongs to. `None` outside it, and for the folder's own file.
    fn module_in(&self, folder: &str) -> Option<&str> {
        Some(first_word(self.path.strip_prefix(folder)?)).filter(|name| !["mod", "lib", "main"].contains(name))
    }
}

/// Each module that `root` declares may use only those that it declares before it.
fn assert_layers(root: &str, folder: &str, prefix: &str) {
    let files = source_files();
    let layers = files.iter().find(|file| file.path == root).unwrap().names_after("mod ");
    let depth = |name: &str| layers.iter().position(|layer| *layer == name);
    let mut uses = 0;
    for file in &files {
        let Some(own) = file.module_in(folder) else { continue };
        for used in file.names_after(prefix).into_iter().filter(|used| depth(used).is_some()) {
            assert!(depth(used) <= depth(own), "{} uses {used}, which comes after it", file.path);
            uses += 1;
        }
        // A path that climbs would escape this check.
        let climbs =
            if file.path.ends_with("/mod.rs") && file.path.matches('/').count() == folder.matches('/').count() + 1 {
                "super::"
            } else {
                "super::super::"
            };
        assert!(!file.code.contains(climbs), "{} should name its way from the crate", file.path);
    }
    assert!(uses > 100);
}

#[test]
fn each_module_uses_only_those_above_it() {
    assert_layers("lib.rs", "", "crate::");
}

#[test]
fn each_layer_of_the_window_uses_only_those_above_it() {
    assert_layers("app/mod.rs", "app/", "crate::app::");
}

#[test]
fn the_theme_and_the_widgets_know_no_plan() {
    for file in source_files().iter().filter(|file| matches!(file.module_in("app/"), Some("theme" | "widgets"))) {
        assert!(file.names_after("crate::").iter().all(|used| ["app", "report"].contains(used)), "{}", file.path);
        assert!(file.names_after("crate::report::").iter().all(|used| *used == "text"), "{}", file.path);
    }
}

#[test]
fn no_panel_imports_another_or_the_list_of_them() {
    for file in source_files() {
        let Some(own) = file.module_in("app/panels/") else { continue };
        let mut used = file.names_after("app::panels::");
        if file.path.ends_with(&format!("panels/{own}.rs")) || file.path.ends_with(&format!("panels/{own}/mod.rs")) {
            used.extend(file.names_after("super::"));
        }
        assert!(used.iter().all(|name| ["panel", own].contains(name)), "{} uses {used:?}", file.path);
    }
}

#[test]
fn no_name_means_two_types() {
    let mut homes = BTreeMap::new();
    for file in source_files() {
        for line in file.code.lines() {
            let line =
                ["pub ", "pub(crate) ", "pub(super) "].iter().find_map(|word| line.strip_prefix(word)).unwrap_or(line);
            if let Some(rest) = ["struct ", "enum ", "trait ", "type "].iter().find_map(|word| line.strip_prefix(word))
                && let Some(other) = homes.insert(first_word(rest).to_owned(), file.path.clone())
            {
                panic!("{} is in {other} and in {}", first_word(rest), file.path);
            }
        }
    }
    assert!(homes.len() > 300);
}

#[test]
fn no_error_is_a_string() {
    for file in source_files() {
        let is_text_error = |line: &&str| {
            line.split_once("Result<").is_some_and(|(_, rest)| {
                [", String>", ", &str>", ", &'static str>"]
                    .iter()
                    .any(|end| rest.contains(end) && !rest.contains(&format!("{end}, ")))
            })
        };
        assert_eq!(file.code.lines().find(is_text_error), None, "{}", file.path);
    }
}
