//! Each modelled function of the library, on random arguments: results, callbacks and exceptions.

use camlaw_frontend::prelude;

use crate::generate::{Generator, Signature};
use crate::library::{items, modules, value_name};
use crate::random_programs::{first_difference, seeds};
use crate::tools::scratch;

const MODULES: &str = "Array ArrayLabels Bool Buffer Bytes BytesLabels Char Either Float Fun Hashtbl Int \
    Int32 Int64 Lazy List ListLabels Option Queue Result Seq Stack Stdlib String StringLabels";
const CALLS_PER_FUNCTION: usize = 12;

/// OCaml leaves the results of these open, or they end the case.
fn is_left_out(module: &str, name: &str) -> bool {
    let is_arbitrary = matches!(name, "create" | "create_float" | "make_float" | "extend");
    name.starts_with("unsafe_") || name == "exit" || (is_arbitrary && module != "Buffer")
}

/// Whether the prelude gives this name only a type. A labelled module follows its plain one.
fn is_opaque(module: &str, name: &str) -> bool {
    let source = prelude::source(module.trim_end_matches("Labels")).unwrap();
    let definition = source.split_once(&format!("\nexternal {name} :")).map(|(_, rest)| rest);
    definition
        .and_then(|rest| rest.split('"').nth(1))
        .is_some_and(|primitive| !primitive.starts_with('%'))
}

#[test]
#[ignore = "needs OCaml and its sources"]
fn library_functions_behave_the_same() {
    let (mut functions, mut failures) = (0, Vec::new());
    for (module, interface) in modules() {
        if !MODULES.split_whitespace().any(|name| name == module) {
            continue;
        }
        let folder = scratch(&format!("calls/{module}"));
        let mut generator = Generator::new(seeds().start);
        let mut cases = Vec::new();
        for item in items(&interface, &folder) {
            let Some(name) = value_name(&item) else { continue };
            let words: Vec<&str> = item
                .split_once(" : ")
                .unwrap()
                .1
                .split_whitespace()
                .take_while(|word| *word != "=")
                .collect();
            if let Some(signature) = Signature::parse(&module, &words.join(" "))
                && !is_left_out(&module, name)
                && !is_opaque(&module, name)
                && !(module == "Float" && is_opaque("Stdlib", name))
            {
                let sizes = ["init", "make", "create"].iter().any(|start| name.starts_with(start));
                let function = format!("{module}.{name}");
                cases.extend(
                    (0..CALLS_PER_FUNCTION).map(|_| generator.call(&function, &signature, sizes)),
                );
                functions += 1;
            }
        }
        failures.extend(first_difference(&cases, &folder.join("calls.ml")));
    }
    println!(
        "library calls: {functions} values, {CALLS_PER_FUNCTION} calls each, {} modules differ",
        failures.len()
    );
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(functions > 500);
}
