//! The protocol's methods. Notifications never `await`, so each takes effect before the next.

use std::sync::{Arc, Mutex, OnceLock, PoisonError, atomic::AtomicBool, mpsc};

use ide::Snapshot;
use serde_json::Value;
use tower_lsp::{LanguageServer, jsonrpc::Result, lsp_types::*};

use crate::{
    capabilities::{Abilities, Declared},
    config::{self, Config},
    editor::Stale,
    features::{
        Reach, diagnostics,
        explanation::{Explain, Views},
        hover::HoverRange,
        navigation::GoTo,
        rename::PrepareRename,
        semantic_tokens::Tokens,
        setup::{Setup, SetupParams},
        workspace_diagnostics,
    },
    parent,
    session::{Session, refusal},
    transport::written,
    uri, workspace,
};

#[derive(Clone)]
pub(crate) struct Backend {
    pub(crate) session: Arc<Session>,
    /// Ends the server.
    end: mpsc::Sender<()>,
    /// The settings that later ones are laid over.
    initialization_options: Arc<OnceLock<Value>>,
    /// What the user was last told about their settings, lest it be repeated.
    complaints: Arc<Mutex<Vec<String>>>,
    /// Whether `workspace/diagnostic` has been answered.
    has_reported: Arc<AtomicBool>,
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let (roots, (is_trusted, trusted)) = (workspace::roots(&params), workspace::trust(&params));
        let declared = params.capabilities.experimental.unwrap_or_default();
        let abilities = Abilities::new(Declared(self.session.declared.get_or_init(|| declared)));
        self.session.state().abilities = abilities;
        _ = self.initialization_options.set(params.initialization_options.unwrap_or_default());
        self.session.state().configure(self.read_settings(&Value::Null).0);
        self.session.state().host.change_roots(&roots, &[]);
        self.session.state().host.trust(is_trusted, trusted);
        if let Some(process) = params.process_id {
            let end = self.end.clone();
            parent::watch(process, move || _ = end.send(()));
        }
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        Ok(InitializeResult {
            capabilities: abilities.server_capabilities(),
            server_info: Some(ServerInfo { name: "hindsight".to_owned(), version }),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        let registrations = self.session.state().abilities.registrations(self.session.languages);
        if !registrations.is_empty() {
            self.session
                .editor
                .spawn(|it| async move { it.register_capability(registrations).await });
        }
        self.session.state().project.may_start = true;
        self.configure(&Value::Null);
        self.ask_for_settings();
    }

    async fn shutdown(&self) -> Result<()> {
        self.session.shut_down();
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.session.scan_disk();
        self.session.change(|state| state.open(params.text_document, self.session.languages));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.session.state().edit(params);
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        self.session.change(|state| state.stop_typing());
        self.session.scan_disk();
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.session.change(|state| state.close(&params.text_document.uri));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.refresh(params.changes.iter().map(|change| &change.uri));
    }

    /// Each file finds its project from its own path. Folders matter to searches, and in that nobody
    /// was watching a new one.
    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let paths = |folders: &[WorkspaceFolder]| -> Vec<_> {
            folders.iter().filter_map(|it| uri::to_listed_path(&it.uri)).collect()
        };
        let (added, removed) = (paths(&params.event.added), paths(&params.event.removed));
        self.session.change(|state| state.change_roots(&added, &removed));
        self.refresh(params.event.added.iter().map(|folder| &folder.uri));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        match config::our_part(params.settings) {
            Some(settings) => self.configure(&settings),
            None => self.ask_for_settings(),
        }
    }

    async fn diagnostic(
        &self,
        params: DocumentDiagnosticParams,
    ) -> Result<DocumentDiagnosticReportResult> {
        let items = diagnostics::pull(&self.session, params).await?;
        let report = RelatedFullDocumentDiagnosticReport {
            related_documents: None,
            full_document_diagnostic_report: FullDocumentDiagnosticReport {
                result_id: None,
                items,
            },
        };
        Ok(DocumentDiagnosticReport::Full(report).into())
    }

    async fn workspace_diagnostic(
        &self,
        params: WorkspaceDiagnosticParams,
    ) -> Result<WorkspaceDiagnosticReportResult> {
        Ok(workspace_diagnostics::pull(&self.session, params, &self.has_reported).await.into())
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.hover_range(params.into()).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.session.answer(params).await?.flatten().into_iter().for_each(written::leave);
        Ok(None)
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.session.answer(params).await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        Ok(self.session.answer(GoTo(Snapshot::definitions, params)).await?.flatten())
    }

