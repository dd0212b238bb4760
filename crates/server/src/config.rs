//! The user's settings: the section `hindsight`, with nested or dotted names.

use std::{collections::BTreeMap, time::Duration};

use ide::{HintStyle, InlayHintsConfig, Languages};
use serde_json::Value;

pub(crate) const SECTION: &str = "hindsight";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Config {
    pub(crate) inlay_hints: InlayHintsConfig,
    pub(crate) code_lenses: bool,
    pub(crate) diagnostics: bool,
    /// Whether closed files have diagnostics too.
    pub(crate) project_scope: bool,
    /// How long after a key the problems that it caused are held back.
    pub(crate) typing_delay: Duration,
    /// For the languages to read.
    pub(crate) options: BTreeMap<String, String>,
}

impl Default for Config {
    fn default() -> Self {
        Config {
            inlay_hints: Default::default(),
            code_lenses: true,
            diagnostics: true,
            project_scope: false,
            typing_delay: Duration::ZERO,
            options: BTreeMap::new(),
        }
    }
}

impl Config {
    pub(crate) fn checks_project(&self) -> bool {
        self.diagnostics && self.project_scope
    }

    /// Takes in every good value, and returns what is wrong with the others.
    pub(crate) fn update(&mut self, settings: &Value, languages: Languages) -> Vec<String> {
        if !settings.is_object() && !is_unset(settings) {
            return vec![format!("the settings must be an object, not {settings}")];
        }
        let mut values = Vec::new();
        flatten(String::new(), settings, &mut values);
        let complain = |(name, value): (String, &Value)| {
            let name = name.strip_prefix("hindsight.").unwrap_or(&name);
            let problem = self.set(name, value, languages).err()?;
            Some(format!("`{SECTION}.{name}` {problem}"))
        };
        values.into_iter().filter_map(complain).collect()
    }

    /// A lens repeats the hints below it, and moves the lines as it comes and goes.
    pub(crate) fn shows_lenses(&self) -> bool {
        self.code_lenses && self.inlay_hints.style == HintStyle::All
    }

    fn set(&mut self, name: &str, value: &Value, languages: Languages) -> Result<(), String> {
        let must_be = |wanted| format!("must be {wanted}, not {value}");
        let switch = || value.as_bool().ok_or_else(|| must_be("true or false"));
        let hints = &mut self.inlay_hints;
        let group = name.split('.').next().unwrap_or_default();
        match (name, value) {
            ("inlayHints.style", _) => {
                hints.style = value.as_str().unwrap_or_default().parse().map_err(must_be)?;
            }
            ("inlayHints.parameters", _) => hints.parameters = switch()?,
            ("inlayHints.letBindings", _) => hints.let_bindings = switch()?,
            ("inlayHints.patterns", _) => hints.patterns = switch()?,
            ("inlayHints.results", _) => hints.results = switch()?,
            ("inlayHints.states", _) => hints.states = switch()?,
            ("inlayHints.maxLength", _) => {
                let length = value.as_u64().and_then(|it| it.try_into().ok());
                hints.max_length = length.ok_or_else(|| must_be("a whole number, 0 or more"))?;
            }
            ("codeLens.enable", _) => self.code_lenses = switch()?,
            ("diagnostics.enable", _) => self.diagnostics = switch()?,
            ("diagnostics.scope", _) => {
                self.project_scope = match value.as_str() {
                    Some("open") => false,
                    Some("project") => true,
                    _ => return Err(must_be(r#""open" or "project""#)),
                }
            }
            ("diagnostics.delayWhileTyping", _) => {
                let delay = value.as_u64().filter(|it| u32::try_from(*it).is_ok());
                let delay = delay.ok_or_else(|| must_be("a whole number of milliseconds"))?;
                self.typing_delay = Duration::from_millis(delay);
            }
            _ if OWN_GROUPS.contains(&group) => return Err("is not a setting".to_owned()),
            (_, Value::String(text)) if text.is_empty() => _ = self.options.remove(name),
            (_, Value::String(text)) => _ = self.options.insert(name.to_owned(), text.clone()),
            _ if languages.iter().any(|it| it.ids().contains(&group)) => {
                return Err(must_be("a string"));
            }
            // The editor's extension keeps settings of its own in the section.
            _ => {}
        }
        Ok(())
    }
}

const OWN_GROUPS: [&str; 3] = ["inlayHints", "codeLens", "diagnostics"];

/// Our part of the settings that an editor sent unasked, which may be those of all its servers.
pub(crate) fn our_part(settings: Value) -> Option<Value> {
    let Value::Object(mut all) = settings else { return None };
    let names = |group: &str, key: &str| key.split('.').next() == Some(group);
    if all.keys().any(|key| names(SECTION, key)) {
        all.retain(|key, _| names(SECTION, key));
    } else if !all.keys().any(|key| OWN_GROUPS.iter().any(|group| names(group, key))) {
        return None;
    }
    Some(Value::Object(all))
}

fn flatten<'a>(name: String, value: &'a Value, values: &mut Vec<(String, &'a Value)>) {
    match value {
        Value::Object(fields) => {
            let dot = if name.is_empty() { "" } else { "." };
            for (field, value) in fields {
                flatten(format!("{name}{dot}{field}"), value, values);
            }
        }
        _ if is_unset(value) => {}
        _ => values.push((name, value)),
    }
}

/// Lua cannot tell an empty object from an empty array.
fn is_unset(value: &Value) -> bool {
    value.is_null() || value.as_array().is_some_and(Vec::is_empty)
}
