use expect_test::expect;
use ocaml_syntax::{SourceKind::*, parse};

use super::*;

const STRUCTURE: &str = include_str!("../../../ocaml-syntax/src/tests/structure.ml");
const SIGNATURE: &str = include_str!("../../../ocaml-syntax/src/tests/signature.mli");

fn top_level(parse: &Parse) -> Vec<ItemSyntax> {
    super::top_level(parse, Dialect::default())
}

fn lower(node: &GreenNodeData) -> Lowered {
    super::lower(node, Dialect::default())
}

fn first(text: &str) -> Lowered {
    lower(&top_level(&parse(text, Implementation))[0].green)
}

/// Every item with its length, nested ones too.
fn all(items: &[ItemSyntax]) -> Vec<(Lowered, TextSize)> {
    let mut found = Vec::new();
    for item in items {
        let lowered = lower(&item.green);
        found.extend(lowered.nested.iter().flat_map(|it| all(&it.items)));
        found.push((lowered, item.green.text_len()));
    }
    found
}

/// A body without its sites, whose numbers follow the order of the text.
fn shape(text: &str) -> String {
    let body = first(text).body;
    assert!(!body.broken, "{text}");
    let mut shape = format!("{:?} {:?}", body.item, body.nodes);
    while let Some(start) = shape.find("Site(") {
        shape.replace_range(start..=start + shape[start..].find(')').unwrap(), "_");
    }
    shape
}

#[test]
fn nothing_is_missing_from_what_parses() {
    for (text, kind) in [(STRUCTURE, Implementation), (SIGNATURE, Interface)] {
        for (lowered, _) in all(&top_level(&parse(text, kind))) {
            let dump = format!("{:?}", lowered.body);
            let has_gap = dump.contains("Missing") || dump.contains("name: \"\"");
            assert!(!has_gap && !lowered.body.broken, "{dump}");
        }
    }
}

#[test]
fn any_tree_lowers_within_its_range() {
    let mut random = fastrand::Rng::with_seed(2);
    for (original, kind) in [(STRUCTURE, Implementation), (SIGNATURE, Interface)] {
        for _ in 0..200 {
            let text = (0..20).fold(original.to_owned(), |text, _| {
                testing::random_edit(&mut random, &text, STRUCTURE)
            });
            for (lowered, len) in all(&top_level(&parse(&text, kind))) {
                assert!(lowered.map.ranges.iter().all(|it| it.end() <= len), "{text}");
                assert!(lowered.map.hints.is_sorted_by_key(|it| it.offset), "{text}");
            }
        }
    }
}

#[test]
fn layout_leaves_no_trace() {
    let spaced = "let f (x) =\n  (* why *)\n  begin (g (x)) + 1 end [@inline]";
    assert_eq!(first("let f x = g x + 1").body, first(spaced).body);
}

#[test]
fn sugar_is_gone() {
    for (sugar, plain) in [
        ("let f x y = e", "let f = fun x y -> e"),
        ("let f x : t = e", "let f = fun x -> (e : t)"),
        ("let x :> t = e", "let x = (e :> t)"),
        ("fun (type a b) -> e", "fun (type a) (type b) -> e"),
        ("a :: b", "(::) (a, b)"),
        ("function a :: b -> 1", "function (::) (a, b) -> 1"),
        ("M.(e)", "let open M in e"),
        ("{ M.x; y : t }", "{ M.x = x; y = (y : t) }"),
        ("fun { x } -> 1", "fun { x = x } -> 1"),
        ("let* x in y", "let* x = x in y"),
        ("begin end", "()"),
        ("(a;)", "a"),
        ("- (1)", "-1"),
        ("\\#x", "x"),
        ("let%e x = 1 in x", "[%e let x = 1 in x]"),
        ("module F (X : S) : R = M", "module F = functor (X : S) -> (M : R)"),
        ("module type T = S -> R", "module type T = functor (_ : S) -> R"),
        ("class c x : t = d", "class c = fun x -> (d : t)"),
    ] {
        assert_eq!(shape(sugar), shape(plain), "{sugar}");
    }
}

fn path(name: &LongName) -> String {
    match name.module.as_deref() {
        Some(ModulePath::Name(module)) => format!("{}.{}", path(module), name.last.name),
        _ => name.last.name.to_string(),
    }
}

