//! The laws of module types, and what they say once a signature stands for a module.
//!
//! A law is a closure, checked anew for each module. The signature's own names then lead to the
//! module's values, or to the opaque ones of a functor's parameter.

use std::rc::Rc;

use camlaw_ir::{Span, Unsupported, deeper};
use rustc_hash::FxHashMap;

use super::Checker;
use super::context::Context;
use super::env::{Entry, Env, Module, ModuleKind, ModuleType, Table, Value};
use super::error::{Checked, Failure};
use super::schemes::Copier;
use super::stamps::Stamp;
use super::tree::{Goal, Ident, Item, ItemKind, Statement, Ty};
use crate::syntax::ast;

#[derive(Clone)]
pub struct Law<'a> {
    pub name: &'a ast::Name,
    pub claim: Claim<'a>,
    /// The named module type that states it, while no constraint or shadowing has changed its meaning.
    pub source: Option<Rc<ModuleType<'a>>>,
}

#[derive(Clone)]
pub enum Claim<'a> {
    Equation(&'a ast::Goal, Env<'a>),
    /// `[@@pure]`.
    Purity(Rc<Value>),
}

impl Law<'_> {
    /// Whether the two say the same of any one module.
    pub fn is(&self, other: &Self) -> bool {
        let sources = self.source.as_ref().zip(other.source.as_ref());
        std::ptr::eq(self.name, other.name) && sources.is_some_and(|(a, b)| Rc::ptr_eq(a, b))
    }
}

/// What a signature's value stands for: its own type parameters, and the module's value over those.
type Meaning = Result<(Vec<Ty>, Rc<Value>), Rc<Unsupported>>;

/// A law that a module owes, and the hypotheses in force there.
type Answer<'a> = (Law<'a>, Rc<[usize]>);

#[derive(Default)]
pub struct Laws<'a> {
    /// Whether any signature so far has one. Until then nothing here needs keeping.
    pub any: bool,
    /// How many have been emitted as hypotheses.
    pub count: usize,
    meanings: FxHashMap<Ident, Meaning>,
    /// Why the law at hand names a value that has no meaning.
    missing: Option<Rc<Unsupported>>,
    /// What each module came to owe as a functor's argument.
    pub owed: FxHashMap<Stamp, Vec<Answer<'a>>>,
    /// The obligations of this unit's local modules, which wait until no expression is at hand.
    pub refused: Vec<Goal>,
}

/// The structures of a signature, itself first, each with its path from the signature.
pub fn tables<'m, 'a>(signature: &'m Module<'a>) -> Vec<(String, &'m Table<'a>)> {
    let mut found: Vec<(String, &Table)> = Vec::new();
    let mut pending: Vec<(String, &Module)> = vec![(String::new(), signature)];
    while let Some((path, module)) = pending.pop() {
        let ModuleKind::Structure(table) = &module.kind else { continue };
        for member in table.members.iter().rev().filter(|member| !member.borrowed) {
            if let Entry::Module(inner) = &member.entry {
                pending.push((format!("{path}{}.", member.key.1), inner));
            }
        }
        found.push((path, table));
    }
    found
}

impl<'a> Checker<'a> {
    /// Adds a law to the signature at hand.
    pub(super) fn state_law(&mut self, name: &'a ast::Name, claim: Claim<'a>) {
        self.laws.any = true;
        self.table.laws.push(Law { name, claim, source: self.context.module_type.clone() });
    }

    /// Notes that a signature's member stands for `found`.
    pub(super) fn link(&mut self, declared: &Entry<'a>, found: Option<&Entry<'a>>, span: Span) {
        match (declared, found) {
            _ if !self.laws.any => {}
            (Entry::Value(declared), found) => {
                let meaning: Meaning = match found {
                    Some(Entry::Value(found)) if found.ident == declared.ident => return,
                    Some(Entry::Value(found)) => Ok((declared.args.clone(), found.clone())),
                    Some(Entry::Unsupported(what)) => Err(what.clone()),
                    _ => Err(Rc::new(Unsupported {
                        construct: "a law of a value that its signature shadows".to_owned(),
                        span,
                    })),
                };
                self.laws.meanings.insert(declared.ident, meaning);
            }
            (Entry::Exception(declared), Some(Entry::Exception(found))) => {
                declared.id.set(found.id.get())
            }
            (Entry::Module(_), Some(Entry::Module(_))) => {}
            (Entry::Module(declared), found) => {
                let ModuleKind::Structure(table) = &declared.kind else { return };
                for member in table.members.iter().filter(|member| !member.borrowed) {
                    deeper(|| self.link(&member.entry, found, span));
                }
            }
            _ => {}
        }
    }

