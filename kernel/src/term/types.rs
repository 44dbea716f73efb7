//! Types as terms, and what the rules need to know about them.

use camlaw_ir::{Data, DataId, Shape, Type, TypeVar, deeper};

use super::{Head, Label, Place, Sort, Term, Terms};

/// What a value of some type may contain, through cells too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Features {
    /// A function, or something of an open or abstract type, which may be one.
    pub functions: bool,
    /// A function, as the type itself shows.
    pub arrows: bool,
    /// Something of an abstract type that counts as pure, though it may be a function.
    pub opaque: bool,
    pub cells: bool,
    pub floats: bool,
    pub variables: bool,
}

impl Features {
    /// Whether two different values may be related by `===`.
    pub fn holds_code(self) -> bool {
        self.functions || self.opaque
    }

    /// Whether OCaml's `=` on this type is identity.
    pub fn is_flat(self) -> bool {
        self == Features::default()
    }
}

impl<'a> Term<'a> {
    /// What a cell of this type holds.
    pub fn contents(self) -> Option<Term<'a>> {
        match self.view() {
            (Head::Sort(Sort::Cell(_)), &[contents]) => Some(contents),
            _ => None,
        }
    }

    /// The parameter and the result of a function of this type.
    pub fn arrow(self) -> Option<(Term<'a>, Term<'a>)> {
        match self.view() {
            (Head::Sort(Sort::Arrow), &[from, to]) => Some((from, to)),
            _ => None,
        }
    }

    pub fn is_integer_type(self) -> bool {
        self.is(Sort::Int) || self.is(Sort::Integer)
    }
}

