//! Programs at and past the limits. Each ends with an error that must still be found.

use hindsight_ocaml::Ocaml;
use testing::Workspace;

fn codes(program: String) -> Vec<&'static str> {
    testing::on_big_stack(move || {
        let text = format!("{program}\nlet last = not 1\n");
        let diagnostics = Workspace::new(&Ocaml, &[("a.ml", &text)]).diagnostics("a.ml");
        diagnostics.into_iter().map(|it| it.code).collect()
    })
}

#[test]
fn deep_nesting_is_a_limit() {
    assert_eq!(codes(format!("let deep = {}", "(".repeat(200_000))), ["limit", "type-mismatch"]);
}

#[test]
fn a_type_that_keeps_squaring_is_a_limit() {
    let steps = (1..=30).map(|n| format!("let f{n} x = f{0} (f{0} x)\n", n - 1));
    let codes = codes(format!("let f0 x = (x, x)\n{}", steps.collect::<String>()));
    assert_eq!(codes, ["limit", "type-mismatch"]);
}

#[test]
fn long_lists_sums_and_chains_are_ordinary() {
    let chain: String = (1..5_000).map(|n| format!("let v{n} = v{} + 1\n", n - 1)).collect();
    let (list, sum) = ("1; ".repeat(100_000), " + 1".repeat(5_000));
    assert_eq!(codes(format!("let list = [{list}]\nlet v0 = 0{sum}\n{chain}")), ["type-mismatch"]);
}