    /// The definition that a use of `ident` at `args` leads to.
    pub(super) fn follow(&mut self, mut ident: Ident, mut args: Vec<Ty>) -> (Ident, Vec<Ty>) {
        while let Some(meaning) = self.laws.meanings.get(&ident) {
            match meaning {
                Ok((params, found)) => {
                    args = Copier::replacing(params, &args).copy_all(&mut self.types, &found.args);
                    ident = found.ident;
                }
                Err(what) => {
                    self.laws.missing = Some(what.clone());
                    break;
                }
            }
        }
        (ident, args)
    }

    /// What a law says of the values that its signature now stands for.
    pub(super) fn instance_of(&mut self, law: &'a ast::Goal, env: &Env<'a>) -> Checked<Statement> {
        let context: Context = Context { first_pass: false, spec: true, ..self.context.clone() };
        self.laws.missing = None;
        let statement: Statement = self.in_context(context, |this| {
            this.within(env.clone(), |this| this.typed_statement(law, Vec::new()))
        })?;
        self.laws.missing.take().map_or(Ok(statement), |what| Err(Failure::Unsupported(what)))
    }

    /// Lets the goals of a functor's body use the laws of its opaque parameter. One that is not
    /// modelled is listed too, as an argument must still keep it.
    pub(super) fn assume_laws(&mut self, parameter: &Module<'a>) -> Checked<()> {
        if !self.laws.any || self.context.discarded || self.context.local {
            return Ok(());
        }
        let mut assumed: Vec<usize> = self.context.assumed.to_vec();
        let own: &str = parameter.origin.path.split('.').rev().nth(1).unwrap_or_default();
        for (path, table) in tables(parameter) {
            for Law { name, claim, .. } in &table.laws {
                let statement: Result<Statement, Unsupported> = match claim {
                    Claim::Purity(value) => {
                        let ident: Ident = self.follow(value.ident, value.args.clone()).0;
                        self.info(ident).pure = true;
                        continue;
                    }
                    Claim::Equation(law, env) => match self.instance_of(law, env) {
                        Err(Failure::Unsupported(what)) => Err((*what).clone()),
                        checked => Ok(checked?),
                    },
                };
                let (full, span): (String, Span) =
                    (format!("{own}.{path}{}", name.text), name.span);
                let law: Goal = Goal { name: full, name_span: span, block_span: span, statement };
                self.emitted.push(Item::new(ItemKind::Law(Box::new(law)), span, true));
                assumed.push(self.laws.count);
                self.laws.count += 1;
            }
        }
        self.context.assumed = assumed.into();
        Ok(())
    }

    /// Gives `new`, which `with module` puts in the place of `old`, the laws of `old`.
    pub(super) fn inherit_laws(&mut self, old: &Module<'a>, new: &mut Rc<Module<'a>>) {
        let (ModuleKind::Structure(from), ModuleKind::Structure(to)) =
            (&old.kind, &mut Rc::make_mut(new).kind)
        else {
            return;
        };
        to.laws.extend(from.laws.iter().map(|law| Law { source: None, ..law.clone() }));
        for member in from.members.iter().filter(|member| !member.borrowed) {
            let position: Option<usize> = to.positions(member.key).next();
            if let (Entry::Module(old), Some(Entry::Module(new))) =
                (&member.entry, position.map(|at| &mut to.members[at].entry))
            {
                deeper(|| self.inherit_laws(old, new));
            }
        }
    }
}
