//! Where Sail's own library is.

use std::path::{Path, PathBuf};

use base::{Db, Settings, programs};

use super::builtin;

/// The option that names the folder that holds `lib/`.
pub(crate) const LIBRARY_OPTION: &str = "sail.dir";

/// The user named a library that is not there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct MissingLibrary {
    pub(crate) tried: PathBuf,
    /// The option or the variable that named it.
    pub(crate) setting: &'static str,
}

/// The `lib` folder. Without an option or `SAIL_DIR`, it is where `sail --dir` points in an
/// installed Sail: `share/sail`, beside the `bin` that holds the program. Nothing is run to find it.
/// Without an installation it is the built-in one.
#[salsa::tracked]
pub(crate) fn library(db: &dyn Db) -> Result<PathBuf, MissingLibrary> {
    let settings = Settings::get(db);
    let is_there = |folder: &Path| !db.folder(folder).entries(db).is_empty();
    for (setting, values) in
        [(LIBRARY_OPTION, settings.options(db)), ("SAIL_DIR", settings.environment(db))]
    {
        if let Some(root) = values.get(setting).filter(|it| !it.is_empty()) {
            let tried = Path::new(root).join("lib");
            return if is_there(&tried) {
                Ok(tried)
            } else {
                Err(MissingLibrary { tried, setting })
            };
        }
    }
    let program = programs::on_path(db, "sail").next();
    let installed = program.and_then(|it| Some(it.path.parent()?.parent()?.join("share/sail/lib")));
    Ok(installed.filter(|it| is_there(it)).unwrap_or_else(|| builtin::folder(db).to_owned()))
}
