//! Runs one round of a recursive function symbolically, with the contents of its cells passed
//! along as values. The result is a guess at the function's meaning, to be proved afterwards.

use std::rc::Rc;

use camlaw_ir::{DataId, deeper};
use camlaw_kernel::{Hand, Head, Judgement, Label, Role, Sequent, Sort, Term, Terms};
use camlaw_typedstore::laws::Op;

use super::{Shape, Summary};
use crate::prove::matching::{Bindings, matches};
use crate::prove::search::{Search, Task};
use crate::prove::syntax::{
    blank, is_cell, is_constant, is_function, literal, result_of, scratch, signed, steady_test,
};

const MOST_PATHS: usize = 200;

/// What the pure counterpart of a function takes and gives.
#[derive(Clone, Default, PartialEq)]
pub struct Layout<'a> {
    /// The cells that it uses. Their contents are further parameters.
    pub cells: Vec<Term<'a>>,
    pub written: Vec<Term<'a>>,
    pub raises: bool,
    /// The exception, if it is always the same constant.
    pub constant_exception: Option<Term<'a>>,
    pub allocates: bool,
    /// Whether a failure was ruled out by the precondition.
    pub guarded: bool,
    /// The parameters that make no difference.
    pub unused: Vec<Term<'a>>,
}

impl<'a> Layout<'a> {
    /// Allows for an exception, and fails if that is a change.
    fn admit(&mut self, exception: Term<'a>) -> Option<()> {
        if !self.raises {
            self.constant_exception = is_constant(exception).then_some(exception);
            return require(&mut self.raises);
        }
        self.constant_exception.take_if(|it| *it != exception).is_none().then_some(())
    }

    /// Whether the function is pure as it is.
    pub fn is_plain(&self) -> bool {
        self.cells.is_empty() && !self.raises && !self.allocates && !self.guarded
    }
}

/// A recursive call: what is known there, and the new value of each input.
#[derive(Clone)]
pub struct Recursion<'a> {
    pub path: Task<'a>,
    pub inputs: Vec<Term<'a>>,
    pub is_tail: bool,
}

#[derive(Clone)]
pub struct Outline<'a> {
    pub shape: Shape<'a>,
    pub layout: Layout<'a>,
    /// The parameters of the shape, then a variable for the contents of each cell.
    pub inputs: Vec<Term<'a>>,
    /// The outputs, with recursive calls as results of [`Outline::own_call`].
    pub body: Term<'a>,
    pub recursions: Vec<Recursion<'a>>,
    /// The last test on each path that raises.
    pub hazards: Vec<Term<'a>>,
    paths: usize,
    prunes: bool,
}

/// The parts of what the counterpart returns.
pub struct Outputs<'a> {
    pub value: Term<'a>,
    pub contents: Vec<Term<'a>>,
    pub exception: Option<Term<'a>>,
}

impl<'a> Outline<'a> {
    fn result_type(&self, terms: &Terms<'a>) -> Term<'a> {
        self.shape.call.result_type().unwrap_or(terms.ill())
    }

    fn has_value(&self, terms: &Terms<'a>) -> bool {
        !self.result_type(terms).is(Sort::UNIT) || self.layout.is_plain()
    }

    fn join(
        &self,
        terms: &Terms<'a>,
        value: Term<'a>,
        contents: Vec<Term<'a>>,
        exception: Option<Term<'a>>,
    ) -> Term<'a> {
        let option: Term = terms.sort(Sort::Data(DataId::OPTION), &[terms.base(Sort::Exn)]);
        let raised: Option<Term> = self.layout.raises.then(|| {
            terms.typed(
                Head::Make(Label::Nth(exception.is_some().into())),
                option,
                exception.as_slice(),
            )
        });
        terms.tuple(
            &self
                .has_value(terms)
                .then_some(value)
                .into_iter()
                .chain(contents)
                .chain(raised)
                .collect::<Vec<Term>>(),
        )
    }

