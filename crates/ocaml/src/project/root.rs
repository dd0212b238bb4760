//! How far the users of a file can be.

use base::{Db, File, Folder};

use super::{
    dune, folders,
    library::{Kind, membership},
};

/// The root of the file's dune workspace, or else its folder. `None` for what the user did not
/// write: an installed library, or a product of the build.
pub fn root(db: &dyn Db, file: File) -> Option<Folder> {
    let folder = folders::folder_of(db, file);
    let is_built = file.path(db).iter().any(|it| it == "_build");
    match membership(db, file).library.kind {
        Kind::Standard | Kind::Installed => None,
        _ if is_built => None,
        Kind::Plain | Kind::Dune(_) => Some(dune::place(db, folder).map_or(folder, |it| it.root)),
    }
}
