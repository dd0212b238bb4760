//! From a frame's bytes to a message that tower-lsp accepts: what can be repaired is, and the rest
//! is refused.

use serde_json::{Map, Value};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};

use super::leniency::adjust;

pub(super) enum Message {
    /// A request or a notification.
    Request(Request),
    /// The editor's answer to a request of ours.
    Response(Response),
    /// Our answer to what is neither.
    Refused(Response),
}

pub(super) fn parse(body: &[u8]) -> Message {
    let refuse = |id, error| Message::Refused(Response::from_error(id, error));
    let parsed = serde_json::from_slice(body).or_else(|_| serde_json::from_str(&repair(body)));
    let mut fields = match parsed {
        Ok(Value::Object(fields)) => fields,
        Ok(_) => return refuse(Id::Null, Error::invalid_request()),
        Err(_) => return refuse(Id::Null, Error::parse_error()),
    };
    let Ok(id) = fields.remove("id").map(serde_json::from_value::<Id>).transpose() else {
        return refuse(Id::Null, Error::invalid_request());
    };
    match (fields.remove("method"), id) {
        (Some(Value::String(method)), id) => {
            let params = adjust(&method, fields.remove("params"));
            let mut request = Request::build(method);
            if let Some(id) = id {
                request = request.id(id);
            }
            if let Some(params) = params {
                request = request.params(params);
            }
            Message::Request(request.finish())
        }
        (None, Some(id)) if fields.contains_key("result") || fields.contains_key("error") => {
            Message::Response(Response::from_parts(id, outcome(fields)))
        }
        (_, id) => refuse(id.unwrap_or(Id::Null), Error::invalid_request()),
    }
}

fn outcome(mut fields: Map<String, Value>) -> Result<Value, Error> {
    fields.remove("result").ok_or_else(Error::internal_error)
}

/// Replaces bad UTF-8 and escapes of lone surrogates with U+FFFD, which is as wide in UTF-16.
fn repair(body: &[u8]) -> String {
    let text = String::from_utf8_lossy(body);
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut repaired, mut rest) = (String::new(), &*text);
    while let Some(backslash) = rest.find('\\') {
        repaired.push_str(&rest[..backslash]);
        rest = &rest[backslash..];
        let (escape, length) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (&rest[..12], 12),
            (Some(0xd800..0xe000), _) => ("\u{fffd}", 6),
            _ if rest.starts_with(r"\\") => (r"\\", 2),
            _ => (r"\", 1),
        };
        repaired.push_str(escape);
        rest = &rest[length..];
    }
    repaired + rest
}

#[cfg(test)]
mod tests {
    use super::repair;

    #[test]
    fn repairs_only_what_is_broken() {
        assert_eq!(
            repair(br"\ud800 \ud83d\ude00 \\ud800 \udc00\n\"),
            r"� \ud83d\ude00 \\ud800 �\n\"
        );
        assert_eq!(repair(b"caf\xe9"), "caf�");
    }
}