#[test]
fn operators_are_calls() {
    let call = |text: &str| {
        let body = first(text).body;
        let Some(Expr::Apply { function, arguments, form }) = body.nodes.exprs.last() else {
            panic!("{text}")
        };
        let Expr::Value(name) = &body.nodes[*function] else { panic!("{text}") };
        format!("{text}: {} with {}, {form:?}\n", path(name), arguments.len())
    };
    let texts =
        ["a mod b", "-a", "-. 1", "!a", "a.(i)", "s.[i] <- c", "b.{i, j}", "b.{i, j, k, l}"];
    let more = ["a.%(i)", "a.M.%{i; j} <- x", "( .%[;..]<- ) a"];
    expect![[r#"
        a mod b: mod with 2, Infix
        -a: ~- with 1, Prefix
        -. 1: ~-. with 1, Prefix
        !a: ! with 1, Prefix
        a.(i): Array.get with 2, Index
        s.[i] <- c: String.set with 3, Index
        b.{i, j}: Bigarray.Array2.get with 3, Index
        b.{i, j, k, l}: Bigarray.Genarray.get with 2, Index
        a.%(i): .%() with 2, Index
        a.M.%{i; j} <- x: M..%{;..}<- with 3, Index
        ( .%[;..]<- ) a: .%[;..]<- with 1, Juxtaposed
    "#]]
    .assert_eq(&texts.into_iter().chain(more).map(call).collect::<String>());
}

#[test]
fn constants() {
    use IntegerKind::*;
    for (text, value) in [
        ("-1_0", Constant::Integer(Int, -10)),
        ("-4611686018427387904", Constant::Integer(Int, i64::MIN / 2)),
        ("4611686018427387905", Constant::Overflow(Int)),
        ("0x7fff_ffff_ffff_ffff", Constant::Integer(Int, -1)),
        ("0xffffffffl", Constant::Integer(Int32, -1)),
        ("2147483649l", Constant::Overflow(Int32)),
        ("0o17n", Constant::Integer(Native, 15)),
        ("-.1.5e1", Constant::Float((-15.0_f64).to_bits())),
        ("0x1.8p1", Constant::Float(3.0_f64.to_bits())),
        ("12z", Constant::Custom),
        (r"'\o101'", Constant::Char(b'A')),
        ("\"\\t\\x41\\u{e9}\\\n   \\q\"", Constant::String("\tAé\\q".as_bytes().into())),
        (r"{a|\n|}|a}", Constant::String(br"\n|}"[..].into())),
    ] {
        assert_eq!(first(text).body.nodes.exprs, [Expr::Constant(value)], "{text}");
    }
}

#[test]
fn mentions() {
    let text =
        "let f (x : F(X).t u) = M.N.g x.a x.P.b (A x) (new c) a.(0) (module Q : S with type v = w)";
    let mentions = first(text)
        .body
        .mentions
        .iter()
        .map(|(space, name)| format!("{space:?} {name}"))
        .collect::<Vec<_>>();
    expect!["Module F, Module X, Type u, Module M, Value x, Field a, Module P, Constructor A, Class c, Value a, Module Array, Module Q, ModuleType S, Type w"].assert_eq(&mentions.join(", "));
}

#[test]
fn ranges_leave_out_parentheses_but_a_tuples() {
    let text = "fun a b -> f (g a) (a, b) (-1)";
    let ranges = first(text).map.ranges;
    let compound = ranges.iter().map(|it| &text[*it]).filter(|it| it.len() > 1);
    expect!["g a | (a, b) | -1 | f (g a) (a, b) (-1) | b -> f (g a) (a, b) (-1) | fun a b -> f (g a) (a, b) (-1) | fun a b -> f (g a) (a, b) (-1)"].assert_eq(&compound.collect::<Vec<_>>().join(" | "));
}

#[test]
fn hint_places() {
    let hinted = |text: &str| {
        let mut hinted = format!("{text}\n");
        for hint in first(text).map.hints.iter().rev() {
            let how = match hint.annotation {
                Annotation::Bare => "",
                Annotation::Parenthesized(_) => "()",
                Annotation::Impossible => "!",
            };
            hinted.insert_str(hint.offset.into(), &format!("‹{:?}{how}›", hint.kind));
        }
        hinted
    };
    let texts = [
        "let x = 1 and ( + ) = 2 and (a, b) = c",
        "let x : t = 1 and (a, b) : t = c and y :> t = d",
        "let f a (b) (c : t) ((d, e) : t) () = 1",
        "let f ~a ~b:c ?d ?(e = 1) ?(g : t = 1) ~(h : t) : t = 1",
        "function { a; b = c; d : t } :: (Some e as f) -> for i = 0 to 1 do () done",
        "let* a = x and* b in fun c -> c",
        "class c a = object val b = 1 val d : t = 1 method m e = 1 method n = 1 end",
        "let f x =\n  let y = x +\n  let z = y in",
    ];
    expect![[r#"
        let x‹Let› = 1 and ( + )‹Let› = 2 and (a‹Pattern()›, b‹Pattern()›) = c
        let x : t = 1 and (a, b) : t = c and y :> t = d
        let f a‹Parameter()› (b‹Parameter›) (c : t) ((d, e) : t) ()‹Result› = 1
        let f ~a‹Parameter()› ~b:c‹Parameter()› ?d‹Parameter()› ?(e‹Parameter› = 1) ?(g : t = 1) ~(h : t) : t = 1
        function { a‹Pattern›; b = c‹Pattern()›; d : t } :: (Some e‹Pattern()› as f‹Pattern!›) -> for i‹Let!› = 0 to 1 do () done
        let* a‹Let› = x and* b‹Let!› in fun c‹Parameter()› -> c
        class c a‹Parameter()› = object val b‹Let› = 1 val d : t = 1 method m e‹Parameter()›‹Result› = 1 method n‹Result› = 1 end
        let f x‹Parameter()›‹Result› =
          let y‹Let› = x +
          let z‹Let› = y in
    "#]].assert_eq(&texts.map(hinted).concat());
}

#[test]
fn attributes_that_bear_on_typing() {
    let text = r#"type t = A [@@deriving show { a = b }, eq] [@@ocaml.unboxed] [@@warning "-37"] [@@ocaml.doc ""] [@@own]"#;
    let body = first(text).body;
    let ItemKind::Types { declarations, .. } = &body.item.kind else { panic!() };
    expect![[r#"Attributes { deriving: ["show", "eq"], unboxed: Some(true), immediacy: Unknown, foreign: ["own"] }"#]].assert_eq(&format!("{:?}", declarations[0].attributes));
}

#[test]
fn nested_scopes() {
    let text = "module F (X : S) () (Y : S) = G (struct let a = 1 type t end) (functor (Z : S) -> struct end) (struct end)";
    let describe = |nested: &Nested| {
        let items =
            nested.items.iter().map(|it| &text[TextRange::at(it.offset, it.green.text_len())]);
        let within = nested.within.map(|it| it.0);
        format!(
            "{:?} within {within:?}, parameter: {}\n",
            items.collect::<Vec<_>>(),
            nested.is_parameter
        )
    };
    expect![[r#"
        ["(X : S)"] within None, parameter: true
        ["(Y : S)"] within Some(0), parameter: true
        ["let a = 1", "type t"] within Some(1), parameter: false
        ["(Z : S)"] within Some(1), parameter: true
        [] within Some(3), parameter: false
        [] within Some(1), parameter: false
    "#]]
    .assert_eq(&first(text).nested.iter().map(describe).collect::<String>());
    for inline in [
        "module rec M : S = struct end",
        "module%e M = struct end",
        "let module M = struct end in 1",
    ] {
        assert_eq!(first(inline).nested, []);
    }
}

#[test]
fn a_body_does_not_change_with_its_nested_scopes() {
    let body = first("module F (X : S) = struct let a = 1 end").body;
    assert_eq!(
        body,
        first("module F (X : sig type t end) = struct\n  let b = (\n  type t\nend").body
    );
}

#[test]
fn broken_items_say_so() {
    for text in [
        "let x = (1",
        "let x = 1)",
        "let a = 1 and b =",
        "module M = struct",
        "let x = (module struct let y = end)",
        ")",
    ] {
        assert!(first(text).body.broken, "{text}");
    }
}
