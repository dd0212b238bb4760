//! Finds a language's Markdown pages, runs them and reports. The crate's docs give the format.

mod changes;
mod check;
mod features;
mod markdown;
mod markers;

use std::{
    collections::BTreeMap,
    env, fs,
    path::{Path, PathBuf},
};

use base::Language;

use self::markdown::Page;
use crate::{Project, catching, on_big_stack};

/// What is wrong at a line of a page.
struct Failure {
    line: usize,
    message: String,
}

/// Runs every page under `tests/FOLDER`, and panics with all failures, or if no test ran.
pub fn run_pages(language: &'static dyn Language, folder: &str) {
    let filter = env::var("HINDSIGHT_PAGE").unwrap_or_default();
    let files = read_disk(folder);
    let (mut ran, mut failures) = (0, Vec::new());
    for (name, text) in read_pages(folder) {
        let mut page = markdown::parse(language, &text).with_files(&files);
        page.tests.retain(|it| format!("{name}:{} {}", it.line, it.heading).contains(&filter));
        ran += page.tests.len();
        failures.extend(run(language, &name, page));
    }
    let (count, report) = (failures.len(), failures.join("\n"));
    assert!(count == 0, "\n{report}\n\n{count} failures in {ran} tests");
    assert!(ran > 0, "no test under tests/{folder} matches {filter:?}");
}

/// The failures of one page, each as `name:line: message`.
pub fn check_page(language: &'static dyn Language, name: &str, text: &str) -> Vec<String> {
    run(language, name, markdown::parse(language, text))
}

/// The programs of every page under `tests/FOLDER`, without their markers.
pub fn page_projects(language: &'static dyn Language, folder: &str) -> Vec<Project> {
    let files = read_disk(folder);
    let pages = read_pages(folder).into_iter().map(|(_, text)| markdown::parse(language, &text));
    pages.flat_map(|page| page.with_files(&files).tests).map(|test| test.project()).collect()
}

/// What the pages under `tests/FOLDER` claim that their renames and code actions leave, each with
/// the name of its test.
pub fn page_results(language: &'static dyn Language, folder: &str) -> Vec<(String, Project)> {
    let mut results = Vec::new();
    for (name, text) in read_pages(folder) {
        for test in markdown::parse(language, &text).tests.iter().filter(|it| !it.after.is_empty())
        {
            let mut project = test.project();
            project.files.extend(test.after.clone());
            results.push((format!("{name}:{}", test.line), project));
        }
    }
    results
}

fn run(language: &'static dyn Language, name: &str, page: Page) -> Vec<String> {
    let mut failures = page.failures;
    on_big_stack(|| {
        for test in &page.tests {
            if let Err(message) = catching(|| check::test(language, test, &mut failures)) {
                failures.push(Failure { line: test.line, message });
            }
        }
    });
    failures.sort_by_key(|it| it.line);
    failures.iter().map(|it| format!("{name}:{}: {}", it.line, it.message)).collect()
}

fn repository() -> PathBuf {
    // The variable is read as the test runs, since a build may have been moved.
    let package = env::var("CARGO_MANIFEST_DIR").unwrap_or(env!("CARGO_MANIFEST_DIR").to_owned());
    let root = Path::new(&package).ancestors().find(|it| it.join("crates").is_dir());
    root.expect("the package is outside the repository").to_owned()
}

/// The files in `tests/FOLDER/disk`, by name.
fn read_disk(folder: &str) -> BTreeMap<String, String> {
    let entries = fs::read_dir(repository().join("tests").join(folder).join("disk"));
    let read = |entry: fs::DirEntry| {
        let name = entry.file_name().to_string_lossy().into_owned();
        let text = fs::read_to_string(entry.path()).unwrap_or_else(|it| panic!("{name}: {it}"));
        (name, text)
    };
    entries.into_iter().flatten().flatten().map(read).collect()
}

/// Each page's path from the repository's root, and its text.
fn read_pages(folder: &str) -> Vec<(String, String)> {
    let root = repository();
    let mut paths = Vec::new();
    find_pages(&root.join("tests").join(folder), &mut paths);
    paths.sort();
    let read = |path: PathBuf| {
        let name = path.strip_prefix(&root).unwrap_or(&path).display().to_string();
        let text = fs::read_to_string(&path).unwrap_or_else(|error| panic!("{name}: {error}"));
        (name, text)
    };
    paths.into_iter().map(read).collect()
}

fn find_pages(folder: &Path, found: &mut Vec<PathBuf>) {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    for entry in entries.unwrap_or_else(|error| panic!("{}: {error}", folder.display())) {
        let path = entry.path();
        if path.is_dir() {
            find_pages(&path, found);
        } else if path.extension().is_some_and(|it| it == "md") {
            found.push(path);
        }
    }
}
