//! An editor's capabilities, read from its JSON as it sent it. The protocol lets enumerations grow,
//! so a value that we do not know is one more capability, and never an error.

use serde_json::Value;

/// All of them, or a part. Paths are JSON pointers from there.
#[derive(Clone, Copy)]
pub(crate) struct Declared<'a>(pub(crate) &'a Value);

impl<'a> Declared<'a> {
    pub(crate) fn at(self, path: &str) -> Declared<'a> {
        Declared(self.0.pointer(path).unwrap_or(&Value::Null))
    }

    /// Lua writes an empty object as an empty array.
    pub(crate) fn has(self, path: &str) -> bool {
        matches!(self.at(path).0, Value::Bool(true) | Value::Object(_) | Value::Array(_))
    }

    pub(crate) fn lists(self, path: &str, item: impl Into<Value>) -> bool {
        self.at(path).0.as_array().is_some_and(|it| it.contains(&item.into()))
    }

    /// Formats are listed by preference. Without a list, only plain text is safe.
    pub(crate) fn prefers_markdown(self, path: &str) -> bool {
        let mut formats =
            self.at(path).0.as_array().into_iter().flatten().filter_map(Value::as_str);
        formats.find(|it| ["markdown", "plaintext"].contains(it)) == Some("markdown")
    }

    pub(crate) fn takes_action_literals(self) -> bool {
        self.has("/textDocument/codeAction/codeActionLiteralSupport")
    }

    pub(crate) fn applies_edits(self) -> bool {
        self.has("/workspace/applyEdit")
    }
}