    async fn goto_declaration(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        Ok(self.session.answer(GoTo(Snapshot::declarations, params)).await?.flatten())
    }

    async fn goto_implementation(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        Ok(self.session.answer(GoTo(Snapshot::implementations, params)).await?.flatten())
    }

    async fn goto_type_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        Ok(self.session.answer(GoTo(Snapshot::type_definitions, params)).await?.flatten())
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.session.answer(params).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.session.answer(params).await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.session.answer(params).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        self.session.workspace_symbols(params.query).await.map(Some)
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.session.answer(PrepareRename(params)).await?.transpose().map_err(refusal)
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        // An edit made from a stale copy of a closed file would damage it.
        self.session.scan_disk();
        let answer = self.session.answer(params).await?.transpose().map_err(refusal)?;
        let (edit, warning) = answer.unzip();
        warning.flatten().into_iter().for_each(|it| self.session.editor.warn(it));
        Ok(edit)
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        Ok(self.session.answer(params).await?.flatten())
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        Ok(self.session.answer(params).await?.flatten())
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.session.answer(params).await
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        self.resolve(action).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        self.execute(params).await.map(|()| None)
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        Ok(self.session.answer(Tokens(params.text_document.uri, None)).await?.map(Into::into))
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let request = Tokens(params.text_document.uri, Some(params.range));
        Ok(self.session.answer(request).await?.map(Into::into))
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.session.answer(params).await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.session.answer(params).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        // The formatter may have been installed since its folder was listed.
        self.session.scan_disk();
        let Some(job) = self.session.answer(params).await?.flatten() else { return Ok(None) };
        self.session.run(Reach::Place, move || job.run().map_err(refusal)).await
    }
}

impl Backend {
    pub(crate) fn new(session: Arc<Session>, end: mpsc::Sender<()>) -> Self {
        Backend {
            session,
            end,
            initialization_options: Arc::default(),
            complaints: Arc::default(),
            has_reported: Arc::default(),
        }
    }

    pub(crate) async fn hover_range(&self, params: HoverRange) -> Result<Option<Hover>> {
        Ok(self.session.answer(params).await?.flatten())
    }

    pub(crate) async fn explain(&self, place: TextDocumentPositionParams) -> Result<Option<Views>> {
        Ok(self.session.answer(Explain(place)).await?.flatten())
    }

    pub(crate) async fn setup(&self, params: SetupParams) -> Result<Option<Setup>> {
        self.session.answer(params).await
    }

    fn refresh<'a>(&self, uris: impl Iterator<Item = &'a Url>) {
        let paths: Vec<_> = uris.filter_map(uri::to_listed_path).collect();
        self.session.change(|state| state.refresh(&paths));
    }

    fn ask_for_settings(&self) {
        if !self.session.state().abilities.answers_configuration {
            return;
        }
        let backend = self.clone();
        let item = ConfigurationItem { scope_uri: None, section: Some(config::SECTION.to_owned()) };
        self.session.editor.spawn(|client| async move {
            let answers = client.configuration(vec![item]).await.unwrap_or_default();
            if let Some(settings) = answers.first().filter(|it| !it.is_null()) {
                backend.configure(settings);
            }
        });
    }

    fn read_settings(&self, settings: &Value) -> (Config, Vec<String>) {
        let mut config = Config::default();
        let layers = self.initialization_options.get().into_iter().chain([settings]);
        let complaints = layers.flat_map(|it| config.update(it, self.session.languages)).collect();
        (config, complaints)
    }

    fn configure(&self, settings: &Value) {
        let (config, complaints) = self.read_settings(settings);
        self.session.change(|state| {
            let stale = Stale {
                diagnostics: false,
                hints: config.inlay_hints != state.config.inlay_hints,
                lenses: config.shows_lenses() != state.config.shows_lenses(),
            };
            state.configure(config);
            self.session.editor.refresh(stale, &state.abilities);
        });
        let mut told = self.complaints.lock().unwrap_or_else(PoisonError::into_inner);
        for complaint in complaints.iter().filter(|it| !told.contains(it)) {
            self.session.editor.warn(format!("Hindsight ignores a setting: {complaint}."));
        }
        *told = complaints;
    }
}
