//! Bridges the gaps between what editors send and what tower-lsp accepts. It refuses a whole message
//! for one part that it cannot read, even a part that we would never look at.

use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};
use tower_lsp::lsp_types::{Diagnostic, FileEvent, Url, WorkspaceFolder};

pub(super) fn adjust(method: &str, mut params: Option<Value>) -> Option<Value> {
    match (method, &mut params) {
        ("shutdown", _) => return None,
        ("initialized", _) => return Some(json!({})),
        ("workspace/didChangeConfiguration", params) => {
            return Some(json!({ "settings": params.as_ref().and_then(|it| it.get("settings")) }));
        }
        ("initialize", Some(Value::Object(fields))) => initialize(fields),
        ("textDocument/formatting", Some(Value::Object(fields))) => {
            // The project's settings decide, not the editor's.
            fields.insert("options".to_owned(), json!({ "tabSize": 2, "insertSpaces": true }));
        }
        // These may be another server's.
        ("textDocument/codeAction", Some(params)) => {
            keep_readable::<Diagnostic>(params.pointer_mut("/context/diagnostics"));
        }
        ("workspace/didChangeWatchedFiles", Some(params)) => {
            keep_readable::<FileEvent>(params.get_mut("changes"));
        }
        _ => {}
    }
    params
}

fn initialize(fields: &mut Map<String, Value>) {
    keep_readable::<WorkspaceFolder>(fields.get_mut("workspaceFolders"));
    fields.retain(|name, value| match name.as_str() {
        "processId" => is_readable::<u32>(value),
        "rootUri" => is_readable::<Url>(value),
        "rootPath" => value.is_string(),
        "workspaceFolders" => value.is_array(),
        "capabilities" | "initializationOptions" => true,
        _ => false,
    });
    // This is the one field that is passed on unread. `Declared` reads it.
    if let Some(capabilities @ (Value::Object(_) | Value::Array(_))) =
        fields.get_mut("capabilities")
    {
        *capabilities = json!({ "experimental": capabilities.take() });
    }
}

fn keep_readable<T: DeserializeOwned>(list: Option<&mut Value>) {
    if let Some(Value::Array(items)) = list {
        items.retain(is_readable::<T>);
    }
}

fn is_readable<T: DeserializeOwned>(value: &Value) -> bool {
    T::deserialize(value).is_ok()
}
