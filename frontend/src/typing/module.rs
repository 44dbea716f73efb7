//! Module expressions. A functor's body is checked once on an opaque parameter, and again at each
//! application, which thus gets definitions of its own and leaves no functor for lowering.

use std::rc::Rc;

use camlaw_ir::{Span, Unsupported, deeper};

use super::Checker;
use super::ascription::Ascribed;
use super::context::{Context, Uncertain};
use super::env::{Entry, Functor, FunctorBody, Implementation, Module, ModuleKind, Space};
use super::error::{Checked, Failure, Problem};
use super::goal::Application;
use super::law::tables;
use super::obligation::Debt;
use super::stamps::Generation;
use super::stamps::Stamp;
use super::tycon::{Origin, Shape, TyconId};
use crate::syntax::ast::{self, FunctorParam, ModuleKind as Written, ModulePath};

/// `F(X)` as it is written, if only names are in it.
fn path_text(module: &ast::Module) -> Option<String> {
    deeper(|| match &module.kind {
        Written::Path(path) => Some(dotted(path)),
        Written::Apply(functor, Some(argument)) => {
            Some(format!("{}({})", path_text(functor)?, path_text(argument)?))
        }
        _ => None,
    })
}

pub fn dotted(path: &ast::Path) -> String {
    let names = path.modules.iter().chain([&path.name]).map(|name| name.text.as_str());
    names.collect::<Vec<&str>>().join(".")
}

fn module_path_text(path: &ModulePath) -> String {
    deeper(|| match path {
        ModulePath::Name(name) => name.text.clone(),
        ModulePath::Dot(parent, name) => format!("{}.{}", module_path_text(parent), name.text),
        ModulePath::Apply(functor, argument) => {
            format!("{}({})", module_path_text(functor), module_path_text(argument))
        }
    })
}

pub fn last_name(mut path: &ModulePath) -> &ast::Name {
    loop {
        match path {
            ModulePath::Name(name) | ModulePath::Dot(_, name) => return name,
            ModulePath::Apply(_, argument) => path = argument,
        }
    }
}

pub fn name_or_blank(name: &Option<ast::Name>) -> &str {
    name.as_ref().map_or("_", |name| &name.text)
}

impl<'a> Checker<'a> {
    pub(super) fn new_module(&mut self, kind: ModuleKind<'a>) -> Rc<Module<'a>> {
        let origin: Origin = self.context.origin.clone();
        Rc::new(Module { stamp: self.types.stamps.draw(), origin, kind, declared: None })
    }

    pub(super) fn named_module(
        &mut self,
        name: &Option<ast::Name>,
        module: &'a ast::Module,
    ) -> Checked<Rc<Module<'a>>> {
        self.in_context(self.context.inside(name_or_blank(name)), |this| this.module(module))
    }

