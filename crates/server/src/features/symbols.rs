//! `textDocument/documentSymbol` and `workspace/symbol`.

#![expect(deprecated, reason = "lsp-types makes us fill the field `deprecated`")]

use std::{iter::Peekable, vec};

use base::NameKind;
use ide::{Answer, Symbol};
use tower_lsp::lsp_types::*;

use super::{Question, Reach};
use crate::view::{Locator, View};

impl Question for DocumentSymbolParams {
    type Reply = DocumentSymbolResponse;

    const REACH: Reach = Reach::File;

    fn document(&self) -> &Url {
        &self.text_document.uri
    }

    fn answer(&self, view: &View) -> Answer<Self::Reply> {
        let symbols = view.snapshot.document_symbols(&view.source)?;
        Ok(match view.abilities.nests_symbols {
            true => nested(view, &mut symbols.into_iter().peekable(), 0).into(),
            false => flat(symbols, Locator::of(view)).into(),
        })
    }
}

pub(crate) fn flat(symbols: Vec<Symbol>, mut locator: Locator) -> Vec<SymbolInformation> {
    let convert = |symbol: Symbol| {
        Some(SymbolInformation {
            location: locator.locate(symbol.location)?,
            name: symbol.name,
            kind: kind(symbol.kind),
            container_name: symbol.container,
            tags: None,
            deprecated: None,
        })
    };
    symbols.into_iter().filter_map(convert).collect()
}

fn nested(
    view: &View,
    symbols: &mut Peekable<vec::IntoIter<Symbol>>,
    depth: usize,
) -> Vec<DocumentSymbol> {
    let mut siblings = Vec::new();
    while let Some(symbol) = symbols.next_if(|it| it.depth == depth) {
        siblings.push(DocumentSymbol {
            name: symbol.name,
            kind: kind(symbol.kind),
            range: view.text.range(symbol.range),
            selection_range: view.text.range(symbol.location.range),
            children: Some(nested(view, symbols, depth + 1)),
            detail: None,
            tags: None,
            deprecated: None,
        });
    }
    siblings
}

fn kind(kind: NameKind) -> SymbolKind {
    match kind {
        NameKind::Variable | NameKind::Parameter => SymbolKind::VARIABLE,
        NameKind::Function => SymbolKind::FUNCTION,
        NameKind::Constructor => SymbolKind::ENUM_MEMBER,
        NameKind::Field => SymbolKind::FIELD,
        NameKind::Method => SymbolKind::METHOD,
        NameKind::Label | NameKind::Keyword => SymbolKind::KEY,
        NameKind::Type => SymbolKind::STRUCT,
        NameKind::TypeVariable => SymbolKind::TYPE_PARAMETER,
        NameKind::Module => SymbolKind::MODULE,
        NameKind::Interface => SymbolKind::INTERFACE,
        NameKind::Class => SymbolKind::CLASS,
    }
}
