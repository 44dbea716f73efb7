//! The typing rule of each form.

use camlaw_ir::{Global, Prim, Signature, TypeVar};
use camlaw_typedstore::laws::Op;

use super::{Features, Head, Label, Sort, Term, Terms};

impl<'a> Terms<'a> {
    /// The type of a term from those of its arguments, and from `stated` where they leave it open.
    pub(super) fn infer(
        &self,
        head: Head,
        stated: Term<'a>,
        args: &[Term<'a>],
    ) -> Option<Term<'a>> {
        let comp = |result: Term<'a>| self.sort(Sort::Comp, &[result]);
        let given = |sort: Sort| stated.is(sort).then_some(stated);
        let of_value: Option<Term> = (!stated.is(Sort::Comp)).then_some(stated);
        let is_int = |term: Term| term.ty().is(Sort::Int);
        let bool = || self.base(Sort::BOOL);
        match (head, args) {
            (Head::Global(id), _) => {
                let global: &Global = self.program.globals.get(id.index())?;
                let scope: Vec<(TypeVar, Term)> =
                    global.type_params.iter().copied().zip(args.iter().copied()).collect();
                let formed: bool = args.iter().all(|arg| arg.is_type() && !arg.is(Sort::Comp));
                (formed && args.len() == global.type_params.len())
                    .then(|| self.import_type(&global.ty, &scope))
            }
            _ if args.iter().any(|arg| arg.is_type()) => None,
            (Head::If, &[condition, yes, no]) => {
                (condition.ty().is(Sort::BOOL) && yes.ty() == no.ty()).then(|| yes.ty())
            }
            (Head::Lambda, &[body]) => {
                let result: Term =
                    body.result_type().or((body.head() == Head::Lambda).then(|| body.ty()))?;
                Some(self.sort(Sort::Arrow, &[stated.arrow()?.0, result]))
            }
            // A result under a binder could be defined in terms of itself.
            (Head::Result, &[computation]) => {
                computation.result_type().filter(|_| computation.is_closed())
            }
            (Head::Outcome, &[computation, value]) => {
                let closed: bool = computation.is_closed() && value.is_closed();
                let typed: bool = value.is_value() && computation.result_type() == Some(value.ty());
                let is_exact: bool =
                    self.is_extensional() || !self.features(value.ty()).holds_code();
                (closed && typed && is_exact).then(bool)
            }
            (Head::Await, &[value, computation]) if value.is_value() => {
                Some(self.sort(Sort::Arrow, &[value.ty(), computation.result_type()?]))
            }
            (Head::Hint, &[invariant, computation]) => {
                invariant.result_type().and(computation.result_type()).map(comp)
            }
            (Head::Bind, &[first, next, ref handler @ ..]) => {
                let (from, to) = next.ty().arrow()?;
                let handles = |it: &Term<'a>| it.ty().arrow() == Some((self.base(Sort::Exn), to));
                (first.result_type()? == from && handler.len() <= 1 && handler.iter().all(handles))
                    .then(|| comp(to))
            }
            _ if !args.iter().all(|arg| arg.is_value()) => None,

            (Head::Var(_) | Head::Bound(_) | Head::Blank, []) => of_value,
            (Head::Static(..), []) => stated.contents().map(|_| stated),
            (Head::Number(n), []) => match stated.head() {
                Head::Sort(Sort::Int) => {
                    (self.reduce(stated, n.into()) == Some(n)).then_some(stated)
                }
                Head::Sort(Sort::Char) => u8::try_from(n).ok().map(|_| stated),
                Head::Sort(Sort::Int32) => i32::try_from(n).ok().map(|_| stated),
                _ => given(Sort::Integer).or(given(Sort::Int64)).or(given(Sort::Float)),
            },
            (Head::Text, _) => {
                (args.iter().all(|arg| arg.ty().is(Sort::Char) || arg.ty().is(Sort::String)))
                    .then(|| self.base(Sort::String))
            }
            (Head::Make(label), _) => args
                .iter()
                .map(|arg| arg.ty())
                .eq(self.fields(stated, label)?.iter().copied())
                .then_some(stated),
            (Head::Is(label), &[value]) => self.fields(value.ty(), label).map(|_| bool()),
            (Head::Field(label, n), &[value]) => {
                self.fields(value.ty(), label)?.get(n as usize).copied()
            }
            (Head::Fix(n), _) => self.recursive_types(args)?.get(n as usize).copied(),
            (Head::Equal, &[a, b]) => {
                let cells: bool = a.ty().contents().is_some() && b.ty().contents().is_some();
                // Under a binder, a test on functions would let code tell equivalent ones apart.
                let is_data =
                    |it: Features| !(it.holds_code() || it.variables && self.is_extensional());
                let allowed = || (a.is_closed() && b.is_closed()) || is_data(self.features(a.ty()));
                (cells || (a.ty() == b.ty() && allowed())).then(bool)
            }
            (Head::AtMost, &[a, b]) => (a.ty() == b.ty() && a.ty().is_integer_type()).then(bool),
            (Head::Precedes, &[a, b]) => {
                (a.ty() == b.ty() && self.features(a.ty()).is_flat()).then(bool)
            }
            (Head::Sum | Head::Product, &[first, ..]) => {
                let uniform: bool =
                    first.ty().is_integer_type() && args.iter().all(|arg| arg.ty() == first.ty());
                (uniform && (head == Head::Product || args.len() % 2 == 1)).then(|| first.ty())
            }
            (Head::Prim(prim), _) => self.prim_type(prim, args),
            (Head::Exact, &[n]) if is_int(n) => Some(self.base(Sort::Integer)),
            (Head::Size | Head::Spine, [_]) => Some(self.base(Sort::Integer)),
            (Head::Extent, &[n]) if is_int(n) => Some(n.ty()),
            (Head::Filled, &[n, value]) if is_int(n) => Some(self.sort(Sort::Table, &[value.ty()])),
            (Head::Select, &[table, index]) => element(table.ty(), index),
            (Head::Update, &[table, index, value]) => {
                (element(table.ty(), index)? == value.ty()).then(|| table.ty())
            }
            (Head::Pack, [_]) => Some(self.base(Sort::Packed)),
            (Head::Unpack, &[packed]) if packed.ty().is(Sort::Packed) => of_value,

            (Head::Return, &[value]) => Some(comp(value.ty())),
            (Head::Raise, &[exception]) if exception.ty().is(Sort::Exn) => given(Sort::Comp),
            (Head::Apply, &[function, _, ..]) => {
                let apply = |ty: Term<'a>, arg: &Term<'a>| {
                    ty.arrow().filter(|it| it.0 == arg.ty()).map(|it| it.1)
                };
                args[1..].iter().try_fold(function.ty(), apply).map(comp)
            }
            (Head::Op(op), _) => self.op_result(op, stated, args).map(comp),
            (Head::Effect(_), _) => given(Sort::Comp),
            (Head::Mix, &[_, first, ..]) => {
                let is_weighted = |pair: &[Term<'a>]| matches!(pair, [weight, value] if weight.ty().is(Sort::Integer) && weight.number().is_some_and(|n| n > 0) && value.ty() == first.ty());
                args.chunks(2).all(is_weighted).then(|| comp(first.ty()))
            }
            (Head::Observe, _) => Some(comp(self.base(Sort::UNIT))),
            _ => None,
        }
    }

    fn op_result(&self, op: Op, stated: Term<'a>, args: &[Term<'a>]) -> Option<Term<'a>> {
        let unit = || self.base(Sort::UNIT);
        match (op, args) {
            (Op::New, &[value]) => {
                stated.args().first().copied().filter(|cell| cell.contents() == Some(value.ty()))
            }
            (Op::Get, &[cell]) => cell.ty().contents(),
            (Op::Put, &[cell, value]) => (cell.ty().contents()? == value.ty()).then(unit),
            (Op::Check, &[cell]) => cell.ty().contents().map(|_| unit()),
            (Op::ArrayGet, &[cell, index]) => element(cell.ty().contents()?, index),
            (Op::ArrayPut, &[cell, index, value]) => {
                (element(cell.ty().contents()?, index)? == value.ty()).then(unit)
            }
            (Op::Print, &[text]) => text.ty().is(Sort::String).then(unit),
            (Op::Same, &[a, b]) => {
                a.ty().contents().and(b.ty().contents()).map(|_| self.base(Sort::BOOL))
            }
            (Op::False, []) => Some(self.base(Sort::BOOL)),
            _ => None,
        }
    }

    fn prim_type(&self, prim: Prim, args: &[Term<'a>]) -> Option<Term<'a>> {
        match (prim, args) {
            (Prim::ArrayLength, &[array]) => {
                array.ty().is(Sort::Array).then(|| self.base(Sort::Int))
            }
            (
                Prim::Add | Prim::Mul | Prim::BitAnd | Prim::BitOr | Prim::BitXor,
                &[first, _, ..],
            ) => {
                let is_ring: bool =
                    matches!(prim, Prim::Add | Prim::Mul) && first.ty().is(Sort::Integer);
                let uniform: bool = args.iter().all(|arg| arg.ty() == first.ty());
                (uniform && (is_ring || first.ty().is(Sort::Int))).then(|| first.ty())
            }
            _ => {
                let Signature { args: wanted, result } = prim.signature();
                let fits: bool = args
                    .iter()
                    .map(|arg| arg.ty())
                    .eq(wanted.iter().map(|ty| self.import_type(ty, &[])));
                fits.then(|| self.import_type(&result, &[]))
            }
        }
    }

    /// The type of each function of a recursive group.
    fn recursive_types(&self, group: &[Term<'a>]) -> Option<Vec<Term<'a>>> {
        let mut agreed: Option<Vec<Term>> = None;
        for (position, member) in group.iter().enumerate() {
            let mut function: Term = *member;
            let mut params: Vec<Term> = Vec::new();
            for _ in group {
                let (Head::Lambda, &[body]) = function.view() else { return None };
                params.push(function.ty().arrow()?.0);
                function = body;
            }
            let fits: bool = function.head() == Head::Lambda && params[position] == function.ty();
            if !fits || *agreed.get_or_insert_with(|| params.clone()) != params {
                return None;
            }
        }
        agreed
    }

    /// A tuple, or the one value, or `()`.
    pub fn tuple(&self, parts: &[Term<'a>]) -> Term<'a> {
        let ty: Term = match parts {
            [] => self.base(Sort::UNIT),
            [only] => return *only,
            _ => self.sort(Sort::Tuple, &parts.iter().map(|part| part.ty()).collect::<Vec<Term>>()),
        };
        self.typed(Head::Make(Label::ONLY), ty, parts)
    }
}

fn element<'a>(table: Term<'a>, index: Term<'a>) -> Option<Term<'a>> {
    table.args().first().copied().filter(|_| table.is(Sort::Table) && index.ty().is(Sort::Int))
}
