//! Short ways to write terms. Each thread has one table of them, over one small program.

use std::cell::Cell;

use camlaw_ir::{
    Comp, Constructor, Data, DataId, ExceptionId, Goal, GoalId, Prim, Program, Region, Relation,
    Shape, Side, Span, Statement, Type, TypeVar, Value, View,
};
use camlaw_kernel::{Head, Label, Place, Sort, Term, Terms};
use camlaw_typedstore::laws::Op;

pub type T = Term<'static>;

/// `type endless = Again of endless`.
pub const ENDLESS: Sort = Sort::Data(DataId(4));
pub const ABSTRACT: Sort = Sort::Data(DataId(5));
pub const NOT_FOUND: Label = Label::Exception(ExceptionId::NOT_FOUND);

/// `1 === 1`.
pub const TRUE_GOAL: GoalId = GoalId(0);
/// `1 === 2`.
pub const FALSE_GOAL: GoalId = GoalId(1);
/// `1 === 1`, over the mathematical integers.
pub const UNBOUNDED_GOAL: GoalId = GoalId(2);
/// `1 === 1 === 1`.
pub const CHAIN_GOAL: GoalId = GoalId(3);

pub fn goal(name: &str, sides: &[i64], unbounded: bool) -> Goal {
    let span = Span::default();
    let statement = Statement {
        assumes: Vec::new(),
        owed: None,
        type_params: Vec::new(),
        params: Vec::new(),
        prefix: Vec::new(),
        prefix_span: span,
        sides: sides.iter().map(|n| Side { comp: Comp::Ret(Value::int(*n)), span }).collect(),
        relations: vec![Relation::Equal; sides.len() - 1],
        result: Type::Int,
        unbounded,
        induct: None,
        using: Vec::new(),
        view: View::default(),
    };
    let (name, statement) = (name.to_owned(), Ok(statement));
    Goal { name, name_span: span, block_span: span, statement, warnings: Vec::new() }
}

pub fn new_terms(unbounded: bool) -> &'static Terms<'static> {
    let mut program = Program::default();
    let again = Constructor { name: "Again".to_owned(), args: vec![Type::data(DataId(4), [])] };
    for (name, shape) in [
        ("endless", Shape::Variant(vec![again])),
        ("t", Shape::Abstract),
        ("pure", Shape::Abstract),
    ] {
        program.data.push(Data {
            name: name.to_owned(),
            params: Vec::new(),
            shape,
            sealed: false,
            pure: name == "pure",
        });
    }
    program.goals = vec![
        goal("true", &[1, 1], false),
        goal("false", &[1, 2], false),
        goal("unbounded", &[1, 1], true),
        goal("chain", &[1, 1, 1], false),
    ];
    let (arena, program) = (Box::leak(Box::default()), Box::leak(Box::new(program)));
    Box::leak(Box::new(Terms::new(arena, program, unbounded)))
}

thread_local! {
    static TERMS: &'static Terms<'static> = new_terms(false);
    static BINDERS: Cell<u32> = const { Cell::new(1_000) };
}

pub fn t() -> &'static Terms<'static> {
    TERMS.with(|terms| *terms)
}

pub fn int_type() -> T {
    t().base(Sort::Int)
}

pub fn bool_type() -> T {
    t().base(Sort::BOOL)
}

pub fn unit_type() -> T {
    t().base(Sort::UNIT)
}

pub fn alpha() -> T {
    t().base(Sort::Var(TypeVar::ELEMENT))
}

pub fn reference(contents: T) -> T {
    t().sort(Sort::Cell(Place::Region(Region::Ref)), &[contents])
}

pub fn arrow(from: T, to: T) -> T {
    t().sort(Sort::Arrow, &[from, to])
}

/// `unit -> int`.
pub fn thunk_type() -> T {
    arrow(unit_type(), int_type())
}

pub fn list_type() -> T {
    t().sort(Sort::Data(DataId::LIST), &[int_type()])
}

pub fn table_type() -> T {
    t().sort(Sort::Table, &[int_type()])
}

pub fn var(index: u32, ty: T) -> T {
    t().typed(Head::Var(index), ty, &[])
}

/// The parameters of a claim.
pub fn vars<const N: usize>(types: [T; N]) -> [T; N] {
    std::array::from_fn(|n| var(n as u32, types[n]))
}

pub fn int(n: i64) -> T {
    t().int(n)
}

pub fn unit() -> T {
    t().unit()
}

pub fn nil() -> T {
    t().typed(Head::Make(Label::Nth(0)), list_type(), &[])
}

pub fn cons(head: T, tail: T) -> T {
    t().typed(Head::Make(Label::Nth(1)), list_type(), &[head, tail])
}

pub fn not_found() -> T {
    t().typed(Head::Make(NOT_FOUND), t().base(Sort::Exn), &[])
}

pub fn prim(prim: Prim, args: &[T]) -> T {
    t().make(Head::Prim(prim), args)
}

pub fn equal(a: T, b: T) -> T {
    t().equal(a, b)
}

pub fn differ(a: T, b: T) -> T {
    t().not(equal(a, b))
}

pub fn result(computation: T) -> T {
    t().make(Head::Result, &[computation])
}

pub fn ret(value: T) -> T {
    t().ret(value)
}

pub fn skip() -> T {
    ret(unit())
}

pub fn fun(ty: T, body: impl FnOnce(T) -> T) -> T {
    let param = var(BINDERS.replace(BINDERS.get() + 1), ty);
    t().abstract_over(param, None, body(param))
}

pub fn thunk(body: T) -> T {
    fun(unit_type(), |_| body)
}

/// `let rec self = function self`.
pub fn fix(ty: T, function: impl FnOnce(T) -> T) -> T {
    t().make(Head::Fix(0), &[fun(ty, function)])
}

pub fn call(function: T, arg: T) -> T {
    t().apply(function, &[arg])
}

pub fn bind(first: T, rest: impl FnOnce(T) -> T) -> T {
    t().make(Head::Bind, &[first, fun(first.result_type().unwrap(), rest)])
}

pub fn seq(all: &[T]) -> T {
    all.iter().copied().rev().reduce(|rest, first| bind(first, |_| rest)).unwrap()
}

pub fn catch(body: T, handler: T) -> T {
    let on_return = fun(body.result_type().unwrap(), ret);
    t().make(Head::Bind, &[body, on_return, fun(t().base(Sort::Exn), |_| handler)])
}

pub fn new(value: T) -> T {
    t().allocate(Place::Region(Region::Ref), value)
}

pub fn get(cell: T) -> T {
    t().make(Head::Op(Op::Get), &[cell])
}

pub fn put(cell: T, value: T) -> T {
    t().make(Head::Op(Op::Put), &[cell, value])
}

pub fn text(text: &str) -> T {
    t().literal(&camlaw_ir::Literal::String(text.as_bytes().into()))
}

pub fn print(line: &str) -> T {
    t().make(Head::Op(Op::Print), &[text(line)])
}
