//! The checker accepts a small program, and rejects each near miss for the right reason.

use camlaw_ir::*;

const N: VarId = VarId(0);
const CELL: VarId = VarId(1);
const LIST: VarId = VarId(2);
const SPARE: VarId = VarId(3);
const A: TypeVar = TypeVar(1);

/// `def id A (x : A) : M A`, then `def f (n : int) (cell : loc ml_int) (list : list int) : M int := body`.
fn program(body: Comp) -> Program {
    let var = |name: &str, ty: Type| Var { name: name.into(), type_params: vec![], ty };
    let vars = vec![
        var("n", Type::Int),
        var("cell", Type::reference(Type::Int)),
        var("list", Type::list(Type::Int)),
        var("spare", Type::Int),
        var("x", Type::Var(A)),
    ];
    let function =
        |name: &str, type_params: Vec<TypeVar>, params: Vec<VarId>, result: Type, body: Comp| {
            Global {
                name: name.into(),
                span: Span::default(),
                type_params,
                ty: params
                    .iter()
                    .rfold(result.clone(), |to, it| Type::arrow(vars[it.index()].ty.clone(), to)),
                body: Body::Value(Value::Lambda(Box::new(Lambda { params, result, body }))),
                spec: false,
                parameter: false,
                pure: false,
            }
        };
    let globals = vec![
        function("id", vec![A], vec![VarId(4)], Type::Var(A), Comp::Ret(Value::var(VarId(4)))),
        function("f", vec![], vec![N, CELL, LIST], Type::Int, body),
    ];
    Program { vars, globals, type_vars: vec!["a".into(), "elt".into()], ..Program::default() }
}

fn fault(program: &Program) -> String {
    let faults = check(program).expect_err("the program is ill typed");
    format!("{:?}", faults[0].fault).split(['(', ' ']).next().unwrap().to_owned()
}

fn ret(var: VarId) -> Comp {
    Comp::Ret(Value::var(var))
}

fn then(stmt: Stmt, result: Comp) -> Comp {
    Comp::Do(vec![stmt], Box::new(result))
}

fn id(type_args: Vec<Type>, args: Vec<Value>) -> Comp {
    Comp::Apply(Value::Global(GlobalId(0), type_args), args)
}

fn on_list(nil: Option<Comp>, binders: Vec<Option<VarId>>, cons: Comp) -> Comp {
    let mut arms = vec![Arm { case: Case::Constructor(DataId::LIST, 1), binders, body: cons }];
    arms.extend(nil.map(|body| Arm {
        case: Case::Constructor(DataId::LIST, 0),
        binders: vec![],
        body,
    }));
    Comp::Match { subject: Value::var(LIST), arms, default: None }
}

fn well_typed() -> Program {
    let store = Comp::Put(
        Type::Int,
        Value::var(CELL),
        Value::Prim(Prim::Add, vec![Value::var(N), Value::int(-1)]),
    );
    let head = id(vec![Type::Int], vec![Value::var(SPARE)]);
    program(then(
        Stmt::Bind(None, store),
        on_list(Some(Comp::Get(Type::Int, Value::var(CELL))), vec![Some(SPARE), None], head),
    ))
}

#[test]
fn a_well_typed_program_passes_and_prints() {
    assert_eq!(check(&well_typed()), Ok(()));
    let expected = "
def f (n : int) (cell : loc ml_int) (list : list int) : M int :=
  cput ml_int cell (n + (-1));
  match list with spare :: _ => id ml_int spare | [] => cget ml_int cell end
";
    assert!(print(&well_typed()).ends_with(expected), "{}", print(&well_typed()));
}

