//! Where Sail's own library is.

use std::{
    env,
    path::{Path, PathBuf},
};

use base::{Db, Settings};

/// The option that names the folder that holds `lib/`.
pub(crate) const LIBRARY_OPTION: &str = "sail.dir";

/// The `lib` folder. Without an option or `SAIL_DIR`, it is where `sail --dir` points in an
/// installed Sail: `share/sail`, beside the `bin` that holds the program. Nothing is run to find it.
#[salsa::tracked]
pub(crate) fn library(db: &dyn Db) -> Option<PathBuf> {
    let settings = Settings::get(db);
    let named =
        [settings.options(db).get(LIBRARY_OPTION), settings.environment(db).get("SAIL_DIR")];
    let root = match named.into_iter().flatten().find(|it| !it.is_empty()) {
        Some(root) => PathBuf::from(root),
        None => on_path(db, "sail")?.parent()?.parent()?.join("share/sail"),
    };
    let library = root.join("lib");
    (!db.folder(&library).entries(db).is_empty()).then_some(library)
}

/// The first program called `name` in an absolute folder of `PATH`.
pub(crate) fn on_path(db: &dyn Db, name: &str) -> Option<PathBuf> {
    let name = format!("{name}{}", env::consts::EXE_SUFFIX);
    let holds_it = |folder: &Path| db.folder(folder).entries(db).iter().any(|it| it.name == name);
    let mut folders = env::split_paths(Settings::get(db).environment(db).get("PATH")?);
    Some(folders.find(|it| it.is_absolute() && holds_it(it))?.join(&name))
}
