//! The process's environment variables. Empty ones and relative paths count as unset.

use std::{
    collections::BTreeMap,
    env,
    path::{Path, PathBuf},
};

use crate::{Db, Settings, normalize};

/// Windows ignores the case of names and spells `PATH` as `Path`, so there all are in upper case.
pub fn of_process() -> BTreeMap<String, String> {
    let variables = env::vars_os().filter_map(|(name, value)| {
        let name = if cfg!(windows) { name.to_ascii_uppercase() } else { name };
        Some((name.into_string().ok()?, value.into_string().ok()?))
    });
    variables.collect()
}

pub fn variable<'db>(db: &'db dyn Db, name: &str) -> Option<&'db str> {
    let all = Settings::get(db).environment(db);
    let value = if cfg!(windows) { all.get(&name.to_ascii_uppercase()) } else { all.get(name) };
    value.map(String::as_str).filter(|it| !it.is_empty())
}

pub fn path_variable(db: &dyn Db, name: &str) -> Option<PathBuf> {
    absolute(variable(db, name)?)
}

pub fn home(db: &dyn Db) -> Option<PathBuf> {
    path_variable(db, "HOME").or_else(|| path_variable(db, "USERPROFILE"))
}

pub fn search_path(db: &dyn Db, name: &str) -> Vec<PathBuf> {
    variable(db, name).map(split_paths).unwrap_or_default()
}

/// At `:`, or on Windows at `;`.
pub fn split_paths(list: &str) -> Vec<PathBuf> {
    env::split_paths(list).filter_map(|path| absolute(path.to_str()?)).collect()
}

pub fn absolute(path: &str) -> Option<PathBuf> {
    let path = Path::new(path);
    path.has_root().then(|| normalize(path))
}