#[test]
fn ill_typed_terms_are_rejected() {
    let [n, cell] = [N, CELL].map(Value::var);
    let raise = |declaration, token, args| {
        Comp::Raise(Type::Int, Value::Exception(ExceptionName { declaration, token }, args))
    };
    let on_n = |case, default| Comp::Match {
        subject: n.clone(),
        arms: vec![Arm { case, binders: vec![], body: ret(N) }],
        default,
    };
    let inner = then(Stmt::Let(SPARE, n.clone()), ret(N));
    let catch = Catch { body: ret(N), on_return: None, exception: SPARE, on_raise: ret(N) };
    let endless =
        While { condition: ret(N), body: ret(N), invariant: None, span: Default::default() };
    let cases = [
        ("Mismatch", ret(CELL)),
        ("Mismatch", Comp::Get(Type::Char, cell.clone())),
        (
            "Mismatch",
            then(Stmt::Bind(None, Comp::Put(Type::Int, cell.clone(), Value::unit())), ret(N)),
        ),
        ("Mismatch", then(Stmt::Bind(None, Comp::New(Region::Ref, Type::Char, n.clone())), ret(N))),
        ("Mismatch", then(Stmt::Let(SPARE, cell.clone()), ret(N))),
        ("Mismatch", Comp::If(n.clone(), Box::new(ret(N)), Box::new(ret(N)))),
        ("Mismatch", Comp::If(Value::bool(true), Box::new(ret(N)), Box::new(ret(CELL)))),
        ("Mismatch", Comp::Ret(Value::Prim(Prim::Add, vec![n.clone(), cell.clone()]))),
        ("Mismatch", Comp::Ret(Value::Prim(Prim::ArrayLength, vec![Value::var(LIST)]))),
        ("Mismatch", Comp::Effect(Effect::Compare, vec![Type::Int], vec![n.clone(), cell.clone()])),
        ("Mismatch", id(vec![Type::Int], vec![cell.clone()])),
        ("Mismatch", on_list(Some(ret(N)), vec![None, Some(SPARE)], ret(N))),
        ("Mismatch", on_list(Some(ret(CELL)), vec![None, None], ret(N))),
        ("Mismatch", on_n(Case::Literal(Literal::Char(0)), Some(Box::new(ret(N))))),
        ("Mismatch", Comp::Raise(Type::Int, n.clone())),
        ("Mismatch", raise(ExceptionId::FAILURE, None, vec![n.clone()])),
        ("Mismatch", Comp::Catch(Box::new(catch))),
        ("Mismatch", then(Stmt::Bind(None, Comp::While(Box::new(endless))), ret(N))),
        ("WrongShape", Comp::Get(Type::Int, n.clone())),
        ("WrongShape", id(vec![Type::Int], vec![n.clone(), n.clone()])),
        (
            "WrongShape",
            Comp::Ret(Value::Project { from: Box::new(n.clone()), index: 0, type_args: vec![] }),
        ),
        ("WrongShape", on_n(Case::Constructor(DataId::LIST, 0), Some(Box::new(ret(N))))),
        ("WrongCount", id(vec![], vec![n.clone()])),
        ("WrongCount", on_list(Some(ret(N)), vec![None], ret(N))),
        ("WrongCount", raise(ExceptionId::NOT_FOUND, Some(N), vec![])),
        ("NoSuch", ret(VarId(99))),
        ("NoSuch", Comp::Ret(Value::Global(GlobalId(99), vec![]))),
        ("NoSuch", raise(ExceptionId(99), None, vec![])),
        ("Unbound", ret(SPARE)),
        ("Unbound", then(Stmt::Bind(None, inner), ret(SPARE))),
        ("Unbound", on_list(Some(ret(SPARE)), vec![Some(SPARE), None], ret(N))),
        ("BoundTwice", then(Stmt::Let(N, Value::int(0)), ret(N))),
        ("UnboundType", id(vec![Type::Var(A)], vec![n.clone()])),
        ("Malformed", on_list(None, vec![None, None], ret(N))),
        ("Malformed", on_n(Case::Literal(Literal::Int(0)), None)),
        ("Malformed", Comp::Ret(Value::int(i64::MAX))),
    ];
    for (expected, body) in cases {
        assert_eq!(fault(&program(body.clone())), expected, "{body:?}");
    }
}

#[test]
fn a_definition_cannot_run_before_what_it_uses() {
    let mut early = well_typed();
    early.globals[1].ty = Type::Int;
    early.globals[1].body = Body::Computed(Comp::Ret(Value::Global(GlobalId(1), vec![])));
    assert_eq!(fault(&early), "TooEarly");
}

#[test]
fn a_parameter_is_not_polymorphic() {
    let mut general = well_typed();
    general.vars[N.index()].type_params = vec![A];
    assert_eq!(fault(&general), "Polymorphic");
}

#[test]
fn the_sides_of_a_goal_have_one_type() {
    let with_sides = |right: Value| {
        let sides =
            [Value::int(0), right].map(|it| Side { comp: Comp::Ret(it), span: Span::default() });
        let statement = Statement {
            assumes: Vec::new(),
            owed: None,
            type_params: vec![],
            params: vec![],
            prefix: vec![],
            prefix_span: Span::default(),
            sides: sides.into(),
            relations: vec![Relation::Equal],
            result: Type::Int,
            unbounded: false,
            induct: None,
            using: vec![],
            view: Default::default(),
        };
        let (name_span, block_span) = Default::default();
        let goal = Goal {
            name: "g".into(),
            name_span,
            block_span,
            statement: Ok(statement),
            warnings: vec![],
        };
        Program { goals: vec![goal], ..Program::default() }
    };
    assert_eq!(check(&with_sides(Value::int(1))), Ok(()));
    assert_eq!(fault(&with_sides(Value::unit())), "Mismatch");
}

#[test]
fn json_is_versioned_and_checked() {
    let json = well_typed().to_json();
    assert_eq!(Program::from_json(&json).unwrap(), well_typed());
    assert!(matches!(
        Program::from_json(&json.replace("\"version\":1", "\"version\":2")),
        Err(JsonError::Version(2))
    ));
    assert!(matches!(Program::from_json(&json[..json.len() - 1]), Err(JsonError::Malformed(_))));
    assert!(matches!(
        Program::from_json(&program(ret(CELL)).to_json()),
        Err(JsonError::IllTyped(_))
    ));
}

#[test]
fn types_print_as_in_ocaml() {
    let pair =
        Type::Tuple([Type::Var(A), Type::arrow(Type::Int, Type::Var(TypeVar::ELEMENT))].into());
    let ty =
        Type::arrow(Type::arrow(pair.clone(), Type::unit()), Type::reference(Type::list(pair)));
    assert_eq!(
        well_typed().ocaml_type(&ty),
        "('elt * (int -> 'a) -> unit) -> ('elt * (int -> 'a)) list ref"
    );
}
