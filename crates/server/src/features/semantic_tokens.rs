//! `textDocument/semanticTokens/full` and `range`.

use base::{NameKind, TextRange, TextSize};
use ide::Answer;
use tower_lsp::lsp_types::*;

use super::{Question, Reach};
use crate::view::View;

const TYPES: [(NameKind, SemanticTokenType); 13] = [
    (NameKind::Variable, SemanticTokenType::VARIABLE),
    (NameKind::Parameter, SemanticTokenType::PARAMETER),
    (NameKind::Function, SemanticTokenType::FUNCTION),
    (NameKind::Constructor, SemanticTokenType::ENUM_MEMBER),
    (NameKind::Field, SemanticTokenType::PROPERTY),
    (NameKind::Method, SemanticTokenType::METHOD),
    (NameKind::Label, SemanticTokenType::new("label")),
    (NameKind::Type, SemanticTokenType::TYPE),
    (NameKind::TypeVariable, SemanticTokenType::TYPE_PARAMETER),
    (NameKind::Module, SemanticTokenType::NAMESPACE),
    (NameKind::Interface, SemanticTokenType::INTERFACE),
    (NameKind::Class, SemanticTokenType::CLASS),
    (NameKind::Keyword, SemanticTokenType::KEYWORD),
];

pub(crate) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.map(|(_, it)| it).into(),
        token_modifiers: vec![SemanticTokenModifier::DECLARATION],
    }
}

/// Of a range of a document, or of all of it.
pub(crate) struct Tokens(pub(crate) Url, pub(crate) Option<Range>);

impl Question for Tokens {
    type Reply = SemanticTokens;

    const REACH: Reach = Reach::File;

    fn document(&self) -> &Url {
        &self.0
    }

    fn answer(&self, view: &View) -> Answer<Self::Reply> {
        let all = TextRange::up_to(TextSize::of(view.text.source()));
        let range = self.1.map_or(all, |it| view.text.offsets(it));
        let mut previous = Position::default();
        let encode = |token: ide::Token| {
            let Range { start, end } = view.text.range(token.range);
            let Position { line, character } = std::mem::replace(&mut previous, start);
            SemanticToken {
                delta_line: start.line - line,
                delta_start: start.character - if start.line == line { character } else { 0 },
                length: end.character.saturating_sub(start.character),
                token_type: TYPES.iter().take_while(|it| it.0 != token.kind).count() as u32,
                token_modifiers_bitset: token.is_definition.into(),
            }
        };
        let tokens = view.snapshot.semantic_tokens(&view.source, range)?;
        Ok(SemanticTokens { result_id: None, data: tokens.into_iter().map(encode).collect() })
    }
}
