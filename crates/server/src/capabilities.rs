//! What the editor can do, and what we tell it that we can.

mod declared;
mod downgrade;

use ide::Languages;
use serde_json::json;
use tower_lsp::lsp_types::*;

pub(crate) use self::{declared::Declared, downgrade::downgrade};
use crate::{
    commands,
    features::{code_actions, completion, edit_command, semantic_tokens, signature_help},
    text::Encoding,
};

#[derive(Clone, Copy, Default)]
pub(crate) struct Abilities {
    pub(crate) encoding: Encoding,
    pub(crate) plain_hovers: bool,
    pub(crate) plain_completions: bool,
    pub(crate) plain_signatures: bool,
    pub(crate) takes_label_offsets: bool,
    pub(crate) takes_action_literals: bool,
    pub(crate) takes_related_places: bool,
    pub(crate) takes_diagnostic_tags: bool,
    pub(crate) prepares_renames: bool,
    pub(crate) applies_edits: bool,
    pub(crate) nests_symbols: bool,
    pub(crate) creates_files: bool,
    pub(crate) resolves_actions: bool,
    pub(crate) links_codes: bool,
    pub(crate) pulls_diagnostics: bool,
    pub(crate) refreshes_diagnostics: bool,
    pub(crate) refreshes_hints: bool,
    pub(crate) refreshes_lenses: bool,
    pub(crate) answers_configuration: bool,
    pub(crate) registers_configuration: bool,
    pub(crate) watches_files: bool,
    pub(crate) shows_progress: bool,
    pub(crate) shows_documents: bool,
}

