//! Matches a module against a signature. The result has the signature's types and the module's values.

use std::cell::Cell;
use std::rc::Rc;

use camlaw_ir::{ExceptionId, Span, TypeVar, Unsupported, deeper};
use rustc_hash::FxHashMap;

use super::Checker;
use super::env::{
    Entry, Exception, Functor, FunctorBody, Implementation, Key, Member, Module, ModuleKind,
    ModuleType, Table, Value,
};
use super::error::{Checked, Failure, Problem, unsupported};
use super::schemes::Copier;
use super::stamps::Stamp;
use super::tree::{Expr, Ident, Step, Ty};
use super::tycon::{Origin, Shape, Tycon, TyconId};
use super::types::{GENERIC, Level};

/// Primitives that are special only where the compiler sees that they are `external`.
const SPECIAL_FORMS: [&str; 4] = ["%sequand", "%sequor", "%apply", "%revapply"];

pub struct Ascribed<'a> {
    pub module: Rc<Module<'a>>,
    /// The signature's types that now hide one of the module.
    pub sealed: Rc<[TyconId]>,
}

struct Matching<'a> {
    span: Span,
    /// The result is the same module, seen as a functor's parameter.
    same_module: bool,
    sealed: Rc<[TyconId]>,
    /// The types and modules that are not modelled. With one, a mismatch proves nothing.
    spoiled: Vec<(Option<TyconId>, Rc<Unsupported>)>,
    /// The result for each module of the signature, for its aliases.
    results: FxHashMap<Stamp, Rc<Module<'a>>>,
}

