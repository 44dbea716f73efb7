//! Substitution. Only closed terms are ever put under a binder, so nothing can be captured.

use camlaw_ir::{VarId, deeper};
use rustc_hash::FxHashMap;

use super::{Head, Sort, Term, Terms};

/// Rebuilds terms from the top down. `rule` gets each part with the number of binders above it,
/// and either gives its replacement or leaves it to be taken apart.
pub struct Rewriter<'t, 'a, F> {
    terms: &'t Terms<'a>,
    rule: F,
    /// Whether the rule also applies to the type of each term.
    types_too: bool,
    done: FxHashMap<(Term<'a>, u32), Term<'a>>,
}

impl<'a, F: FnMut(Term<'a>, u32) -> Option<Term<'a>>> Rewriter<'_, 'a, F> {
    pub fn apply(&mut self, term: Term<'a>) -> Term<'a> {
        self.under(term, 0)
    }

    fn under(&mut self, term: Term<'a>, depth: u32) -> Term<'a> {
        if let Some(replacement) = (self.rule)(term, depth) {
            return replacement;
        }
        let key: (Term, u32) = (term, if term.is_type() { 0 } else { depth });
        if let Some(known) = self.done.get(&key) {
            return *known;
        }
        let result: Term = deeper(|| self.descend(term, depth));
        self.done.insert(key, result);
        result
    }

    fn descend(&mut self, term: Term<'a>, depth: u32) -> Term<'a> {
        if let (Head::If, &[condition, yes, no]) = term.view()
            && let Some(truth) = self.under(condition, depth).truth()
        {
            return self.under(if truth { yes } else { no }, depth);
        }
        let inner: u32 = depth + u32::from(term.head() == Head::Lambda);
        let args: Vec<Term> = term.args().iter().map(|arg| self.under(*arg, inner)).collect();
        let ty: Term =
            if self.types_too && !term.is_type() { self.under(term.ty(), 0) } else { term.ty() };
        if args == term.args() && ty == term.ty() {
            return term;
        }
        self.terms.build(term.head(), ty, &args, term.name())
    }
}

impl<'a> Terms<'a> {
    pub fn rewriter<F>(&self, types_too: bool, rule: F) -> Rewriter<'_, 'a, F>
    where
        F: FnMut(Term<'a>, u32) -> Option<Term<'a>>,
    {
        Rewriter { terms: self, rule, types_too, done: FxHashMap::default() }
    }

    /// Replaces the first of each pair by the second, all at once. The pairs are closed values or types.
    pub fn substitution<'t>(
        &'t self,
        pairs: &'t [(Term<'a>, Term<'a>)],
    ) -> Rewriter<'t, 'a, impl FnMut(Term<'a>, u32) -> Option<Term<'a>> + 't> {
        let oldest: Option<Term> = pairs.iter().map(|pair| pair.0).min();
        self.rewriter(pairs.iter().any(|pair| pair.0.is_type()), move |term, _| {
            if oldest.is_none_or(|oldest| term < oldest) {
                return Some(term);
            }
            pairs.iter().find(|pair| pair.0 == term).map(|pair| pair.1)
        })
    }

    pub fn substitute(&self, term: Term<'a>, pairs: &[(Term<'a>, Term<'a>)]) -> Term<'a> {
        self.substitution(pairs).apply(term)
    }

    /// The body of a closed function, on its first parameters.
    pub fn instantiate(&self, function: Term<'a>, args: &[Term<'a>]) -> Term<'a> {
        let mut body: Term = function;
        for _ in args {
            let (Head::Lambda, &[inner]) = body.view() else { return self.ill };
            body = inner;
        }
        let rule = |term: Term<'a>, depth: u32| match term.head() {
            _ if term.0.loose <= depth => Some(term),
            Head::Bound(index) => {
                let arg: Option<&Term> = args.iter().rev().nth((index - depth) as usize);
                Some(arg.copied().filter(|arg| arg.ty() == term.ty()).unwrap_or(self.ill))
            }
            _ => None,
        };
        self.rewriter(false, rule).apply(body)
    }

    /// The function from `var` to the closed term `body`.
    pub fn abstract_over(&self, var: Term<'a>, name: Option<VarId>, body: Term<'a>) -> Term<'a> {
        let rule = |term: Term<'a>, depth: u32| match term.cmp(&var) {
            std::cmp::Ordering::Less => Some(term),
            std::cmp::Ordering::Equal => Some(self.bound(depth, var.ty())),
            std::cmp::Ordering::Greater => None,
        };
        let body: Term = self.rewriter(false, rule).apply(body);
        self.lambda(var.ty(), name, body)
    }

    pub fn bound(&self, index: u32, ty: Term<'a>) -> Term<'a> {
        self.typed(Head::Bound(index), ty, &[])
    }

    pub fn lambda(&self, param: Term<'a>, name: Option<VarId>, body: Term<'a>) -> Term<'a> {
        let result: Term = body.result_type().unwrap_or(body.ty());
        self.build(Head::Lambda, self.sort(Sort::Arrow, &[param, result]), &[body], name)
    }

    /// `first`, then `rest` with the result as its innermost bound variable.
    pub fn bind(&self, first: Term<'a>, name: Option<VarId>, rest: Term<'a>) -> Term<'a> {
        let result: Term = first.result_type().unwrap_or(self.ill);
        self.make(Head::Bind, &[first, self.lambda(result, name, rest)])
    }

    pub fn apply(&self, function: Term<'a>, args: &[Term<'a>]) -> Term<'a> {
        self.make(Head::Apply, &[&[function], args].concat())
    }

    pub fn raise(&self, exception: Term<'a>, result: Term<'a>) -> Term<'a> {
        self.typed(Head::Raise, self.sort(Sort::Comp, &[result]), &[exception])
    }
}

impl Term<'_> {
    /// How many arguments this function takes before it does anything.
    pub fn arity(self) -> usize {
        let inner = |function: &Self| function.args().first().copied();
        std::iter::successors(Some(self), inner).take_while(|it| it.head() == Head::Lambda).count()
    }
}