impl Abilities {
    pub(crate) fn new(client: Declared) -> Self {
        let has = |path| client.has(path);
        // An editor that only pulls diagnostics may say there what they can have.
        let diagnostics = ["/textDocument/publishDiagnostics", "/textDocument/diagnostic"];
        let diagnostics_have = |path| diagnostics.iter().any(|it| client.at(it).has(path));
        let is_utf8 = client.lists("/general/positionEncodings", "utf-8");
        Abilities {
            encoding: if is_utf8 { Encoding::Utf8 } else { Encoding::Utf16 },
            plain_hovers: !client.prefers_markdown("/textDocument/hover/contentFormat"),
            plain_completions: !client
                .prefers_markdown("/textDocument/completion/completionItem/documentationFormat"),
            plain_signatures: !client.prefers_markdown(
                "/textDocument/signatureHelp/signatureInformation/documentationFormat",
            ),
            takes_label_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            takes_action_literals: client.takes_action_literals(),
            takes_related_places: diagnostics_have("/relatedInformation"),
            takes_diagnostic_tags: diagnostics_have("/tagSupport"),
            prepares_renames: has("/textDocument/rename/prepareSupport"),
            applies_edits: client.applies_edits(),
            nests_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            creates_files: client.lists("/workspace/workspaceEdit/resourceOperations", "create"),
            links_codes: diagnostics_have("/codeDescriptionSupport"),
            resolves_actions: has("/textDocument/codeAction/dataSupport")
                && client.lists("/textDocument/codeAction/resolveSupport/properties", "edit"),
            pulls_diagnostics: has("/textDocument/diagnostic"),
            // Editors that are built on lsp-types leave out the `s`.
            refreshes_diagnostics: has("/workspace/diagnostics/refreshSupport")
                || has("/workspace/diagnostic/refreshSupport"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            answers_configuration: has("/workspace/configuration"),
            registers_configuration: has("/workspace/didChangeConfiguration/dynamicRegistration"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            shows_documents: has("/window/showDocument/support"),
            shows_progress: has("/window/workDoneProgress"),
        }
    }

    pub(crate) fn server_capabilities(&self) -> ServerCapabilities {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(TextDocumentSyncSaveOptions::Supported(true)),
            ..Default::default()
        };
        let diagnostics = DiagnosticServerCapabilities::Options(DiagnosticOptions {
            identifier: Some("hindsight".to_owned()),
            inter_file_dependencies: true,
            workspace_diagnostics: true,
            ..Default::default()
        });
        let folders = WorkspaceFoldersServerCapabilities {
            supported: Some(true),
            change_notifications: Some(OneOf::Left(true)),
        };
        let triggers = |all: &[&str]| Some(all.iter().map(|it| it.to_string()).collect());
        let tokens = SemanticTokensOptions {
            legend: semantic_tokens::legend(),
            range: Some(true),
            full: Some(SemanticTokensFullOptions::Bool(true)),
            ..Default::default()
        };
        let actions = CodeActionOptions {
            code_action_kinds: Some(code_actions::KINDS.into()),
            resolve_provider: Some(true),
            ..Default::default()
        };
        let rename = RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        };
        let mut commands = Vec::from(commands::ALL.map(str::to_owned));
        if self.applies_edits && !self.takes_action_literals {
            commands.push(edit_command::NAME.to_owned());
        }
        ServerCapabilities {
            position_encoding: Some(match self.encoding {
                Encoding::Utf8 => PositionEncodingKind::UTF8,
                Encoding::Utf16 => PositionEncodingKind::UTF16,
            }),
            text_document_sync: Some(sync.into()),
            diagnostic_provider: self.pulls_diagnostics.then_some(diagnostics),
            hover_provider: Some(true.into()),
            inlay_hint_provider: Some(OneOf::Left(true)),
            code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
            definition_provider: Some(OneOf::Left(true)),
            declaration_provider: Some(DeclarationCapability::Simple(true)),
            implementation_provider: Some(true.into()),
            type_definition_provider: Some(true.into()),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            workspace_symbol_provider: Some(OneOf::Left(true)),
            rename_provider: Some(if self.prepares_renames {
                OneOf::Right(rename)
            } else {
                OneOf::Left(true)
            }),
            completion_provider: Some(CompletionOptions {
                trigger_characters: triggers(&completion::TRIGGERS),
                ..Default::default()
            }),
            signature_help_provider: Some(SignatureHelpOptions {
                trigger_characters: triggers(&signature_help::TRIGGERS),
                ..Default::default()
            }),
            code_action_provider: Some(if self.takes_action_literals {
                actions.into()
            } else {
                true.into()
            }),
            execute_command_provider: Some(ExecuteCommandOptions {
                commands,
                ..Default::default()
            }),
            semantic_tokens_provider: Some(tokens.into()),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            document_formatting_provider: Some(OneOf::Left(true)),
            experimental: Some(json!({
                "hindsightHoverRange": true,
                "hindsightExplain": true,
                "hindsightCounterpart": true,
                "hindsightSearchByType": true,
                "hindsightSetup": true,
            })),
            workspace: Some(WorkspaceServerCapabilities {
                workspace_folders: Some(folders),
                file_operations: None,
            }),
            ..Default::default()
        }
    }

    /// The notifications that an editor sends only when asked to.
    pub(crate) fn registrations(&self, languages: Languages) -> Vec<Registration> {
        let register = |method: &str, options| Registration {
            id: method.to_owned(),
            method: method.to_owned(),
            register_options: Some(options),
        };
        let files =
            register("workspace/didChangeWatchedFiles", json!({ "watchers": watchers(languages) }));
        let settings =
            register("workspace/didChangeConfiguration", json!({ "section": "hindsight" }));
        [self.watches_files.then_some(files), self.registers_configuration.then_some(settings)]
            .into_iter()
            .flatten()
            .collect()
    }
}

fn watchers(languages: Languages) -> Vec<FileSystemWatcher> {
    let watch = |name: &str, kind| FileSystemWatcher {
        glob_pattern: GlobPattern::String(format!("**/{name}")),
        kind,
    };
    // A folder that is moved or deleted is reported under its own name alone.
    let mut watchers = vec![watch("*", Some(WatchKind::Create | WatchKind::Delete))];
    for language in languages.iter() {
        watchers.extend(language.extensions().iter().map(|it| watch(&format!("*.{it}"), None)));
        watchers.extend(language.project_files().iter().map(|name| watch(name, None)));
    }
    watchers
}