    pub fn split(&self, terms: &Terms<'a>, output: Term<'a>) -> Outputs<'a> {
        let count: usize = usize::from(self.has_value(terms))
            + self.layout.written.len()
            + usize::from(self.layout.raises);
        let mut parts: Vec<Term> = (0..count)
            .map(|n| if count == 1 { output } else { component(terms, output, n) })
            .collect();
        let exception: Option<Term> = if self.layout.raises { parts.pop() } else { None };
        let value: Term = if self.has_value(terms) { parts.remove(0) } else { terms.unit() };
        Outputs { value, contents: parts, exception }
    }

    /// Which inputs the counterpart takes.
    pub fn takes(&self, position: usize) -> bool {
        let input: Term = self.inputs[position];
        !self.layout.cells.contains(&input) && !self.layout.unused.contains(&input)
    }

    /// The arguments of the counterpart, from a value for each input.
    pub fn arguments(&self, terms: &Terms<'a>, inputs: &[Term<'a>]) -> Vec<Term<'a>> {
        let taken: Vec<Term> =
            (0..inputs.len()).filter(|n| self.takes(*n)).map(|n| inputs[n]).collect();
        if taken.is_empty() { vec![terms.unit()] } else { taken }
    }

    /// A variable that stands for the counterpart.
    pub fn own_function(&self, terms: &Terms<'a>) -> Term<'a> {
        let contents: Vec<Term> = self
            .layout
            .written
            .iter()
            .filter_map(|cell| cell.ty().contents())
            .map(|ty| blank(terms, ty))
            .collect();
        let output: Term =
            self.join(terms, blank(terms, self.result_type(terms)), contents, None).ty();
        scratch(
            terms,
            0,
            self.arguments(terms, &self.inputs)
                .iter()
                .rfold(output, |to, arg| terms.sort(Sort::Arrow, &[arg.ty(), to])),
        )
    }
}

/// The state along one path.
#[derive(Clone)]
struct Path<'a> {
    task: Task<'a>,
    cells: Vec<(Term<'a>, Term<'a>)>,
    /// The other functions of the recursive group that were entered.
    entered: Vec<Term<'a>>,
    last_test: Option<Term<'a>>,
}

impl<'a> Search<'a> {
    /// With `prunes`, paths that arithmetic rules out are left out. A shape that is not a
    /// recursive call is simply run.
    pub fn outline(
        &mut self,
        shape: &Shape<'a>,
        precondition: &[Term<'a>],
        mut layout: Layout<'a>,
        prunes: bool,
    ) -> Option<Outline<'a>> {
        let terms: &Terms = self.terms;
        let is_function: bool = shape.call.head() == Head::Apply
            && self.functions.is_recursive(terms, shape.call.args()[0]);
        loop {
            let start: Term = if is_function { terms.unfold(shape.call)? } else { shape.call };
            let mut task: Task = Task::new(Sequent::new(
                &shape.claim(precondition, Judgement::Equivalent, start, start),
                0..0,
                false,
            ));
            let mut cells: Vec<(Term, Term)> = Vec::new();
            for cell in &layout.cells {
                let name: Option<camlaw_ir::VarId> = task.variable(*cell).and_then(|it| it.name);
                cells.push((*cell, task.mint(terms, cell.ty().contents()?, Role::Plain, name)));
            }
            let inputs: Vec<Term> = task.variables.iter().map(|variable| variable.term).collect();
            let mut outline: Outline = Outline {
                shape: shape.clone(),
                layout: layout.clone(),
                inputs,
                body: start,
                recursions: Vec::new(),
                hazards: Vec::new(),
                paths: 0,
                prunes,
            };
            let body: Option<Term> = self
                .follow(&mut outline, Path { task, cells, entered: Vec::new(), last_test: None });
            if outline.layout == layout {
                return Some(Outline { body: body.filter(|body| !body.is_ill())?, ..outline });
            }
            layout = outline.layout;
        }
    }

