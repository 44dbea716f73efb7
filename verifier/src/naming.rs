//! The names of types, constructors and definitions, as they would be written at a goal.

use camlaw_ir::{Data, DataId, ExceptionId, FileId, GlobalId, Goal, Program, Shape};

#[derive(Clone, Copy)]
pub struct Naming<'p> {
    pub program: &'p Program,
    pub goal: &'p Goal,
}

impl<'p> Naming<'p> {
    /// A qualified name without the modules that the goal is in.
    pub fn relative<'n>(&self, name: &'n str) -> &'n str {
        let mut rest: &str = name.strip_prefix("Stdlib.").unwrap_or(name);
        for module in self.goal.name.split_inclusive('.').filter(|part| part.ends_with('.')) {
            match rest.strip_prefix(module) {
                Some(inner) => rest = inner,
                None => break,
            }
        }
        rest
    }

    /// An operator comes without its parentheses.
    pub fn global(&self, id: GlobalId) -> String {
        let (name, file): (&str, FileId) = (&self.program[id].name, self.program[id].span.file);
        match self.program.files.get(file.index()) {
            Some(other) if !other.prelude && file != self.goal.name_span.file => {
                format!("{}.{name}", other.module)
            }
            _ => self.relative(name).to_owned(),
        }
    }

    pub fn data(&self, id: DataId) -> String {
        let mut elsewhere = self.goal.statement.iter().flat_map(|it| &it.view.elsewhere);
        match elsewhere.find(|(own, _)| *own == id) {
            Some((_, module)) => format!("{module}.{}", self.program[id].name),
            None => self.relative(&self.program[id].name).to_owned(),
        }
    }

    /// The modules to write before a constructor or a field of this type, with their last dot.
    pub fn qualifier(&self, id: DataId) -> String {
        let mut name: String = self.data(id);
        name.truncate(name.rfind('.').map_or(0, |dot| dot + 1));
        name
    }

    pub fn exception(&self, id: ExceptionId) -> &'p str {
        self.relative(&self.program[id].name)
    }

    pub fn field(&self, id: DataId, index: usize) -> String {
        let data: &Data = &self.program[id];
        let name: &str = data.fields().get(index).map_or("_", |field| &field.name);
        let qualifier: String =
            if matches!(data.shape, Shape::Record(_)) { self.qualifier(id) } else { String::new() };
        format!("{qualifier}{name}")
    }
}

pub fn is_identifier(name: &str) -> bool {
    const INFIX: [&str; 8] = ["mod", "land", "lor", "lxor", "lsl", "lsr", "asr", "or"];
    name != "_"
        && name.starts_with(|c: char| c.is_ascii_lowercase() || c == '_')
        && !INFIX.contains(&name)
}

/// A qualified name as an expression: an operator needs its parentheses.
pub fn value_path(name: &str) -> String {
    let is_module = |part: &&str| part.starts_with(char::is_uppercase) && part.ends_with('.');
    let split: usize = name.split_inclusive('.').take_while(is_module).map(str::len).sum();
    let (modules, last): (&str, &str) = name.split_at(split);
    if is_identifier(last) { name.to_owned() } else { format!("{modules}( {last} )") }
}