    pub(super) fn module(&mut self, module: &'a ast::Module) -> Checked<Rc<Module<'a>>> {
        self.count_copies(1, module.span)?;
        deeper(|| self.module_node(module))
    }

    fn module_node(&mut self, module: &'a ast::Module) -> Checked<Rc<Module<'a>>> {
        match &module.kind {
            Written::Path(path) => self.lookup_module(path),
            Written::Structure(items) => {
                let kind: ModuleKind = ModuleKind::Structure(self.structure(items)?);
                Ok(self.new_module(kind))
            }
            Written::Functor(param, body) => {
                let functor: Functor =
                    Functor { param, body: FunctorBody::Code(body), env: self.env.clone() };
                if self.context.first_pass {
                    self.check_functor(&functor)?;
                }
                Ok(self.new_module(ModuleKind::Functor(functor)))
            }
            Written::Apply(functor, written) => {
                // As with functions, the compiler runs the argument first.
                let inside: Context = self.context.inside("Arg");
                let argument: Option<Checked<Rc<Module>>> =
                    written.as_deref().map(|it| self.in_context(inside, |this| this.module(it)));
                let at: Span = written.as_ref().map_or(module.span, |it| it.span);
                if let (Some(Err(Failure::Unsupported(what))), true) = (&argument, self.laws.any) {
                    self.refuse_argument(functor, at, what);
                }
                let mut argument: Option<Rc<Module>> = argument.transpose()?;
                let functor: Rc<Module> = self.module(functor)?;
                // `F (struct end)` is another spelling of `F ()`.
                if matches!(
                    &functor.kind,
                    ModuleKind::Functor(Functor { param: FunctorParam::Unit, .. })
                ) && matches!(written.as_deref(), Some(ast::Module { kind: Written::Structure(items), .. }) if items.is_empty())
                {
                    argument = None;
                }
                let name: Option<String> =
                    path_text(module).filter(|_| !self.types.stamps.in_application());
                self.apply(&functor, argument, name, module.span, at)
            }
            Written::Constraint(inner, written) => {
                let signature: Rc<Module> = self.module_type(written)?;
                let actual: Checked<Rc<Module>> = self.module(inner);
                if let Err(Failure::Unsupported(what)) = &actual {
                    let owner: Rc<str> = self.context.origin.path.clone();
                    self.refuse_laws(&signature, &owner, inner.span, what);
                }
                let debt: Option<(Debt, Context)> = self.own_debt(inner.span, false);
                Ok(self.ascribe_owing(&actual?, &signature, false, inner.span, debt)?.module)
            }
            Written::Unsupported(what) => Err(what.into()),
        }
    }

    /// Checks the body on an opaque parameter, which is where its goals are stated.
    pub(super) fn check_functor(&mut self, functor: &Functor<'a>) -> Checked<()> {
        let start: usize = self.emitted.len();
        let outermost: bool = self.goals.applied.is_none();
        self.goals.applied.get_or_insert_default();
        let checked: Checked<_> = self.apply_opaque(functor);
        self.goals.applied.take_if(|_| outermost);
        self.emitted.truncate(if self.context.local { start } else { usize::MAX });
        checked.map(drop)
    }

    /// Reports the laws that a functor asks of an argument which is not modelled.
    fn refuse_argument(&mut self, functor: &'a ast::Module, span: Span, what: &Unsupported) {
        let parameter: Option<Rc<Module>> =
            self.discarding(|this| match &this.module(functor).ok()?.kind {
                ModuleKind::Functor(Functor {
                    param: FunctorParam::Named(_, written),
                    env,
                    ..
                }) => this.within(env.clone(), |this| this.module_type(written)).ok(),
                _ => None,
            });
        let owner: Rc<str> = self.context.inside("Arg").origin.path;
        parameter.inspect(|signature| self.refuse_laws(signature, &owner, span, what));
    }

    /// The module that a path in a type names.
    pub(super) fn module_path(&mut self, path: &'a ModulePath) -> Checked<Rc<Module<'a>>> {
        deeper(|| match path {
            ModulePath::Name(name) => self.module_in(None, name),
            ModulePath::Dot(parent, name) => {
                let parent: Rc<Module> = self.module_path(parent)?;
                self.module_in(Some(&parent), name)
            }
            ModulePath::Apply(functor, argument) => {
                let span: Span = last_name(argument).span;
                let (functor, argument): (Rc<Module>, Rc<Module>) =
                    (self.module_path(functor)?, self.module_path(argument)?);
                let name: String = module_path_text(path);
                let mut context: Context = self.context.clone();
                context.origin.path = format!("{name}.").into();
                self.in_context(context, |this| {
                    this.discarding(|this| {
                        this.apply(&functor, Some(argument), Some(name), span, span)
                    })
                })
            }
        })
    }

    /// `name` is that of the application, if it has one.
    fn apply(
        &mut self,
        module: &Module<'a>,
        argument: Option<Rc<Module<'a>>>,
        name: Option<String>,
        span: Span,
        argument_span: Span,
    ) -> Checked<Rc<Module<'a>>> {
        let ModuleKind::Functor(functor) = &module.kind else {
            return Err(Problem::NotAFunctor.at(span));
        };
        let application: Stamp = match &argument {
            Some(argument) => self.types.stamps.application(module.stamp, argument.stamp),
            None => self.types.stamps.draw(),
        };
        let debt: Option<(Debt, Context)> =
            argument.as_ref().and_then(|it| self.argument_debt(it, argument_span));
        let mut context: Context = Context {
            first_pass: false,
            module_type: None,
            owing_at: None,
            ..self.context.clone()
        };
        context.origin.applied =
            name.map(|name| format!("{name}.").into()).or(context.origin.applied);
        let data_before: usize = self.export.program.data.len();
        let outer: Generation = self.types.stamps.enter(Some(application));
        let result: Checked<Rc<Module>> = self.in_context(context, |this| {
            this.within(functor.env.clone(), |this| match (functor.param, argument) {
                (FunctorParam::Unit, None) => this.functor_body(functor, None, span),
                (FunctorParam::Named(name, written), argument) => {
                    let empty = || this.new_module(ModuleKind::Structure(Default::default()));
                    let argument: Rc<Module> = argument.unwrap_or_else(empty);
                    let signature: Rc<Module> = this.parameter(name, written)?;
                    // The body must see what it saw on the opaque parameter, or a name could resolve
                    // otherwise. Only afterwards are the argument's types known for what they are.
                    let Ascribed { module, sealed } =
                        this.ascribe_owing(&argument, &signature, true, span, debt)?;
                    this.bind_parameter(name, &module);
                    let result: Checked<Rc<Module>> =
                        this.functor_body(functor, Some(module), span);
                    this.reveal(&sealed, true);
                    result
                }
                (FunctorParam::Unit, Some(_)) => Err(Problem::NotAFunctor.at(span)),
            })
        });
        self.types.stamps.leave(outer);
        // The prelude's functors share their data types among all their applications.
        if let Some(applied) = self.goals.applied.as_mut().filter(|_| functor.env.unit.is_some()) {
            let declares_data: bool = self.export.program.data.len() > data_before;
            applied.push(Application { functor: module.stamp, span, declares_data });
        }
        result
    }

    fn parameter(
        &mut self,
        name: &Option<ast::Name>,
        written: &'a ast::ModuleType,
    ) -> Checked<Rc<Module<'a>>> {
        self.in_context(self.context.inside(name_or_blank(name)), |this| this.module_type(written))
    }

    fn bind_parameter(&mut self, name: &'a Option<ast::Name>, module: &Rc<Module<'a>>) {
        if let Some(name) = name {
            self.bind((Space::Module, &name.text), Entry::Module(module.clone()));
        }
    }

    pub(super) fn reveal(&mut self, sealed: &[TyconId], on: bool) {
        for tycon in sealed {
            let revealed: &mut u32 = &mut self.types[*tycon].revealed;
            *revealed = if on { *revealed + 1 } else { *revealed - 1 };
        }
    }

    fn functor_body(
        &mut self,
        functor: &Functor<'a>,
        argument: Option<Rc<Module<'a>>>,
        span: Span,
    ) -> Checked<Rc<Module<'a>>> {
        match &functor.body {
            FunctorBody::Code(body) => self.module(body),
            FunctorBody::Sealed(result, None) => {
                let signature: Rc<Module> = self.module_type(result)?;
                self.settle_purity(&signature);
                self.realise(&signature, span, &mut Uncertain::default());
                Ok(signature)
            }
            FunctorBody::Sealed(
                result,
                Some(Implementation { functor: implementation, sealed, transparent }),
            ) => {
                let signature: Rc<Module> = self.module_type(result)?;
                self.reveal(sealed, true);
                let at: Span = self.context.owing_at.unwrap_or(span);
                let debt: Option<(Debt, Context)> = self.own_debt(at, true);
                let ascribed: Checked<Ascribed> =
                    deeper(|| self.apply(implementation, argument, None, span, at)).and_then(
                        |actual| self.ascribe_owing(&actual, &signature, *transparent, span, debt),
                    );
                self.reveal(sealed, false);
                let Ascribed { module, sealed } = ascribed?;
                if *transparent {
                    self.reveal(&sealed, true);
                }
                Ok(module)
            }
        }
    }

