//! Settings, however and whenever they arrive.

use serde_json::{Value, json};

use crate::{Fixture, NOTHING};

fn push(it: &mut Fixture, settings: Value) {
    it.notify("workspace/didChangeConfiguration", json!({ "settings": settings }));
}

#[test]
fn each_kind_of_hint_has_a_switch() {
    let mut it = Fixture::with(json!({ "workspace": { "inlayHint": { "refreshSupport": true } } }));
    let text = "parameter = 'parameters\na = 'letBindings\npattern = 'patterns\nresult = 'results\nstate = 'states";
    let uri = it.show_clean("a.toy", text);
    let all = it.labels(&uri);
    assert_eq!(all.len(), 5);
    for label in &all {
        push(&mut it, json!({ "hindsight": { "inlayHints": { &label[2..]: false } } }));
        it.expect("workspace/inlayHint/refresh");
        let others: Vec<_> = all.iter().filter(|it| *it != label).cloned().collect();
        assert_eq!(it.labels(&uri), others);
    }
}

#[test]
fn names_may_be_nested_or_dotted_with_or_without_the_section() {
    let mut it = Fixture::new();
    let uri = it.show_clean("a.toy", "a = 'abcdefgh");
    for (settings, label) in [
        (
            json!({ "hindsight": { "inlayHints.maxLength": 4 }, "other": { "inlayHints": 1 } }),
            ": a…",
        ),
        (json!({ "hindsight.inlayHints.maxLength": 5 }), ": ab…"),
        (json!({ "inlayHints": { "maxLength": 6 } }), ": abc…"),
        (json!({ "another-server": {} }), ": abc…"),
        (json!({ "hindsight": [] }), ": abcdefgh"),
    ] {
        push(&mut it, settings);
        assert_eq!(it.labels(&uri), [label]);
    }
    assert!(!it.has_said("window/showMessage"));
}

#[test]
fn later_settings_are_laid_over_initialization_options() {
    let mut it = Fixture::uninitialized();
    it.settings = json!({ "toy": { "dir": "pulled" } });
    it.initialize(json!({
        "capabilities": { "workspace": { "configuration": true } },
        "initializationOptions": { "codeLens": { "enable": false }, "toy.dir": "initial" },
    }));
    let uri = it.show_clean("a.toy", "a = $toy.dir");
    assert_eq!(it.expect("workspace/configuration")["items"], json!([{ "section": "hindsight" }]));
    assert_eq!(it.labels(&uri), [": pulled"]);
    assert_eq!(it.lenses(&uri), json!([]));

    it.settings = json!({ "codeLens": { "enable": true } });
    push(&mut it, Value::Null);
    it.expect("workspace/configuration");
    assert_eq!(it.lenses(&uri)[0]["command"]["title"], "a : initial");
}

#[test]
fn a_language_option_rechecks_open_files() {
    let mut it = Fixture::new();
    let uri = it.show("a.toy", "a = $toy.dir");
    assert_eq!(it.problems(&uri), ["$toy.dir"]);
    push(&mut it, json!({ "hindsight": { "toy": { "dir": "set" } } }));
    assert_eq!(it.problems(&uri), NOTHING);
}

#[test]
fn a_bad_value_is_named_once_and_spoils_no_other() {
    let mut it = Fixture::new();
    let uri = it.show_clean("a.toy", "a = 1");
    let settings = json!({ "hindsight": {
        "codeLens": { "enable": false },
        "inlayHints": { "letBindings": "no", "maxLength": -1, "pattern": true },
        "toy": { "dir": 1 },
        "trace": { "verbose": true },
    } });
    push(&mut it, settings.clone());
    push(&mut it, settings);
    for complaint in [
        "`hindsight.inlayHints.letBindings` must be true or false, not \"no\"",
        "`hindsight.inlayHints.maxLength` must be a whole number, 0 or more, not -1",
        "`hindsight.inlayHints.pattern` is not a setting",
        "`hindsight.toy.dir` must be a string, not 1",
    ] {
        it.wait(|it| {
            it["params"]["message"] == format!("Hindsight ignores a setting: {complaint}.")
        });
    }
    assert_eq!(it.labels(&uri), [": int"]);
    assert_eq!(it.lenses(&uri), json!([]));
    assert!(!it.has_said("window/showMessage"));
}

#[test]
fn only_the_style_all_has_lenses() {
    let mut it = Fixture::new();
    let uri = it.show_clean("a.toy", "a = 1");
    for (style, hints, lenses) in [("calm", 1, 0), ("none", 0, 0), ("all", 1, 1)] {
        push(&mut it, json!({ "hindsight": { "inlayHints.style": style } }));
        assert_eq!(it.labels(&uri).len(), hints, "{style}");
        assert_eq!(it.lenses(&uri).as_array().unwrap().len(), lenses, "{style}");
    }
    push(&mut it, json!({ "hindsight": { "inlayHints.style": "quiet" } }));
    let warning = it.expect("window/showMessage")["message"].to_string();
    assert!(warning.contains("must be `all`, `calm` or `none`"), "{warning}");
}
