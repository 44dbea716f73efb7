//! Writes the signature of a file, as `ocamlc -i` does.

use std::rc::Rc;

use camlaw_ir::deeper;
use rustc_hash::FxHashMap;

use super::Checker;
use super::env::{Entry, Functor, Member, Module, ModuleKind, ModuleType, Space, Table, Value};
use super::error::{Checked, Failure};
use super::module::name_or_blank;
use super::print_type::{Naming, Place, Printer};
use super::tree::Ty;
use super::types::{Field, Node, Shape, Tycon, TyconId, Variance};
use crate::syntax::ast::FunctorParam;

const WIDTH: usize = 78;

struct Writer<'w, 'a> {
    checker: &'w mut Checker<'a>,
    printer: Printer,
    /// The full names of the modules and the module types written so far, by address.
    modules: FxHashMap<*const Module<'a>, String>,
    module_types: FxHashMap<*const ModuleType<'a>, String>,
    /// Keeps alive what those addresses point to.
    held: Vec<Rc<Module<'a>>>,
}

impl<'a> Checker<'a> {
    pub(super) fn print_signature(&mut self, unit: usize, table: &Table<'a>) -> Checked<String> {
        let modules: Vec<String> = self.units.iter().map(|unit| unit.module.to_owned()).collect();
        let naming: Naming = Naming { unit, modules, ..Naming::default() };
        let printer: Printer = Printer::new(Some(naming), self.export.max_size as usize);
        let items: Vec<String> = self.discarding(|checker| {
            let (modules, module_types, held) = Default::default();
            Writer { checker, printer, modules, module_types, held }.members(table)
        })?;
        Ok(items.into_iter().map(|item| item + "\n").collect())
    }
}

/// `head body` on one line if that fits, else with `body` indented below.
fn hang(head: &str, body: &str) -> String {
    if head.len() + body.len() < WIDTH && !body.contains('\n') {
        return format!("{head} {body}");
    }
    format!("{head}\n  {}", body.replace('\n', "\n  "))
}

/// `parts` on one line if that fits, else one to a line, each after `indent`.
fn stack(parts: &[String], indent: &str) -> String {
    let length: usize = parts.iter().map(|part| part.len() + 1).sum();
    if length < WIDTH - 4 && !parts.iter().any(|part| part.contains('\n')) {
        return parts.join(" ");
    }
    parts.join("\n").replace('\n', &format!("\n{indent}"))
}

fn enclose(open: &str, parts: Vec<String>, close: &str) -> String {
    let body: String = stack(&[vec![open.to_owned()], parts].concat(), "  ");
    format!("{body}{}{close}", if body.contains('\n') { "\n" } else { " " })
}

fn value_name(name: &str) -> String {
    let word: bool = name.chars().all(|it| it.is_alphanumeric() || matches!(it, '_' | '\''));
    let infix: bool =
        matches!(name, "or" | "mod" | "land" | "lor" | "lxor" | "lsl" | "lsr" | "asr");
    if word && !infix { name.to_owned() } else { format!("( {name} )") }
}

