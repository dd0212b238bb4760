//! What `initialize` says of the editor's folders: which they are, and which the user trusts.

use std::path::PathBuf;

use base::environment;
use serde_json::Value;
use tower_lsp::lsp_types::InitializeParams;

use crate::uri;

/// The protocol has named the root in three ways over the years. The oldest counts only alone.
#[expect(deprecated, reason = "old clients send nothing else")]
pub(crate) fn roots(params: &InitializeParams) -> Vec<PathBuf> {
    let folders = params.workspace_folders.iter().flatten().map(|it| &it.uri);
    let uris: Vec<_> = folders.chain(&params.root_uri).collect();
    if uris.is_empty() {
        let root = params.root_path.as_deref().and_then(environment::absolute);
        return root.iter().map(|it| base::as_listed(it)).collect();
    }
    uris.into_iter().filter_map(uri::to_listed_path).collect()
}

/// Whether the workspace is trusted, and which other folders are. These are no settings, because an
/// editor may take settings from a file in the workspace, which could then vouch for itself.
pub(crate) fn trust(params: &InitializeParams) -> (bool, Vec<PathBuf>) {
    let options = params.initialization_options.as_ref().unwrap_or(&Value::Null);
    let folders = options["trustedFolders"].as_array().into_iter().flatten();
    let folders = folders.filter_map(|it| environment::absolute(it.as_str()?));
    (options["workspaceTrusted"] == true, folders.collect())
}
