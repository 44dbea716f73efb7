//! Functions in the store. They live in the monad `N`, which has no store, so a value is converted
//! on its way in and out, and may go in only if none of its functions can use the store.

use camlaw_ir::{Comp, DataId, Effect, Node, Type, Value, VarId};
use rustc_hash::FxHashSet;

use super::printer::Printer;
use super::units::binders;
use super::{Code, Key};
use crate::refusal::{Exported, Refusal, require};
use crate::text::{apply, atom, tuple};

/// Where the value of a variable comes from.
#[derive(Clone, Copy)]
pub enum Source<'p> {
    Value(&'p Value),
    Comp(&'p Comp),
}

impl<'p> Printer<'_, 'p> {
    fn holds_functions(&self, ty: &Type) -> bool {
        self.universe.holds_functions(&ty.into())
    }

    pub(super) fn stored(&mut self, ty: &Type, value: &'p Value) -> Exported {
        if !self.holds_functions(ty) {
            return self.value(value, true);
        }
        let text: String = self.value(value, false)?;
        require(self.is_free_of_store(value), Refusal::StoredFunction)?;
        self.convert(ty, text, "Effect.without_store")
    }

    /// `read`, with what it gives back in the monad `M`.
    pub(super) fn loaded(&mut self, ty: &Type, read: String) -> Exported {
        if !self.holds_functions(ty) {
            return Ok(read);
        }
        let stored: String = self.names.claim("stored");
        Ok(format!(
            "do {stored} <- {read}; {}",
            apply("Ret", [self.convert(ty, stored.clone(), "Effect.with_store")?])
        ))
    }

    fn convert(&mut self, ty: &Type, value: String, change: &str) -> Exported {
        if !self.holds_functions(ty) {
            return Ok(value);
        }
        self.is_plain = false;
        let (a, b): (String, String) = (self.names.claim("a"), self.names.claim("b"));
        self.nested(1, |this| match ty {
            Type::Arrow(from, to) if !this.holds_functions(from) => {
                let call: String = apply(&atom(&value), [&a]);
                let result: String = this.convert(to, b.clone(), change)?;
                let then = |first: &str| {
                    if result == b {
                        first.to_owned()
                    } else {
                        format!("do {b} <- {first}; {}", apply("Ret", [&result]))
                    }
                };
                let body: String = match change {
                    "Effect.with_store" => then(&apply(change, [call])),
                    _ => apply(change, [then(&call)]),
                };
                Ok(format!("fun {a} : {} => {body}", this.ty(from)?))
            }
            Type::Data(id @ (DataId::LIST | DataId::OPTION), args) => {
                let each: String = this.convert(&args[0], a.clone(), change)?;
                let element: String = match change {
                    "Effect.with_store" => {
                        apply("coq_type", [this.universe.code(&(&args[0]).into(), &this.scope)?])
                    }
                    _ => this.ty(&args[0])?,
                };
                Ok(apply(
                    if *id == DataId::LIST { "List.map" } else { "option_map" },
                    [format!("fun {a} : {element} => {each}"), value],
                ))
            }
            Type::Tuple(parts) => {
                let names: Vec<String> = parts.iter().map(|_| this.names.claim("a")).collect();
                let each = parts
                    .iter()
                    .zip(&names)
                    .map(|(part, name)| this.convert(part, name.clone(), change));
                let converted: Vec<String> = each.collect::<Exported<_>>()?;
                Ok(format!("let '{} := {value} in {}", tuple(&names), tuple(&converted)))
            }
            _ => Err(Refusal::FunctionInCode),
        })
    }

    /// Follows each function in the value to its code. One that was read from the store is free of it.
    fn is_free_of_store(&self, value: &'p Value) -> bool {
        let mut seen: FxHashSet<Key> = FxHashSet::default();
        let mut pending: Vec<Node> = vec![Node::Value(value)];
        let local = |vars: Vec<VarId>| vars.into_iter().map(Key::Local);
        while let Some(node) = pending.pop() {
            seen.extend(local(binders(node)));
            node.children(&mut pending);
            match node {
                Node::Comp(
                    Comp::New(..)
                    | Comp::Get(..)
                    | Comp::Put(..)
                    | Comp::Check(..)
                    | Comp::NewToken,
                ) => return false,
                Node::Comp(Comp::Effect(effect, types, _)) => {
                    let is_scalar = |ty: &Type| matches!(ty, Type::Int | Type::Char | Type::String);
                    let compares: bool = effect.signature().args
                        == [
                            Type::Var(camlaw_ir::TypeVar::ELEMENT),
                            Type::Var(camlaw_ir::TypeVar::ELEMENT),
                        ];
                    let is_output: bool =
                        matches!(effect, Effect::Print | Effect::PrintError | Effect::Exit);
                    if !(is_output || compares && types.iter().all(is_scalar)) {
                        return false;
                    }
                }
                Node::Value(name) => {
                    let Some(key) = Key::of(name).filter(|key| seen.insert(*key)) else { continue };
                    if self
                        .universe
                        .program
                        .path_type(name)
                        .is_some_and(|ty| !self.holds_functions(&ty))
                    {
                        seen.remove(&key);
                        continue;
                    }
                    let source: Option<Source> =
                        match (self.definitions.get(key).map(|it| it.unit.code), key) {
                            (Some(Code::Function(lambda)), _) => {
                                seen.extend(local(lambda.params.clone()));
                                Some(Source::Comp(&lambda.body))
                            }
                            (Some(Code::Value(value)), _) => Some(Source::Value(value)),
                            (Some(Code::Computed(comp)), _) => Some(Source::Comp(comp)),
                            (None, Key::Local(var)) => match self.sources.get(&var) {
                                Some(Source::Comp(Comp::Get(..))) => continue,
                                source => source.copied(),
                            },
                            _ => None,
                        };
                    pending.push(match source {
                        Some(Source::Value(value)) => Node::Value(value),
                        Some(Source::Comp(comp)) => Node::Comp(comp),
                        None => return false,
                    });
                }
                Node::Comp(_) => {}
            }
        }
        true
    }
}
