//! The prelude against the installed standard library.

use std::fs;
use std::path::{Path, PathBuf};

use camlaw_frontend::prelude;

use crate::prelude_names::public_value;
use crate::tools::{camlaw, entries, execute, ocaml, ocaml_sources, scratch};

/// Their signatures have GADTs or extensible variants, so only their top-level values are compared.
const VALUES_ONLY: &[&str] = &["Bigarray", "Format", "Sys"];
/// Not compared.
const WITH_OBJECTS: &[&str] = &["Oo"];

#[test]
#[ignore = "needs OCaml"]
fn the_recorded_outputs_are_ocamls() {
    let folder = scratch("programs");
    let programs = entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs"));
    for program in programs.iter().filter(|file| file.extension().unwrap() == "ml") {
        let copy = folder.join(program.file_name().unwrap());
        fs::copy(program, &copy).unwrap();
        let recorded = fs::read(program.with_extension("out")).unwrap();
        assert!(ocaml(&copy).output == recorded, "{}", program.display());
    }
}

/// Each public module of the standard library, with its interface.
pub fn modules() -> Vec<(String, PathBuf)> {
    let files = entries(&ocaml_sources().join("stdlib"));
    let interfaces =
        files.into_iter().filter(|file| file.extension().is_some_and(|it| it == "mli"));
    let named = interfaces.map(|file| {
        let stem = file.file_stem().unwrap().to_str().unwrap();
        (stem[..1].to_uppercase() + &stem[1..], file.clone())
    });
    named.filter(|(name, _)| !name.starts_with("Camlinternal") && name != "Std_exit").collect()
}

/// The top-level items of an interface as `ocamlc -i` prints them, each on one line.
pub fn items(interface: &Path, folder: &Path) -> Vec<String> {
    let copy = folder.join("interface.mli");
    fs::copy(interface, &copy).unwrap();
    let printed = execute("ocamlc", &["-w", "-a", "-i"], &copy, 60);
    assert_eq!(printed.status, Some(0), "{}", printed.errors);
    let text = String::from_utf8(printed.output).unwrap().replace("\n ", " ").replace("\n}", " }");
    text.lines().map(str::to_owned).collect()
}

/// The name of a value, as written in an expression.
pub fn value_name(item: &str) -> Option<&str> {
    let declared = item.strip_prefix("val ").or_else(|| item.strip_prefix("external "))?;
    Some(
        &declared[..=if declared.starts_with('(') {
            declared.find(')')?
        } else {
            declared.find(' ')? - 1
        }],
    )
}

/// The item with each `external` turned into a `val`.
fn without_externals(item: &str) -> String {
    let mut words: Vec<&str> = Vec::new();
    for word in item.split_whitespace() {
        match word {
            "external" => words.push("val"),
            _ if word.starts_with('"') => _ = words.pop_if(|last| *last == "="),
            _ => words.push(word),
        }
    }
    words.join(" ")
}

/// camlaw accepts that its module has OCaml's signature, so no name is missing or less general.
fn has_the_signature(module: &str, items: &[String], folder: &Path) -> Result<(), String> {
    // The aliases in `Stdlib` are checked as modules of their own.
    let is_alias = |item: &str| item.starts_with("module ") && item.split(' ').nth(2) == Some("=");
    let own = items.iter().filter(|item| !is_alias(item)).map(|item| without_externals(item));
    let signature = own.collect::<Vec<_>>().join("\n");
    // `ocamlc -i` drops `Stdlib.` even where the module has a type of the same name.
    let signature = signature
        .replace("fpclass = fpclass", "fpclass = Stdlib.fpclass")
        .replace("from_channel : in_channel", "from_channel : Stdlib.in_channel");
    let file = folder.join("ascribed.ml");
    fs::write(&file, format!("module Checked : sig\n{signature}\nend = {module}\n")).unwrap();
    let done = camlaw(&["transpile", "--signature"], &file);
    if done.status == Some(0) { Ok(()) } else { Err(done.errors) }
}

/// OCaml accepts the type that camlaw gives each value, so none is more general.
fn is_no_more_general(module: &str, names: &[&str], folder: &Path) -> Result<(), String> {
    let uses: String =
        names.iter().enumerate().map(|(n, name)| format!("let v{n} = {module}.{name}\n")).collect();
    let file = folder.join("uses.ml");
    fs::write(&file, &uses).unwrap();
    let inferred = camlaw(&["transpile", "--signature"], &file);
    let signature = String::from_utf8(inferred.output).unwrap();
    if signature.matches("val v").count() != names.len() {
        return Err(inferred.errors);
    }
    let file = folder.join("judged.ml");
    fs::write(&file, format!("module Checked : sig\n{signature}\nend = struct\n{uses}end\n"))
        .unwrap();
    let judged = execute("ocamlc", &["-w", "-a", "-i"], &file, 60);
    if judged.status == Some(0) { Ok(()) } else { Err(judged.errors) }
}

/// Each other value that the prelude defines is known as a later addition.
fn has_no_other_names(module: &str, names: &[&str]) -> Result<(), String> {
    let own = prelude::source(module).unwrap_or_default().lines().filter_map(public_value);
    let extra: Vec<&str> = own
        .filter(|name| !names.contains(name) && !prelude::is_later_addition(module, name))
        .collect();
    if extra.is_empty() { Ok(()) } else { Err(format!("OCaml does not have {extra:?}")) }
}

#[test]
#[ignore = "needs OCaml and its sources"]
fn each_name_of_the_library_has_its_type() {
    let (mut checked, mut values, mut failures) = (0, 0, Vec::new());
    for (module, interface) in modules() {
        if WITH_OBJECTS.contains(&module.as_str()) {
            continue;
        }
        let folder = scratch(&format!("library/{module}"));
        let items = items(&interface, &folder);
        let names: Vec<&str> = items.iter().filter_map(|item| value_name(item)).collect();
        // `Format.stag` is an extensible variant, so its users are unsupported.
        let modelled: Vec<&str> =
            names.iter().copied().filter(|name| !name.contains("_stag")).collect();
        let mut result = is_no_more_general(&module, &modelled, &folder)
            .and(has_no_other_names(&module, &names));
        if !VALUES_ONLY.contains(&module.as_str()) {
            result = result.and(has_the_signature(&module, &items, &folder));
        }
        match result {
            Ok(()) => (checked, values) = (checked + 1, values + modelled.len()),
            Err(message) => failures.push(format!("{module}: {message}")),
        }
    }
    println!("library: {checked} modules, with {values} top-level values, have OCaml's types");
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(checked >= 50);
}