impl<'a> Writer<'_, 'a> {
    fn naming(&mut self) -> &mut Naming {
        self.printer.naming.get_or_insert_default()
    }

    fn ty(&mut self, ty: Ty, place: Place) -> String {
        self.printer.at(&mut self.checker.types, ty, place)
    }

    fn members(&mut self, table: &Table<'a>) -> Checked<Vec<String>> {
        let mut members: Vec<Member> = self.checker.exported(table);
        members.retain(|member| !matches!(member.entry, Entry::Member(..)));
        let mut items: Vec<String> = Vec::new();
        let continues =
            |checker: &Checker, one: &Member, next: &Member| match (&one.entry, &next.entry) {
                (Entry::Type(_), Entry::Type(tycon)) => checker.types[*tycon].continues_group,
                _ => false,
            };
        let groups: Vec<&[Member]> =
            members.chunk_by(|one, next| continues(self.checker, one, next)).collect();
        for group in groups {
            if matches!(group[0].entry, Entry::Type(_)) {
                self.type_group(group, &mut items);
                continue;
            }
            match self.member(&group[0]) {
                Err(Failure::Unsupported(what)) if group[0].key.0 != Space::Field => {
                    items.push(format!(
                        "(* `{}` is left out: it depends on {} *)",
                        group[0].key.1, what.construct
                    ));
                }
                Err(Failure::Unsupported(_)) => {}
                item => items.push(item?),
            }
        }
        Ok(items)
    }

    fn member(&mut self, member: &Member<'a>) -> Checked<String> {
        let name: &str = member.key.1;
        Ok(match &member.entry {
            Entry::Value(value) => self.value(name, value),
            Entry::Exception(exception) => {
                self.printer.restart(&mut self.checker.types, &exception.args);
                format!("exception {}", self.case(name, &exception.args))
            }
            Entry::Module(module) => match self.alias(module).filter(|_| member.borrowed) {
                Some(target) => format!("module {name} = {target}"),
                None => {
                    let named: bool = !member.borrowed && module.origin.applied.is_none();
                    let text: String = self.inside(name, |this| this.module(module, named))?;
                    let path: String = format!("{}{name}", self.naming().here);
                    self.modules.insert(Rc::as_ptr(module), path);
                    self.held.push(module.clone());
                    hang(&format!("module {name} :"), &text)
                }
            },
            Entry::ModuleType(named) => {
                let text: String = match self.module_type_name(named) {
                    Some(target) => target,
                    None => {
                        let elaborate =
                            |checker: &mut Checker<'a>| checker.module_type(named.definition);
                        let module: Rc<Module> =
                            self.checker.within(named.env.clone(), elaborate)?;
                        self.apart(|this| this.inside(name, |this| this.module(&module, true)))?
                    }
                };
                let path: String = format!("{}{name}", self.naming().here);
                self.module_types.insert(Rc::as_ptr(named), path);
                hang(&format!("module type {name} ="), &text)
            }
            Entry::Unsupported(what) => return Err(Failure::Unsupported(what.clone())),
            Entry::Type(_) | Entry::Member(..) | Entry::Deferred { .. } => String::new(),
        })
    }

    fn value(&mut self, name: &str, value: &Value) -> String {
        let ty: String = self.printer.scheme(&mut self.checker.types, value.scheme);
        if value.primitives.is_empty() {
            return hang(&format!("val {} :", value_name(name)), &ty);
        }
        let strings: Vec<String> = value.primitives.iter().map(|it| format!("{it:?}")).collect();
        hang(&format!("external {} :", value_name(name)), &format!("{ty} = {}", strings.join(" ")))
    }

    fn alias(&mut self, module: &Rc<Module<'a>>) -> Option<String> {
        let naming: &Naming = self.printer.naming.as_ref()?;
        match self.modules.get(&Rc::as_ptr(module)) {
            Some(path) => Some(naming.relative(path).to_owned()),
            None if module.origin.applied.is_some() => None,
            None => {
                naming.foreign(&module.origin).map(|path| path.trim_end_matches('.').to_owned())
            }
        }
    }

    fn module_type_name(&mut self, named: &Rc<ModuleType<'a>>) -> Option<String> {
        let naming: &Naming = self.printer.naming.as_ref()?;
        match self.module_types.get(&Rc::as_ptr(named)) {
            Some(path) => Some(naming.relative(path).to_owned()),
            None => naming.foreign(&named.origin).map(|path| path + named.name),
        }
    }

    fn inside<R>(&mut self, name: &str, write: impl FnOnce(&mut Self) -> R) -> R {
        let (length, in_scope) = (self.naming().here.len(), self.naming().in_scope.clone());
        self.naming().here.extend([name, "."]);
        let result: R = deeper(|| write(self));
        self.naming().here.truncate(length);
        self.naming().in_scope = in_scope;
        result
    }

    /// Runs `write`, whose declarations cannot be named afterwards.
    fn apart<R>(&mut self, write: impl FnOnce(&mut Self) -> R) -> R {
        let saved =
            (self.naming().declared.clone(), self.modules.clone(), self.module_types.clone());
        let result: R = write(self);
        (self.naming().declared, self.modules, self.module_types) = saved;
        result
    }

    /// If `named`, the name of the module's type stands for it where there is one.
    fn module(&mut self, module: &Rc<Module<'a>>, named: bool) -> Checked<String> {
        self.held.push(module.clone());
        let name: Option<String> =
            module.declared.as_ref().filter(|_| named).and_then(|it| self.module_type_name(it));
        let text: String = match &module.kind {
            ModuleKind::Structure(table) => enclose("sig", self.members(table)?, "end"),
            ModuleKind::Functor(functor) => self.apart(|this| this.functor(functor))?,
        };
        Ok(name.unwrap_or(text))
    }

    fn functor(&mut self, functor: &Functor<'a>) -> Checked<String> {
        let (parameter, result): (Option<Rc<Module>>, Rc<Module>) =
            self.checker.apply_opaque(functor)?;
        let head: String = match (functor.param, parameter) {
            (FunctorParam::Named(name, _), Some(parameter)) => {
                let name: &str = name_or_blank(name);
                let text: String = self.inside(name, |this| this.module(&parameter, true))?;
                format!("({name} : {})", text.replace('\n', "\n  "))
            }
            _ => "()".to_owned(),
        };
        let named: bool =
            result.origin.applied.is_none() && !self.held.iter().any(|it| Rc::ptr_eq(it, &result));
        let result: String = deeper(|| self.module(&result, named))?;
        Ok(match result.strip_prefix("functor ") {
            Some(rest) => format!("functor {head} {rest}"),
            None => hang(&format!("functor {head} ->"), &result),
        })
    }

    fn type_group(&mut self, group: &[Member<'a>], items: &mut Vec<String>) {
        let tycons = group.iter().filter_map(|member| match member.entry {
            Entry::Type(tycon) => Some(tycon),
            _ => None,
        });
        // A type that already has a name is restated as equal to it.
        let restated: Vec<(TyconId, Option<String>)> = tycons
            .map(|id| {
                (
                    id,
                    self.printer
                        .naming
                        .as_ref()
                        .and_then(|it| it.name(id, &self.checker.types[id])),
                )
            })
            .collect();
        let nonrec: bool = restated.iter().any(|(id, equal)| match equal {
            Some(name) => !name.contains('.'),
            None => self.checker.types[*id].nonrec || self.mentions_namesake(*id),
        });
        let declare = |this: &mut Self| {
            for (id, _) in &restated {
                let name: &str = this.checker.types[*id].name;
                let path: String = format!("{}{name}", this.naming().here);
                this.naming().declared.insert(*id, path);
                this.naming().in_scope.insert(name.to_owned(), *id);
            }
        };
        if !nonrec {
            declare(self);
        }
        for (index, (id, equal)) in restated.iter().enumerate() {
            let keyword: &str = [if nonrec { "type nonrec" } else { "type" }, "and"][index.min(1)];
            items.push(self.declaration(keyword, *id, equal.as_deref()));
        }
        declare(self);
    }

    /// Whether the type abbreviates an outer one of its own name, as after `with type t = t`.
    fn mentions_namesake(&mut self, id: TyconId) -> bool {
        let name: &str = self.checker.types[id].name;
        let outer: Option<TyconId> = self.naming().in_scope.get(name).copied();
        let mut pending: Vec<Ty> = self.checker.types.definition(id).into_iter().collect();
        self.checker.types.start_walk();
        while let Some(ty) = pending.pop() {
            let (ty, node): (Ty, Node) = self.checker.types.view(ty);
            if matches!(node, Node::Con(other, _) if Some(other) == outer) {
                return true;
            }
            if self.checker.types.first_visit(ty) {
                pending.extend(node.children());
            }
        }
        false
    }

    fn declaration(&mut self, keyword: &str, id: TyconId, equal: Option<&str>) -> String {
        let tycon: Tycon = self.checker.types[id].clone();
        let shape: Shape = if tycon.library_only { Shape::Abstract } else { tycon.shape.clone() };
        let body: Option<Ty> = self.checker.types.definition(id).or(tycon.private_manifest);
        let roots: Vec<Ty> =
            tycon.params.iter().copied().chain(body).chain(shape.parts()).collect();
        self.printer.restart(&mut self.checker.types, &roots);
        let is_abstract: bool =
            equal.is_none() && matches!(shape, Shape::Abstract) && tycon.manifest.is_none();
        let mut head: String =
            format!("{keyword} {}{}", self.params(&tycon, is_abstract), tycon.name);
        let private: &str = if tycon.private { "private " } else { "" };
        let manifest: Option<String> = match (equal, body) {
            (Some(name), _) if tycon.manifest.is_none() || tycon.library_only => {
                Some(format!("{}{name}", self.params(&tycon, false)))
            }
            (_, Some(body)) if tycon.private_manifest.is_some() => {
                Some(format!("private {}", self.ty(body, Place::Alone)))
            }
            (_, body) => body.map(|body| self.ty(body, Place::Alone)),
        };
        if let Some(manifest) = manifest {
            head = hang(&format!("{head} ="), &manifest);
        }
        match &shape {
            Shape::Abstract => head,
            Shape::Variant(cases) if cases.list.is_empty() => format!("{head} = {private}|"),
            Shape::Variant(cases) => {
                let cases: Vec<String> =
                    cases.list.iter().map(|case| self.case(case.name, &case.args)).collect();
                let line: String = format!("{head} = {private}{}", cases.join(" | "));
                if line.len() <= WIDTH {
                    return line;
                }
                format!(
                    "{}\n    {}",
                    format!("{head} = {private}").trim_end(),
                    cases.join("\n  | ")
                )
            }
            Shape::Record(fields) => {
                let fields: Vec<String> =
                    fields.list.iter().map(|field| self.field(field)).collect();
                enclose(&format!("{head} = {private}{{"), fields, "}")
            }
        }
    }

    /// The parameters before a type's name, with their variance if `marked`.
    fn params(&mut self, tycon: &Tycon, marked: bool) -> String {
        let mut params: Vec<String> = Vec::new();
        for (index, (param, variance)) in tycon.params.iter().zip(&tycon.variance).enumerate() {
            let sign: &str = match *variance {
                Variance::COVARIANT if marked => "+",
                Variance::CONTRAVARIANT if marked => "-",
                _ => "",
            };
            let injective: &str =
                if marked && tycon.injective.get(index) == Some(&true) { "!" } else { "" };
            params.push(format!("{sign}{injective}{}", self.ty(*param, Place::Alone)));
        }
        match params.as_slice() {
            [] => String::new(),
            [only] => format!("{only} "),
            _ => format!("({}) ", params.join(", ")),
        }
    }

    fn case(&mut self, name: &str, args: &[Ty]) -> String {
        let name: &str = if name == "::" { "(::)" } else { name };
        let record =
            self.checker.inline_record(args).map(|it| self.checker.types[it].shape.clone());
        if let Some(Shape::Record(fields)) = record {
            let fields: Vec<String> = fields.list.iter().map(|field| self.field(field)).collect();
            return format!("{name} of {{ {} }}", fields.join(" "));
        }
        let args: Vec<String> = args.iter().map(|arg| self.ty(*arg, Place::Component)).collect();
        if args.is_empty() { name.to_owned() } else { format!("{name} of {}", args.join(" * ")) }
    }

    fn field(&mut self, field: &Field) -> String {
        let vars: Vec<String> =
            field.quantified.iter().map(|var| self.ty(*var, Place::Alone)).collect();
        let prefix: String =
            if vars.is_empty() { String::new() } else { format!("{}. ", vars.join(" ")) };
        let mutable: &str = if field.mutable { "mutable " } else { "" };
        format!("{mutable}{} : {prefix}{};", field.name, self.ty(field.ty, Place::Alone))
    }
}