impl<'a> Checker<'a> {
    /// `signature` must be fresh from elaboration, as its types are tied to those of `actual`.
    pub(super) fn ascribe(
        &mut self,
        actual: &Rc<Module<'a>>,
        signature: &Module<'a>,
        same_module: bool,
        span: Span,
    ) -> Checked<Ascribed<'a>> {
        let mut matching: Matching = Matching {
            span,
            same_module,
            sealed: [].into(),
            spoiled: Vec::new(),
            results: FxHashMap::default(),
        };
        let mut sealed: Vec<TyconId> = Vec::new();
        self.tie_types(actual, signature, &mut sealed, &mut matching)?;
        matching.sealed = sealed.into();
        self.reveal(&matching.sealed, true);
        let module: Checked<Rc<Module>> = self.match_module(actual, signature, &mut matching);
        self.reveal(&matching.sealed, false);
        Ok(Ascribed { module: module?, sealed: matching.sealed })
    }

    fn required(&mut self, actual: &Module<'a>, key: Key<'a>, span: Span) -> Checked<Entry<'a>> {
        let missing = || Problem::MissingMember { space: key.0, name: key.1.to_owned() }.at(span);
        // A variant may have a constructor of the exception's name.
        self.find_within(actual, usize::MAX, key, &mut |_, it| !matches!(it, Entry::Member(..)))
            .ok_or_else(missing)
    }

    fn tie_types(
        &mut self,
        actual: &Module<'a>,
        signature: &Module<'a>,
        sealed: &mut Vec<TyconId>,
        matching: &mut Matching<'a>,
    ) -> Checked<()> {
        self.types.stamps.identify_applications(signature.stamp, actual.stamp);
        let table: &Table = match (&actual.kind, &signature.kind) {
            (ModuleKind::Structure(_), ModuleKind::Structure(table)) => table,
            (ModuleKind::Functor(_), ModuleKind::Functor(_)) => return Ok(()),
            (ModuleKind::Functor(_), _) => return Err(Problem::NotAStructure.at(matching.span)),
            _ => return Err(Problem::NotAFunctor.at(matching.span)),
        };
        for (position, member) in table.members.iter().enumerate() {
            if !matches!(member.entry, Entry::Type(_) | Entry::Module(_))
                || member.borrowed
                || !table.exports(position)
            {
                continue;
            }
            match (&member.entry, self.required(actual, member.key, matching.span)?) {
                (Entry::Module(inner), Entry::Module(found)) => {
                    deeper(|| self.tie_types(&found, inner, sealed, matching))?;
                }
                (Entry::Type(tycon), Entry::Type(found)) => {
                    let params: Vec<Ty> = self.types[*tycon].params.clone();
                    if params.len() != self.types[found].params.len() {
                        return Err(mismatch(member, matching.span));
                    }
                    if self.types[*tycon].manifest.is_none() {
                        self.types[*tycon].hidden = Some(self.types.generic_con(found, &params));
                        sealed.push(*tycon);
                    }
                    // The prelude's invariants hold of every value, top-level state included.
                    let hides_shape: bool =
                        self.types[*tycon].manifest.is_none() && !matching.same_module;
                    if hides_shape && self.env.unit.is_none() {
                        let original: TyconId = self.types.original(found);
                        self.types[original].sealed = true;
                    }
                }
                (Entry::Type(tycon), Entry::Unsupported(what)) => {
                    matching.spoiled.push((Some(*tycon), what))
                }
                (_, Entry::Unsupported(what)) => matching.spoiled.push((None, what)),
                _ => {}
            }
        }
        Ok(())
    }

    fn match_module(
        &mut self,
        actual: &Rc<Module<'a>>,
        signature: &Module<'a>,
        matching: &mut Matching<'a>,
    ) -> Checked<Rc<Module<'a>>> {
        let kind: ModuleKind = match &signature.kind {
            ModuleKind::Structure(table) => {
                let mut matched: Table = table.emptied();
                for (position, member) in table.members.iter().enumerate() {
                    if !table.exports(position) && !matches!(member.entry, Entry::Member(..)) {
                        self.link(&member.entry, None, matching.span);
                        continue;
                    }
                    let entry: Entry = match (
                        self.match_member(actual, member, matching),
                        matching.spoiled.first(),
                    ) {
                        (Err(Failure::Unsupported(what)), _) => Entry::Unsupported(what),
                        (Err(_), Some((_, what))) => Entry::Unsupported(what.clone()),
                        (entry, _) => entry?,
                    };
                    if let (Entry::Type(tycon), Entry::Unsupported(what)) = (&member.entry, &entry)
                    {
                        matching.spoiled.push((Some(*tycon), what.clone()));
                    }
                    if !member.borrowed {
                        self.link(&member.entry, Some(&entry), matching.span);
                    }
                    matched.push(member.with(entry));
                }
                ModuleKind::Structure(matched)
            }
            ModuleKind::Functor(functor) => {
                let FunctorBody::Sealed(result, _) = functor.body else {
                    return Ok(actual.clone());
                };
                let body: FunctorBody = FunctorBody::Sealed(
                    result,
                    Some(Implementation {
                        functor: actual.clone(),
                        sealed: matching.sealed.clone(),
                        transparent: matching.same_module,
                    }),
                );
                let sealed: Functor = Functor { body, ..functor.clone() };
                if self.context.first_pass {
                    self.discarding(|this| this.apply_opaque(&sealed))?;
                }
                ModuleKind::Functor(sealed)
            }
        };
        let stamp: Stamp = if matching.same_module { actual.stamp } else { signature.stamp };
        let (origin, declared): (Origin, Option<Rc<ModuleType>>) =
            (signature.origin.clone(), signature.declared.clone());
        let module: Rc<Module> = Rc::new(Module { stamp, origin, kind, declared });
        matching.results.insert(signature.stamp, module.clone());
        Ok(module)
    }

    fn match_member(
        &mut self,
        actual: &Module<'a>,
        member: &Member<'a>,
        matching: &mut Matching<'a>,
    ) -> Checked<Entry<'a>> {
        let span: Span = matching.span;
        let found: Entry = match &member.entry {
            Entry::Unsupported(_) => return Ok(member.entry.clone()),
            Entry::Member(owner, _) => {
                let spoiled: Option<&(Option<TyconId>, Rc<Unsupported>)> =
                    matching.spoiled.iter().find(|(tycon, _)| *tycon == Some(*owner));
                return Ok(
                    spoiled.map_or(member.entry.clone(), |it| Entry::Unsupported(it.1.clone()))
                );
            }
            Entry::Value(_) if self.is_addition(member.key, &member.entry) => {
                let missing =
                    || unsupported(format!("`{}`, which this module lacks", member.key.1), span);
                self.member(actual, member.key).ok_or_else(missing)?
            }
            _ => self.required(actual, member.key, span)?,
        };
        let agrees: bool = match (&member.entry, found) {
            (_, Entry::Unsupported(what)) => return Err(Failure::Unsupported(what)),
            (Entry::Value(declared), Entry::Value(found)) => {
                return self
                    .match_value(member, declared, found, span)
                    .map(|it| Entry::Value(Rc::new(it)));
            }
            (Entry::Module(declared), Entry::Module(found)) if member.borrowed => {
                match matching.results.get(&declared.stamp) {
                    Some(result) => return Ok(Entry::Module(result.clone())),
                    None if declared.stamp == found.stamp => return Ok(Entry::Module(found)),
                    None => false,
                }
            }
            (Entry::Module(declared), Entry::Module(found)) => {
                return deeper(|| self.match_module(&found, declared, matching)).map(Entry::Module);
            }
            (Entry::Exception(declared), Entry::Exception(found)) => {
                if self.nested(|this| {
                    this.same_args(&mut Copier::rigid(), &declared.args, &found.args)
                }) {
                    let (name, args): (String, Vec<Ty>) =
                        (found.name.clone(), declared.args.clone());
                    let id: Cell<Option<ExceptionId>> = Cell::new(Some(self.exception_id(&found)));
                    return Ok(Entry::Exception(Rc::new(Exception {
                        name,
                        args,
                        id,
                        token: found.token,
                    })));
                }
                false
            }
            (Entry::Type(declared), Entry::Type(found)) => self.match_type(*declared, found),
            (Entry::ModuleType(declared), Entry::ModuleType(found)) if self.context.first_pass => {
                self.includes(declared, &found, span)?;
                self.includes(&found, declared, span)?;
                true
            }
            (Entry::ModuleType(_), Entry::ModuleType(_)) => true,
            _ => false,
        };
        if agrees { Ok(member.entry.clone()) } else { Err(mismatch(member, span)) }
    }

    fn includes(
        &mut self,
        one: &ModuleType<'a>,
        other: &ModuleType<'a>,
        span: Span,
    ) -> Checked<()> {
        self.discarding(|this| {
            let [actual, signature]: [Checked<Rc<Module>>; 2] = [one, other]
                .map(|it| this.within(it.env.clone(), |this| this.module_type(it.definition)));
            this.ascribe(&actual?, &*signature?, false, span).map(|_| ())
        })
    }

    fn match_type(&mut self, declared: TyconId, found: TyconId) -> bool {
        let Tycon { params, manifest, private_manifest, shape, variance, .. } =
            self.types[declared].clone();
        let actual: Ty = self.types.generic_con(found, &params);
        let same = |this: &mut Self, one: Ty, other: Ty| {
            this.nested(|this| this.same_type(&mut Copier::rigid(), one, other))
        };
        let equation: bool = match (manifest, private_manifest) {
            (Some(body), _) => same(self, body, actual),
            (_, Some(body)) => self.nested(|this| {
                let mut copier: Copier = Copier::rigid();
                let [sub, sup]: [Ty; 2] = [actual, body].map(|ty| copier.copy(&mut this.types, ty));
                this.types.subtype(sub, sup).is_ok()
            }),
            _ => true,
        };
        let is_abstract: bool = manifest.is_none() && matches!(shape, Shape::Abstract);
        let mut variances = variance.iter().zip(&self.types[found].variance);
        equation
            && (!is_abstract
                || self.env.unit.is_none()
                || variances.all(|(it, found)| it.allows(*found)))
            && self.same_shape(declared, found)
    }

    fn match_value(
        &mut self,
        member: &Member<'a>,
        declared: &Value,
        mut found: Rc<Value>,
        span: Span,
    ) -> Checked<Value> {
        let defined_at: Span = self.info(found.ident).span;
        let span: Span = if defined_at.file == span.file { defined_at } else { span };
        if declared.primitives.is_empty() {
            if found.primitives.first().is_some_and(|it| SPECIAL_FORMS.contains(&it.as_str())) {
                found = self.as_plain_value(member.key.1, &found, span);
            }
        } else if declared.primitives != found.primitives {
            return Err(mismatch(member, span));
        }
        let mut rigid: Copier = Copier::rigid_and_thorough();
        let mut copier: Copier = Copier::default();
        let (agrees, args): (bool, Vec<Ty>) = self.nested(|this| {
            let wanted: Ty = rigid.copy(&mut this.types, declared.scheme);
            let given: Ty = copier.copy(&mut this.types, found.scheme);
            (this.types.unify(given, wanted).is_ok(), copier.copy_all(&mut this.types, &found.args))
        });
        if !agrees {
            let name: String = member.key.1.to_owned();
            let (found, expected): (String, String) =
                (self.show(found.scheme), self.show(declared.scheme));
            return Err(Problem::ValueMismatch { name, found, expected }.at(span));
        }
        let level: Level = std::mem::replace(&mut self.types.level, GENERIC);
        let args: Vec<Ty> = rigid.inverse().copy_all(&mut self.types, &args);
        self.types.level = level;
        let primitives: Vec<String> = declared.primitives.clone();
        Ok(Value {
            scheme: declared.scheme,
            ident: found.ident,
            args,
            recursive: false,
            primitives,
        })
    }

    /// Binds a primitive to a name, so that it is called as any function is.
    fn as_plain_value(&mut self, name: &str, primitive: &Rc<Value>, span: Span) -> Rc<Value> {
        let expr: Expr = self.nested(|this| this.use_value(primitive, span));
        let (scheme, args): (Ty, Vec<Ty>) = (expr.ty, self.types.generalisable(&[expr.ty]));
        self.types.generalise(scheme);
        let ident: Ident = self.new_ident(&self.qualified(name), span, scheme);
        let type_params: Vec<TypeVar> = self.type_params(&args);
        let step: Step = self.plain_let(ident, type_params, expr);
        self.emit(step, span);
        Rc::new(Value { scheme, ident, args, recursive: false, primitives: Vec::new() })
    }
}

fn mismatch(member: &Member, span: Span) -> Failure {
    Problem::MemberMismatch { space: member.key.0, name: member.key.1.to_owned() }.at(span)
}
