//! A set of files as one program: parses each, pairs it with its interface, and orders them.

mod mentions;
mod order;

use std::any::Any;
use std::collections::BTreeMap;

use camlaw_ir::{File, FileId, Span, in_parallel};
use mentions::{Mentions, mentions};
use order::{Cycle, Dependencies};

use crate::diagnostic::Diagnostic;
use crate::source::Source;
use crate::syntax::{self, Parsed, ast};
use crate::typing::tree::Typed;
use crate::typing::{self, Unit};
use crate::{CompiledFile, Input, Options, prelude};

/// An `.ml` file, an `.mli` file, or both.
#[derive(Default)]
struct Module {
    name: String,
    folder: String,
    implementation: Option<FileId>,
    interface: Option<FileId>,
    /// `None` if the file is absent or has an error. Likewise `signature`.
    items: Option<Vec<ast::Item>>,
    signature: Option<Vec<ast::SigItem>>,
}

/// The items of a file, unless it has an error.
enum Contents {
    Implementation(Option<Parsed<ast::Item>>),
    Interface(Option<Parsed<ast::SigItem>>),
}

enum ProjectError {
    Cycle(Vec<String>),
    BadInterface,
}

impl ProjectError {
    fn at(self, span: Span) -> Diagnostic {
        match self {
            ProjectError::Cycle(names) => {
                let message: String =
                    format!("modules depend on each other: {}", names.join(" -> "));
                Diagnostic::error(span, message).with_hint("move what they share to a new module")
            }
            ProjectError::BadInterface => {
                Diagnostic::error(span, "this file is not checked, as its interface has an error")
                    .with_hint("mend the `.mli` file first")
            }
        }
    }
}

/// Types all the inputs together. The files are the inputs, then those of the prelude in use.
pub(crate) fn check(
    inputs: &[Input],
    options: Options,
    discard: &mut dyn FnMut(Box<dyn Any>),
) -> (Typed, Vec<CompiledFile>) {
    let mut files: Vec<CompiledFile> = Vec::new();
    let mut declared: Vec<File> = Vec::new();
    let mut modules: Vec<Module> = Vec::new();
    let mut places: BTreeMap<(&str, String), usize> = BTreeMap::new();
    let numbered: Vec<(FileId, &Input)> = (0..).map(FileId).zip(inputs).collect();
    let parsed: Vec<(CompiledFile, Contents)> =
        in_parallel(options.threads, numbered.clone(), |(id, input)| read(id, input));
    for ((id, input), (file, contents)) in numbered.into_iter().zip(parsed) {
        let (folder, base): (&str, &str) =
            input.path.rsplit_once('/').unwrap_or((".", &input.path));
        let folder: &str = folder.strip_prefix("./").unwrap_or(folder);
        let name: String = module_name(base);
        let is_interface: bool = matches!(contents, Contents::Interface(_));
        let place: &mut usize = places.entry((folder, name.clone())).or_insert(modules.len());
        // `a.ml` and `a.test.ml` have one module name, and each is checked.
        if modules.get(*place).is_none_or(|it| it.file(is_interface).is_some()) {
            *place = modules.len();
            modules.push(Module {
                name: name.clone(),
                folder: folder.to_owned(),
                ..Module::default()
            });
        }
        let module: &mut Module = &mut modules[*place];
        let mut specs: Vec<Span> = Vec::new();
        match contents {
            Contents::Interface(parsed) => {
                (module.interface, module.signature) = (Some(id), parsed.map(|it| it.items));
            }
            Contents::Implementation(parsed) => {
                module.implementation = Some(id);
                if let Some(parsed) = parsed {
                    (module.items, specs) = (Some(parsed.items), parsed.specs);
                }
            }
        }
        files.push(file);
        declared.push(File { module: name, specs, ..File::default() });
    }

    let mentions: Vec<Mentions> = match modules.len() {
        // It has no other to name.
        1 => vec![Mentions::default()],
        _ => modules.iter().map(Module::mentions).collect(),
    };
    let dependencies: Dependencies = Dependencies::of(&modules, &mentions);
    for (at, module) in modules.iter().enumerate() {
        if let Some(file) = module.implementation {
            let imports = dependencies.used_by(at).filter_map(|used| modules[used].implementation);
            declared[file.index()].imports = imports.collect();
        }
    }
    let groups: Vec<Vec<usize>> = dependencies.groups();
    for group in &groups {
        for &module in group {
            if let Some(error) = obstacle(&modules, module, dependencies.cycle(module, group)) {
                files[error.span.file.index()].errors.push(error);
                modules[module].items = None;
            }
        }
    }

    let mut positions: Vec<Option<usize>> = vec![None; modules.len()];
    let mut units: Vec<Unit> = Vec::new();
    for at in groups.into_iter().flatten() {
        let module: &Module = &modules[at];
        units.push(Unit {
            file: module.implementation.or(module.interface).unwrap_or_default(),
            module: &module.name,
            items: module.items.as_deref(),
            interface: module.signature.as_deref(),
            visible: dependencies.used_by(at).filter_map(|used| positions[used]).collect(),
            signature: options.signatures,
        });
        positions[at] = Some(units.len() - 1);
    }

    let mut typed: Typed = typing::check(declared, &units);
    files.extend(typed.program.files[inputs.len()..].iter().map(prelude_file));
    for (unit, outcome) in units.iter().zip(std::mem::take(&mut typed.outcomes)) {
        files[unit.file.index()].signature = outcome.signature;
        if let Some(error) = outcome.error {
            let marked: FileId = error.span.file;
            let owner: FileId = if marked.index() < inputs.len() { marked } else { unit.file };
            files[owner.index()].errors.push(error);
        }
    }
    discard(Box::new(modules));
    (typed, files)
}

