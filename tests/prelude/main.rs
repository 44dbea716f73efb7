//! The prelude is compiled only as far as it is used, so this uses all of it.

mod names;

use camlaw_frontend::{Input, Options, compile, prelude};
use camlaw_ir::{Body, Comp, Node};

use names::public_value;

/// The modules whose every value is unsupported on purpose.
const UNSUPPORTED: &[&str] = &["Obj", "Oo"];

fn assert_compiles_whole(name: &str, source: String) {
    let compiled =
        compile(&[Input { path: "test.ml".to_owned(), bytes: source.into() }], Options::default());
    for file in &compiled.files {
        assert!(file.errors.is_empty(), "{name}, in {}: {:?}", file.path, file.errors);
    }
    let program = &compiled.program;
    assert!(camlaw_ir::check(program).is_ok(), "{name}: {:?}", camlaw_ir::check(program));
    for global in &program.globals {
        assert!(
            !matches!(global.body, Body::Unsupported { .. }),
            "{}: {:?}",
            global.name,
            global.body
        );
    }
    program.reach(
        program.globals.iter().filter_map(|global| global.body.node()).collect(),
        |node| {
            assert!(!matches!(node, Node::Comp(Comp::Unsupported(..))), "{name}: {node:?}");
        },
    );
}

#[test]
fn each_value_compiles() {
    let mut count = 0;
    // No program can name an internal module; the others use them.
    let is_public = |module: &&str| !module.starts_with("Camlinternal");
    for module in
        prelude::modules().filter(is_public).filter(|module| !UNSUPPORTED.contains(module))
    {
        let mut names: Vec<&str> =
            prelude::source(module).unwrap().lines().filter_map(public_value).collect();
        // `Format.stag` is an extensible variant.
        names.retain(|name| module != "Format" || !name.contains("_stag"));
        let uses: String =
            names.iter().map(|name| format!("let use () = {module}.{name}\n")).collect();
        count += names.len();
        assert_compiles_whole(module, format!("[@@@spec\n{uses}]"));
    }
    assert!(count > 1500, "{count}");
}

#[test]
fn each_functor_applies() {
    let key =
        "struct type t = int let compare = compare let equal = ( = ) let hash = Hashtbl.hash end";
    let seeded = "struct type t = int let equal = ( = ) let hash = Hashtbl.seeded_hash end";
    for library in ["Stdlib", "MoreLabels"] {
        for (functor, argument) in [
            ("Map.Make", key),
            ("Set.Make", key),
            ("Hashtbl.Make", key),
            ("Hashtbl.MakeSeeded", seeded),
        ] {
            assert_compiles_whole(functor, format!("include {library}.{functor} ({argument})"));
        }
    }
    for functor in ["Weak.Make", "Ephemeron.K1.Make", "Ephemeron.Kn.Make"] {
        assert_compiles_whole(functor, format!("include {functor} ({key})"));
    }
}
