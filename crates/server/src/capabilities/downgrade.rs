//! Fits answers to an editor that has not declared all that they use.
//!
//! Features answer in the protocol's newest terms. What the specification ties to a capability is
//! taken out or replaced here, in one place, on the JSON that is about to be sent.

use serde_json::{Map, Value, json};
use tower_lsp::lsp_types::{CompletionItemKind, SymbolKind};

use super::Declared;
use crate::features::edit_command;

/// The last kind of completion, and of symbol, that the first version of the protocol had.
const LAST_ORIGINAL_KIND: u64 = 18;

pub(crate) fn downgrade(method: &str, result: &mut Value, client: Declared) {
    match method {
        "textDocument/completion" => {
            let client = client.at("/textDocument/completion");
            objects(result.get_mut("items")).for_each(|it| completion(it, client));
        }
        "textDocument/documentSymbol" => symbols(result, client.at("/textDocument/documentSymbol")),
        "workspace/symbol" => symbols(result, client.at("/workspace/symbol")),
        "textDocument/signatureHelp" => {
            let client = client.at("/textDocument/signatureHelp/signatureInformation");
            for signature in objects(result.get_mut("signatures")) {
                keep_declared(signature, &[("activeParameter", "/activeParameterSupport")], client);
            }
        }
        "textDocument/codeAction" => code_actions(result, client),
        _ => {}
    }
}

fn completion(item: &mut Map<String, Value>, client: Declared) {
    use CompletionItemKind as Kind;
    const OLDER: [(Kind, Kind); 4] = [
        (Kind::ENUM_MEMBER, Kind::CONSTRUCTOR),
        (Kind::STRUCT, Kind::CLASS),
        (Kind::TYPE_PARAMETER, Kind::VARIABLE),
        (Kind::OPERATOR, Kind::FUNCTION),
    ];
    fit_kind(item, client.at("/completionItemKind"), &OLDER, Kind::TEXT);

    let client = client.at("/completionItem");
    // The only tag that there is says the same.
    if item.contains_key("tags") && !client.has("/tagSupport") {
        item.insert("deprecated".to_owned(), true.into());
    }
    let fields = [
        ("tags", "/tagSupport"),
        ("deprecated", "/deprecatedSupport"),
        ("preselect", "/preselectSupport"),
        ("labelDetails", "/labelDetailsSupport"),
    ];
    keep_declared(item, &fields, client);
}

fn symbols(list: &mut Value, client: Declared) {
    use SymbolKind as Kind;
    const OLDER: [(Kind, Kind); 3] = [
        (Kind::ENUM_MEMBER, Kind::CONSTRUCTOR),
        (Kind::STRUCT, Kind::CLASS),
        (Kind::KEY, Kind::PROPERTY),
    ];
    for symbol in objects(Some(list)) {
        fit_kind(symbol, client.at("/symbolKind"), &OLDER, Kind::VARIABLE);
        keep_declared(symbol, &[("tags", "/tagSupport")], client);
        if let Some(children) = symbol.get_mut("children") {
            symbols(children, client);
        }
    }
}

fn code_actions(list: &mut Value, client: Declared) {
    if client.takes_action_literals() {
        let fields = [("isPreferred", "/isPreferredSupport")];
        let client = client.at("/textDocument/codeAction");
        return objects(Some(list)).for_each(|it| keep_declared(it, &fields, client));
    }
    let as_command = |action: &Value| match (action.get("edit"), action.get("command")) {
        (Some(edit), _) if client.applies_edits() => {
            let title = &action["title"];
            let argument = json!({ "label": title, "edit": edit });
            Some(json!({ "title": title, "command": edit_command::NAME, "arguments": [argument] }))
        }
        (None, Some(command)) => Some(command.clone()),
        _ => None,
    };
    if let Value::Array(actions) = list {
        *actions = actions.iter().filter_map(as_command).collect();
    }
}

/// Replaces a newer kind that the editor does not list with the nearest original one.
fn fit_kind<Kind: serde::Serialize>(
    item: &mut Map<String, Value>,
    client: Declared,
    older: &[(Kind, Kind)],
    otherwise: Kind,
) {
    let Some(kind) = item.get_mut("kind") else { return };
    if kind.as_u64() > Some(LAST_ORIGINAL_KIND) && !client.lists("/valueSet", kind.clone()) {
        let nearest = older.iter().find(|(newer, _)| json!(newer) == *kind);
        *kind = json!(nearest.map_or(&otherwise, |(_, original)| original));
    }
}

/// Removes each field whose capability the editor lacks.
fn keep_declared(item: &mut Map<String, Value>, fields: &[(&str, &str)], client: Declared) {
    for (field, _) in fields.iter().filter(|(_, capability)| !client.has(capability)) {
        item.remove(*field);
    }
}

fn objects(list: Option<&mut Value>) -> impl Iterator<Item = &mut Map<String, Value>> {
    list.and_then(Value::as_array_mut).into_iter().flatten().filter_map(Value::as_object_mut)
}