impl Module {
    fn mentions(&self) -> Mentions<'_> {
        mentions(
            self.items.as_deref().unwrap_or_default(),
            self.signature.as_deref().unwrap_or_default(),
        )
    }

    fn file(&self, interface: bool) -> Option<FileId> {
        if interface { self.interface } else { self.implementation }
    }
}

fn read(id: FileId, input: &Input) -> (CompiledFile, Contents) {
    let mut file: CompiledFile = CompiledFile { path: input.path.clone(), ..Default::default() };
    let contents: Contents = match input.path.ends_with(".mli") {
        true => Contents::Interface(parse(id, input, &mut file, syntax::parse_interface)),
        false => {
            Contents::Implementation(parse(id, input, &mut file, syntax::parse_implementation))
        }
    };
    (file, contents)
}

fn parse<T>(
    id: FileId,
    input: &Input,
    file: &mut CompiledFile,
    parser: fn(FileId, &Source) -> Result<Parsed<T>, Diagnostic>,
) -> Option<Parsed<T>> {
    let parsed: Result<Parsed<T>, Diagnostic> =
        Source::decode(id, input.bytes.clone()).and_then(|source| {
            file.source = source;
            parser(id, &file.source)
        });
    let mut parsed: Parsed<T> = parsed.map_err(|error| file.errors.push(error)).ok()?;
    file.warnings = std::mem::take(&mut parsed.warnings);
    Some(parsed)
}

/// Why a module that parses cannot be checked.
fn obstacle(modules: &[Module], at: usize, cycle: Option<Cycle>) -> Option<Diagnostic> {
    if let Some(cycle) = cycle {
        let names: Vec<String> = cycle.modules.iter().map(|it| modules[*it].name.clone()).collect();
        return Some(ProjectError::Cycle(names).at(cycle.span));
    }
    let module: &Module = &modules[at];
    let file: FileId = module.implementation?;
    let blocked: bool =
        module.items.is_some() && module.interface.is_some() && module.signature.is_none();
    blocked.then(|| ProjectError::BadInterface.at(Span { file, start: 0, end: 0 }))
}

/// `my_list.ml` defines `My_list`.
pub fn module_name(base: &str) -> String {
    let mut name: String = base.split('.').next().unwrap_or(base).to_owned();
    if let Some(first) = name.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    name
}

fn prelude_file(file: &File) -> CompiledFile {
    CompiledFile {
        path: format!("<prelude>/{}.ml", file.module.to_ascii_lowercase()),
        source: Source::from_text(prelude::source(&file.module).unwrap_or_default()),
        ..CompiledFile::default()
    }
}
