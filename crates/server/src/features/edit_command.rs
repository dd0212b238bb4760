//! The command that makes an edit, for an editor whose code actions can only be commands.

use tower_lsp::{
    jsonrpc::{Error, Result},
    lsp_types::{ApplyWorkspaceEditParams, ExecuteCommandParams, request::ApplyWorkspaceEdit},
};

use crate::session::Session;

pub(crate) const NAME: &str = "hindsight.applyEdit";

pub(crate) fn run(session: &Session, params: ExecuteCommandParams) -> Result<()> {
    if !session.state().abilities.applies_edits {
        return Err(Error::invalid_params("this editor cannot be asked to make an edit"));
    }
    let argument = params.arguments.into_iter().next().unwrap_or_default();
    let edit: ApplyWorkspaceEditParams = serde_json::from_value(argument).map_err(|_| {
        Error::invalid_params(format!("the argument of `{NAME}` must have an edit"))
    })?;
    session.editor.spawn(|it| async move { it.send_request::<ApplyWorkspaceEdit>(edit).await });
    Ok(())
}
