//! Copies, in the user's cache folder, of texts that are part of the program. An editor opens only
//! files, so that is where links to the manual and to a built-in library lead.

use std::{
    borrow::Cow,
    collections::BTreeMap,
    env, fs,
    hash::BuildHasher,
    path::{Path, PathBuf},
    process,
    sync::{Mutex, PoisonError},
};

use ide::Snapshot;
use rustc_hash::FxBuildHasher;

/// `path` itself, or a copy if it is built in.
pub(crate) fn on_disk<'a>(snapshot: &Snapshot, path: &'a Path) -> Option<Cow<'a, Path>> {
    static COPIES: Mutex<BTreeMap<PathBuf, Option<PathBuf>>> = Mutex::new(BTreeMap::new());

    let Some(root) = snapshot.embedded_root(path) else { return Some(path.into()) };
    let mut copies = COPIES.lock().unwrap_or_else(PoisonError::into_inner);
    let copy = copies.entry(root.clone()).or_insert_with(|| write(&snapshot.files_below(&root)));
    Some(copy.as_ref()?.join(path.strip_prefix(root).ok()?).into())
}

/// A folder that holds these files, by their relative paths. Its name is their hash, so one that is
/// there already is right.
pub(crate) fn write(files: &[(&Path, &str)]) -> Option<PathBuf> {
    let name = format!("{:016x}", FxBuildHasher.hash_one(files));
    let folder = cache_folder()?.join("hindsight").join(name);
    if !folder.is_dir() {
        // Another server may be writing the same.
        let draft = folder.with_extension(process::id().to_string());
        let write_one = |(name, text): &(&Path, &str)| {
            fs::create_dir_all(draft.join(name).parent()?).ok()?;
            fs::write(draft.join(name), text).ok()
        };
        if files.iter().try_for_each(write_one).is_none() || fs::rename(&draft, &folder).is_err() {
            _ = fs::remove_dir_all(draft);
        }
    }
    folder.is_dir().then_some(folder)
}

fn cache_folder() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).map(PathBuf::from).filter(|it| it.is_absolute());
    let below_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    variable("XDG_CACHE_HOME")
        .or_else(|| variable("LOCALAPPDATA"))
        .or_else(|| Some(variable("HOME")?.join(below_home)))
}
