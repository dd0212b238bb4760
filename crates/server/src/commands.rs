//! `workspace/executeCommand`, and the other requests that carry out what the user has chosen.

use serde_json::Value;
use tower_lsp::{
    jsonrpc::{Error, Result},
    lsp_types::*,
};

use crate::{
    backend::Backend,
    features::{
        code_actions::{self, Chosen},
        counterpart::{self, Counterpart, CounterpartParams},
        edit_command,
        explanation::{self, Page},
        type_search::{Matches, TypeSearch},
    },
    session::refusal,
};

pub(crate) const ALL: [&str; 3] =
    [explanation::COMMAND, code_actions::COMMAND, counterpart::COMMAND];

impl Backend {
    pub(crate) async fn execute(&self, params: ExecuteCommandParams) -> Result<()> {
        let (editor, argument) = (&self.session.editor, params.arguments.first().cloned());
        let shows_documents = self.session.state().abilities.shows_documents;
        match params.command.as_str() {
            edit_command::NAME => edit_command::run(&self.session, params)?,
            explanation::COMMAND | counterpart::COMMAND if !shows_documents => {
                return Err(refusal("This editor cannot be asked to show a document.".to_owned()));
            }
            explanation::COMMAND => {
                match self.session.answer(Page(explanation::place(params)?)).await?.flatten() {
                    Some(page) => editor.spawn(|it| async move { it.show_document(page).await }),
                    None => editor.warn("Hindsight has no explanation to show.".to_owned()),
                }
            }
            code_actions::COMMAND => {
                if let Some(edit) = self.edit_of(argument).await? {
                    editor.spawn(|it| async move { it.apply_edit(edit).await });
                }
            }
            counterpart::COMMAND => {
                let found = self.counterpart(CounterpartParams::from_json(argument)?).await?;
                let Some(Counterpart { uri, exists: true }) = found else {
                    editor.warn("This file has no interface or implementation.".to_owned());
                    return Ok(());
                };
                let (external, take_focus, selection) = (None, Some(true), None);
                let show = ShowDocumentParams { uri, external, take_focus, selection };
                editor.spawn(|it| async move { it.show_document(show).await });
            }
            _ => {
                let all = ALL.join("`, `");
                return Err(Error::invalid_params(format!("the commands are `{all}`")));
            }
        }
        Ok(())
    }

    pub(crate) async fn resolve(&self, mut action: CodeAction) -> Result<CodeAction> {
        // Some editors resolve every action, also one that is complete.
        if action.data.is_some() {
            action.edit = self.edit_of(action.data.clone()).await?;
        }
        Ok(action)
    }

    /// A refusal is shown as a message, since editors hide the errors of these requests.
    async fn edit_of(&self, data: Option<Value>) -> Result<Option<WorkspaceEdit>> {
        // An edit made from a stale copy of a closed file would damage it.
        self.session.scan_disk();
        let answer = self.session.answer(Chosen::from_json(data)?).await?;
        Ok(answer.and_then(|it| it.map_err(|refusal| self.session.editor.warn(refusal)).ok()))
    }

    pub(crate) async fn counterpart(
        &self,
        params: CounterpartParams,
    ) -> Result<Option<Counterpart>> {
        Ok(self.session.answer(params).await?.flatten())
    }

    pub(crate) async fn search_by_type(&self, params: TypeSearch) -> Result<Option<Matches>> {
        self.session.answer(params).await
    }
}