    /// Applies a functor to a parameter of which only the signature is known. Gives the parameter
    /// and the result.
    pub(super) fn apply_opaque(
        &mut self,
        functor: &Functor<'a>,
    ) -> Checked<(Option<Rc<Module<'a>>>, Rc<Module<'a>>)> {
        let span: Span = functor.body.span();
        let context: Context = Context { spec: true, module_type: None, ..self.context.clone() };
        self.in_context(context, |this| {
            this.within(functor.env.clone(), |this| {
                let mut parameter: Option<Rc<Module>> = None;
                if let FunctorParam::Named(name, written) = functor.param {
                    let signature: Rc<Module> = this.parameter(name, written)?;
                    this.settle_purity(&signature);
                    let outer: Uncertain =
                        this.context.uncertain.as_deref().cloned().unwrap_or_default();
                    let mut uncertain: Uncertain = Uncertain { span: written.span, ..outer };
                    if this.realise(&signature, written.span, &mut uncertain) {
                        this.context.uncertain = Some(Rc::new(uncertain));
                    }
                    for member in tables(&signature).iter().flat_map(|(_, table)| &table.members) {
                        if let (Entry::Value(value), false) = (&member.entry, member.borrowed) {
                            this.info(value.ident).parameter = true;
                        }
                    }
                    this.assume_laws(&signature)?;
                    this.bind_parameter(name, &signature);
                    parameter = Some(signature);
                }
                Ok((parameter.clone(), this.functor_body(functor, parameter, span)?))
            })
        })
    }

    /// Defines the values of a signature as opaque ones. Tells whether it adds to `uncertain`, which
    /// is what the IR takes as distinct from all else though it need not be.
    fn realise(&mut self, signature: &Module<'a>, span: Span, uncertain: &mut Uncertain) -> bool {
        let ModuleKind::Structure(table) = &signature.kind else {
            uncertain.functor = true;
            return true;
        };
        let mut adds: bool = false;
        for member in table.members.iter().filter(|member| !member.borrowed) {
            match &member.entry {
                Entry::Value(value) => self.emit_opaque(value, span),
                Entry::Module(inner) => adds |= deeper(|| self.realise(inner, span, uncertain)),
                Entry::Exception(exception) => {
                    uncertain.exceptions.push(exception.clone());
                    adds = true;
                }
                Entry::Type(tycon)
                    if self.types[*tycon].manifest.is_none()
                        && !matches!(self.types[*tycon].shape, Shape::Abstract) =>
                {
                    (uncertain.data, adds) = (true, true);
                }
                _ => {}
            }
        }
        adds
    }
}
