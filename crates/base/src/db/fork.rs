//! A second database, in which to try a change before offering it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Content, Database, File, Folder, Known, Settings};

impl Database {
    /// The same world but for the text of some files. Nothing is computed yet, and its [`File`]s
    /// are its own: find them by path.
    pub fn fork(&self, changed: &FxHashMap<File, String>) -> Database {
        let mut fork = Database::new(self.disk.clone());
        let settings = Settings::get(self);
        fork.set_environment(settings.environment(self).clone());
        fork.set_options(settings.options(self).clone());
        fork.set_named(settings.named(self).clone());
        fork.change_trust(|it| it.clone_from(settings.trust(self)));

        let known = self.known();
        let file = |file: &File| {
            let contents = changed.get(file).map(|text| Ok(Arc::from(&**text)));
            let contents = contents.unwrap_or_else(|| file.contents(self).clone());
            File::new(&fork, file.path(self).to_owned(), Content::Text(contents), false, None)
        };
        let folder =
            |it: &Folder| Folder::new(&fork, it.path(self).into(), it.entries(self).into());
        *fork.known() = Known {
            files: known.files.iter().map(|(path, it)| (path.clone(), file(it))).collect(),
            folders: known.folders.iter().map(|(path, it)| (path.clone(), folder(it))).collect(),
            buffers: known.buffers.clone(),
            embedded: known.embedded.clone(),
            ..Known::default()
        };
        fork
    }
}