    /// The outputs along a path. Gives up as soon as the layout has to change.
    fn follow(&mut self, outline: &mut Outline<'a>, mut path: Path<'a>) -> Option<Term<'a>> {
        let terms: &Terms = self.terms;
        loop {
            self.tick()?;
            path.task[Hand::Left].run(terms);
            let focus: Term = path.task[Hand::Left].focus;
            path.task[Hand::Left].focus = match focus.view() {
                (Head::Return, &[value]) => return leave(terms, outline, &path, value, None),
                (Head::Raise, &[exception]) => {
                    outline.hazards.extend(path.last_test);
                    outline.layout.admit(exception)?;
                    return leave(
                        terms,
                        outline,
                        &path,
                        blank(terms, outline.result_type(terms)),
                        Some(exception),
                    );
                }
                (Head::If, &[test, yes, no]) => match self.known_on_path(outline, &path, test)? {
                    Some(truth) => {
                        if truth {
                            yes
                        } else {
                            no
                        }
                    }
                    None => return self.fork(outline, path, test, [yes, no]),
                },
                (Head::Op(op), args) => terms.ret(operate(terms, outline, &mut path, op, args)?),
                (Head::Apply, &[function, ref args @ ..]) => {
                    if args.len() != terms.call_arity(function)
                        || (!self.functions.is_recursive(terms, function)
                            && terms.code(function).is_some())
                    {
                        terms.unfold(focus)?
                    } else if terms.code(function).is_none() {
                        focus
                            .args()
                            .iter()
                            .all(|part| path.task.is_pure(terms, *part))
                            .then(|| terms.ret(result_of(terms, focus)))?
                    } else if let Some(inputs) = own_inputs(terms, outline, &path, focus) {
                        let is_tail: bool = path.task[Hand::Left].frames.is_empty();
                        let call: Term = if outline.layout.is_plain() {
                            focus
                        } else {
                            terms.apply(
                                outline.own_function(terms),
                                &outline.arguments(terms, &inputs),
                            )
                        };
                        outline.recursions.push(Recursion {
                            path: path.task.clone(),
                            inputs,
                            is_tail,
                        });
                        if is_tail {
                            return Some(result_of(terms, call))
                                .filter(|it| path.is_free_of_own_cells(*it));
                        }
                        outline.effects_of(terms, result_of(terms, call))
                    } else if outline
                        .shape
                        .call
                        .args()
                        .first()
                        .is_some_and(|own| self.functions.are_mutual(terms, *own, function))
                    {
                        (!path.entered.contains(&function)).then(|| path.entered.push(function))?;
                        terms.unfold(focus)?
                    } else if let Some(test) = steady_test(focus) {
                        let [yes, no] = [true, false]
                            .map(|truth| terms.substitute(focus, &[(test, terms.bool(truth))]));
                        terms.ite(test, yes, no)
                    } else {
                        self.summarised(outline, &mut path, focus)?
                    }
                }
                _ => return None,
            };
        }
    }

    fn known_on_path(
        &mut self,
        outline: &mut Outline<'a>,
        path: &Path<'a>,
        test: Term<'a>,
    ) -> Option<Option<bool>> {
        let (atom, _) = literal(test);
        if let (Head::Equal, &[a, b]) = atom.view()
            && [a, b].iter().all(|cell| outline.layout.cells.contains(cell))
        {
            return Some(Some(atom != test));
        }
        Some(match outline.prunes {
            true => [true, false]
                .into_iter()
                .find(|truth| self.entails(&path.task, signed(self.terms, test, *truth))),
            false => path.task.decide(&self.book, test),
        })
    }

    fn fork(
        &mut self,
        outline: &mut Outline<'a>,
        path: Path<'a>,
        test: Term<'a>,
        branches: [Term<'a>; 2],
    ) -> Option<Term<'a>> {
        outline.paths += 1;
        (outline.paths < MOST_PATHS && path.is_free_of_own_cells(test)).then_some(())?;
        let mut along = |truth: bool, branch: Term<'a>| {
            let mut path: Path =
                Path { last_test: Some(signed(self.terms, test, truth)), ..path.clone() };
            path.task.facts.assume(test, truth);
            path.task[Hand::Left].focus = branch;
            deeper(|| self.follow(outline, path))
        };
        let (yes, no) = (along(true, branches[0])?, along(false, branches[1])?);
        Some(self.terms.ite(test, yes, no))
    }

    /// The right side of the summary of another function, at the current contents.
    fn summarised(
        &mut self,
        outline: &mut Outline<'a>,
        path: &mut Path<'a>,
        call: Term<'a>,
    ) -> Option<Term<'a>> {
        let (shape, args) = self.shape(&path.task, call);
        let values: Vec<(Term, Term)> = shape.vars().into_iter().zip(args).collect();
        let mut contents: Vec<Term> = Vec::new();
        for cell in &self.first_outline(&shape)?.layout.cells {
            contents.push(operate(
                self.terms,
                outline,
                path,
                Op::Get,
                &[self.terms.substitute(*cell, &values)],
            )?);
        }
        let (summary, mut bindings): (Rc<Summary>, Bindings) =
            self.summary(&path.task, call, &contents)?;
        for statement in &summary.pattern.statements {
            let &[cell, contents] = statement.action.args() else { return None };
            let held: Term =
                operate(self.terms, outline, path, Op::Get, &[bindings.apply(self.terms, cell)])?;
            bindings.pairs.push((contents, held));
        }
        let claim: &camlaw_kernel::Claim = &self.book.claims[summary.pattern.claim];
        if claim.judgement == Judgement::Equivalent {
            require(&mut outline.layout.allocates)?;
        }
        Some(bindings.apply(self.terms, claim.right))
    }
}