impl<'a> Terms<'a> {
    pub fn sort(&self, sort: Sort, args: &[Term<'a>]) -> Term<'a> {
        self.make(Head::Sort(sort), args)
    }

    pub fn base(&self, sort: Sort) -> Term<'a> {
        self.sort(sort, &[])
    }

    pub(super) fn is_well_formed(&self, sort: Sort, args: &[Term<'a>]) -> bool {
        let arity: Option<usize> = match sort {
            Sort::Arrow => Some(2),
            Sort::Tuple => Some(args.len().max(2)),
            Sort::Cell(_) | Sort::Array | Sort::Table | Sort::Comp => Some(1),
            Sort::Data(id) => self.program.data.get(id.index()).map(|data| data.params.len()),
            _ => Some(0),
        };
        arity == Some(args.len()) && args.iter().all(|arg| arg.is_type() && !arg.is(Sort::Comp))
    }

    /// An IR type as a term. The last entry of `scope` for a variable gives its value.
    pub fn import_type(&self, ty: &Type, scope: &[(TypeVar, Term<'a>)]) -> Term<'a> {
        let all = |sort: Sort, parts: &mut dyn Iterator<Item = &Type>| {
            let parts: Vec<Term> =
                parts.map(|part| deeper(|| self.import_type(part, scope))).collect();
            self.sort(sort, &parts)
        };
        match ty {
            Type::Int => self.base(Sort::Int),
            Type::Char => self.base(Sort::Char),
            Type::Float => self.base(Sort::Float),
            Type::Int32 => self.base(Sort::Int32),
            Type::Int64 => self.base(Sort::Int64),
            Type::String => self.base(Sort::String),
            Type::Bytes => self.base(Sort::Bytes),
            Type::Exn => self.base(Sort::Exn),
            Type::Tagged => self.base(Sort::Tagged),
            Type::Token => self.sort(Sort::Cell(Place::Token), &[self.base(Sort::UNIT)]),
            Type::Var(var) => match scope.iter().rfind(|(known, _)| known == var) {
                Some((_, value)) => *value,
                None => self.base(Sort::Var(*var)),
            },
            Type::Arrow(from, to) => all(Sort::Arrow, &mut [&**from, &**to].into_iter()),
            Type::Tuple(parts) => all(Sort::Tuple, &mut parts.iter()),
            Type::Cell(region, contents) => {
                all(Sort::Cell(Place::Region(*region)), &mut [&**contents].into_iter())
            }
            Type::Array(element) => all(Sort::Array, &mut [&**element].into_iter()),
            Type::Data(id, args) => all(Sort::Data(*id), &mut args.iter()),
        }
    }

    /// How many constructors a closed type has.
    pub fn constructor_count(&self, ty: Term<'a>) -> Option<u32> {
        match ty.head() {
            Head::Sort(Sort::Tuple | Sort::Array) => Some(1),
            Head::Sort(Sort::Data(id)) => match &self.program[id].shape {
                Shape::Variant(constructors) => Some(constructors.len() as u32),
                Shape::Record(_) | Shape::InlineRecord(_) => Some(1),
                Shape::Abstract => None,
            },
            _ => None,
        }
    }

    /// The types of a constructor's fields, if `ty` has that constructor.
    pub fn fields(&self, ty: Term<'a>, label: Label) -> Option<&'a [Term<'a>]> {
        if let Some(known) = self.fields.borrow().get(&(ty, label)) {
            return *known;
        }
        let fields: Option<&[Term]> =
            self.declared_fields(ty, label).map(|types| &*self.arena.0.alloc_slice_copy(&types));
        self.fields.borrow_mut().insert((ty, label), fields);
        fields
    }

    /// A field that is polymorphic, or whose type the constructor does not tell, is packed.
    fn declared_fields(&self, ty: Term<'a>, label: Label) -> Option<Vec<Term<'a>>> {
        let packed = || self.base(Sort::Packed);
        let Head::Sort(sort) = ty.head() else { return None };
        match (sort, label) {
            (Sort::Tuple, Label::ONLY) => Some(ty.args().to_vec()),
            (Sort::Array, Label::ONLY) => {
                let table: Term = self.sort(Sort::Table, ty.args());
                Some(vec![self.base(Sort::Int), self.sort(Sort::Cell(Place::Array), &[table])])
            }
            (Sort::Tagged, Label::Tag { payload, .. }) => {
                Some(payload.then(packed).into_iter().collect())
            }
            (Sort::Exn, Label::Exception(id)) => {
                let declared: &camlaw_ir::Exception = self.program.exceptions.get(id.index())?;
                let token: Option<&Type> = declared.local.then_some(&Type::Token);
                let types =
                    token.into_iter().chain(&declared.args).map(|ty| self.import_type(ty, &[]));
                Some(
                    types
                        .map(|ty| if self.features(ty).variables { packed() } else { ty })
                        .collect(),
                )
            }
            (Sort::Data(id), Label::Nth(n)) => {
                let data: &Data = &self.program[id];
                let scope: Vec<(TypeVar, Term)> =
                    data.params.iter().copied().zip(ty.args().iter().copied()).collect();
                let import = |ty: &Type| self.import_type(ty, &scope);
                match &data.shape {
                    Shape::Variant(all) => {
                        Some(all.get(n as usize)?.args.iter().map(import).collect())
                    }
                    Shape::Record(all) | Shape::InlineRecord(all) if n == 0 => {
                        Some(
                            all.iter()
                                .map(|it| {
                                    if it.type_params.is_empty() {
                                        import(&it.ty)
                                    } else {
                                        packed()
                                    }
                                })
                                .collect(),
                        )
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// The field types of each constructor of a declaration, over its own parameters.
    pub(crate) fn generic_fields(&self, id: DataId) -> (Term<'a>, Vec<&'a [Term<'a>]>) {
        let params: Vec<Term> =
            self.program[id].params.iter().map(|v| self.base(Sort::Var(*v))).collect();
        let ty: Term = self.sort(Sort::Data(id), &params);
        let count: u32 = self.constructor_count(ty).unwrap_or(0);
        (ty, (0..count).filter_map(|n| self.fields(ty, Label::Nth(n))).collect())
    }

    pub fn features(&self, ty: Term<'a>) -> Features {
        if let Some(known) = self.features.borrow().get(&ty) {
            return *known;
        }
        let mut found: Features = Features::default();
        let mut declarations: Vec<DataId> = Vec::new();
        let mut pending: Vec<Term> = vec![ty];
        // The variables met after the first round are the parameters of declarations.
        let mut outermost: bool = true;
        while let Some(next) = pending.pop() {
            next.any(None, |part| {
                match part.head() {
                    Head::Sort(Sort::Arrow) => (found.functions, found.arrows) = (true, true),
                    Head::Sort(Sort::Exn | Sort::Tagged | Sort::Packed) => found.functions = true,
                    Head::Sort(Sort::Cell(_) | Sort::Array | Sort::Bytes) => found.cells = true,
                    Head::Sort(Sort::Float) => found.floats = true,
                    Head::Sort(Sort::Var(_)) => found.variables |= outermost,
                    Head::Sort(Sort::Data(id)) if !declarations.contains(&id) => {
                        declarations.push(id);
                        let Data { shape, pure, .. } = &self.program[id];
                        found.functions |= *shape == Shape::Abstract && !pure;
                        found.opaque |= *shape == Shape::Abstract && *pure;
                        pending.extend(self.generic_fields(id).1.concat());
                    }
                    _ => {}
                }
                false
            });
            outermost = false;
        }
        self.features.borrow_mut().insert(ty, found);
        found
    }

    /// Whether the constructors build a finite value. [`Head::Blank`] gives every type a value, so
    /// the constructors of any other type do not cover it.
    pub(crate) fn has_finite_value(&self, ty: Term<'a>, entered: &mut Vec<DataId>) -> bool {
        match ty.head() {
            Head::Sort(Sort::Tuple) => {
                ty.args().iter().all(|part| deeper(|| self.has_finite_value(*part, entered)))
            }
            Head::Sort(Sort::Data(id)) if entered.contains(&id) => false,
            Head::Sort(Sort::Data(id)) => self.constructor_count(ty).is_none_or(|count| {
                entered.push(id);
                let mut constructors: Vec<&[Term]> =
                    (0..count).filter_map(|n| self.fields(ty, Label::Nth(n))).collect();
                constructors.sort_by_key(|fields| fields.len());
                let found: bool = constructors.iter().any(|fields| {
                    fields.iter().all(|field| deeper(|| self.has_finite_value(*field, entered)))
                });
                entered.pop();
                found
            }),
            _ => true,
        }
    }

    /// Whether two types can be made equal. Each abstract type may stand for any type. When no
    /// such guess was needed, `bindings` ends as a most general unifier.
    pub fn unify(
        &self,
        a: Term<'a>,
        b: Term<'a>,
        bindings: &mut Vec<(Term<'a>, Term<'a>)>,
    ) -> bool {
        let (a, b) = (self.substitute(a, bindings), self.substitute(b, bindings));
        let is_abstract = |ty: Term| matches!(ty.head(), Head::Sort(Sort::Data(id)) if self.program[id].shape == Shape::Abstract);
        match (a.head(), b.head()) {
            _ if a == b || is_abstract(a) || is_abstract(b) => true,
            (Head::Sort(Sort::Var(_)), _) if b.any(None, is_abstract) => true,
            (Head::Sort(Sort::Var(_)), _) if b.mentions(a) => false,
            (Head::Sort(Sort::Var(_)), _) => {
                bindings
                    .iter_mut()
                    .for_each(|(_, value)| *value = self.substitute(*value, &[(a, b)]));
                bindings.push((a, b));
                true
            }
            (_, Head::Sort(Sort::Var(_))) => self.unify(b, a, bindings),
            (first, second) => {
                first == second
                    && a.args().len() == b.args().len()
                    && a.args()
                        .iter()
                        .zip(b.args())
                        .all(|(a, b)| deeper(|| self.unify(*a, *b, bindings)))
            }
        }
    }
}