impl<'a> Outline<'a> {
    /// The computation that writes the cells as `output` says, then returns or raises.
    pub fn effects_of(&self, terms: &Terms<'a>, output: Term<'a>) -> Term<'a> {
        let Outputs { value, contents, exception } = self.split(terms, output);
        let end: Term = exception.map_or(terms.ret(value), |option| {
            let computed: Term = terms.make(Head::Field(Label::Nth(1), 0), &[option]);
            let raised: Term =
                terms.raise(self.layout.constant_exception.unwrap_or(computed), value.ty());
            terms.ite(terms.make(Head::Is(Label::Nth(0)), &[option]), terms.ret(value), raised)
        });
        let held = |cell: &Term<'a>| {
            self.layout.written.iter().position(|it| it == cell).map(|n| contents[n])
        };
        self.layout.cells.iter().rfold(end, |rest, cell| match held(cell) {
            Some(contents) => {
                terms.bind(terms.make(Head::Op(Op::Put), &[*cell, contents]), None, rest)
            }
            None => rest,
        })
    }
}

impl<'a> Path<'a> {
    fn is_free_of_own_cells(&self, term: Term<'a>) -> bool {
        !term.any(None, |part| self.task.role(part) == Some(Role::Fresh))
    }
}

/// A component of a tuple, taken inside any choices.
pub fn component<'a>(terms: &Terms<'a>, tuple: Term<'a>, n: usize) -> Term<'a> {
    match tuple.view() {
        (Head::If, &[test, yes, no]) => {
            deeper(|| terms.ite(test, component(terms, yes, n), component(terms, no, n)))
        }
        _ => terms.field(tuple, n),
    }
}

/// Sets a flag of the layout, and fails if that is a change.
fn require(flag: &mut bool) -> Option<()> {
    std::mem::replace(flag, true).then_some(())
}

fn leave<'a>(
    terms: &Terms<'a>,
    outline: &Outline<'a>,
    path: &Path<'a>,
    value: Term<'a>,
    exception: Option<Term<'a>>,
) -> Option<Term<'a>> {
    let held = |cell: &Term<'a>| path.cells.iter().find(|it| it.0 == *cell).map(|it| it.1);
    let contents: Vec<Term> = outline.layout.written.iter().map(held).collect::<Option<_>>()?;
    Some(outline.join(terms, value, contents, exception))
        .filter(|output| path.is_free_of_own_cells(*output))
}

/// The result of a store operation.
fn operate<'a>(
    terms: &Terms<'a>,
    outline: &mut Outline<'a>,
    path: &mut Path<'a>,
    op: Op,
    args: &[Term<'a>],
) -> Option<Term<'a>> {
    let first: Term = *args.first()?;
    if op == Op::New {
        require(&mut outline.layout.allocates)?;
        let ty: Term = path.task[Hand::Left].focus.result_type()?;
        path.cells.push((path.task.mint(terms, ty, Role::Fresh, None), first));
        return path.cells.last().map(|it| it.0);
    }
    let Some(position) = path.cells.iter().position(|it| it.0 == first) else {
        let is_fixed: bool =
            matches!(first.head(), Head::Static(..)) || outline.shape.vars().contains(&first);
        outline.layout.cells.extend((is_fixed && is_cell(first)).then_some(first));
        return None;
    };
    let held: Term = path.cells[position].1;
    path.cells[position].1 = match (op, args) {
        (Op::Get, _) => return Some(held),
        (Op::ArrayGet, &[_, index]) => return Some(terms.make(Head::Select, &[held, index])),
        (Op::Put, &[_, value]) if value == held => return Some(terms.unit()),
        (Op::Put, &[_, value]) => value,
        (Op::ArrayPut, &[_, index, value]) => terms.make(Head::Update, &[held, index, value]),
        _ => return None,
    };
    if outline.layout.cells.contains(&first) && !outline.layout.written.contains(&first) {
        outline.layout.written.push(first);
        return None;
    }
    Some(terms.unit())
}

/// The inputs of a call of the outlined function itself, on the same cells and functions.
fn own_inputs<'a>(
    terms: &Terms<'a>,
    outline: &Outline<'a>,
    path: &Path<'a>,
    call: Term<'a>,
) -> Option<Vec<Term<'a>>> {
    let bindings: Bindings = matches(terms, outline.shape.call, call)?;
    let value = |var: Term<'a>| {
        let is_fixed: bool = is_function(var) || outline.layout.cells.contains(&var);
        bindings.get(var).filter(|value| value.ty() == var.ty() && (!is_fixed || *value == var))
    };
    let contents = path.cells.iter().take(outline.layout.cells.len()).map(|it| Some(it.1));
    outline.shape.vars().into_iter().map(value).chain(contents).collect()
}
