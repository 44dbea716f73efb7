//! Small definitions that fit a parameter's types and values.

use camlaw_ir::{
    Body, Comp, Data, DataId, Effect, GlobalId, Lambda, Literal, Prim, Program, Stmt, Type, Value,
    Var, VarId,
};

use super::modules::split_name;

/// A value, with its OCaml text.
type Phrase = (Value, String);

/// `'a t` is `'a`, and any other type is `int`.
pub fn definition(data: &Data) -> Type {
    if let [param] = data.params[..] { Type::Var(param) } else { Type::Int }
}

pub fn type_text(data: &Data) -> String {
    let name: &str = split_name(&data.name).1;
    match data.params.len() {
        0 => format!("type {name} = int"),
        1 => format!("type 'a {name} = 'a"),
        count => format!("type ({}) {name} = int", vec!["_"; count].join(", ")),
    }
}

/// What the value `id` may be, the simplest first.
pub fn bodies(program: &mut Program, id: GlobalId) -> Vec<(Body, String)> {
    let mut result: Type = program[id].ty.clone();
    let mut params: Vec<VarId> = Vec::new();
    for name in 'a'..='z' {
        let Type::Arrow(from, to) = result.clone() else { break };
        params.push(VarId(program.vars.len() as u32));
        program.vars.push(Var { name: name.into(), type_params: Vec::new(), ty: (*from).clone() });
        result = (*to).clone();
    }
    let mut options: Vec<(Comp, String)> = computations(program, &params, &result);
    let name: &str = split_name(&program[id].name).1;
    if !params.is_empty() && !program[id].pure {
        let text: Value = Value::Literal(Literal::String(name.as_bytes().into()));
        let print: Stmt = Stmt::Bind(None, Comp::Effect(Effect::Print, Vec::new(), vec![text]));
        let noisy = |(comp, text): &(Comp, String)| {
            let comp: Comp = Comp::Do(vec![print.clone()], Box::new(comp.clone()));
            (comp, format!("print_string {name:?}; {text}"))
        };
        options.extend(options.first().map(noisy));
    }
    let is_word: bool = name.starts_with(|c: char| c.is_alphabetic() || c == '_');
    let mut head: String = if is_word { name.to_owned() } else { format!("( {name} )") };
    params.iter().for_each(|param| head = format!("{head} {}", program[*param].name));
    let define = |(body, text): (Comp, String)| {
        let value: Value = match body {
            Comp::Ret(value) if params.is_empty() => value,
            _ => Value::Lambda(Box::new(Lambda {
                params: params.clone(),
                result: result.clone(),
                body,
            })),
        };
        (Body::Value(value), format!("let {head} = {text}"))
    };
    options.into_iter().map(define).collect()
}

fn computations(program: &Program, params: &[VarId], result: &Type) -> Vec<(Comp, String)> {
    let of_type = |ty: &Type| {
        let fitting = params.iter().filter(|it| program[**it].ty == *ty);
        fitting.map(|it| (Value::var(*it), program[*it].name.clone())).collect::<Vec<Phrase>>()
    };
    let mut values: Vec<Phrase> = constants(program, result);
    values.extend(of_type(result).into_iter().filter(|_| *result != Type::unit()));
    let mut others: Vec<(Comp, String)> = Vec::new();
    for function in params {
        if let Type::Arrow(from, to) = &program[*function].ty
            && **to == *result
        {
            others.extend(of_type(from).into_iter().map(|(arg, text)| {
                let call: Comp = Comp::Apply(Value::var(*function), vec![arg]);
                (call, format!("{} {text}", program[*function].name))
            }));
        }
    }
    let int = |n: i64| (Value::int(n), n.to_string());
    let ints: Vec<Phrase> = of_type(&Type::Int);
    match (ints.as_slice(), result) {
        ([a], Type::Int) => values.extend([infix(&int(0), "-", a), infix(a, "+", &int(1))]),
        ([a], Type::Data(DataId::BOOL, _)) => values.push(infix(a, "=", &int(0))),
        ([a, b, ..], Type::Int) => {
            values.extend(["+", "*", "-"].map(|operator| infix(a, operator, b)));
            let (at_most, is_zero) = (infix(a, "<=", b), infix(a, "=", &int(0)));
            for (test, yes, no) in [(&at_most, b, a), (&at_most, a, b), (&is_zero, b, a)] {
                let [then, otherwise] = [yes, no].map(|it| Box::new(Comp::Ret(it.0.clone())));
                let text: String = format!("if {} then {} else {}", test.1, yes.1, no.1);
                others.push((Comp::If(test.0.clone(), then, otherwise), text));
            }
        }
        ([a, b, ..], Type::Data(DataId::BOOL, _)) => {
            values.extend(["<=", "<", "="].map(|operator| infix(a, operator, b)))
        }
        _ => {}
    }
    values.into_iter().map(|(value, text)| (Comp::Ret(value), text)).chain(others).collect()
}

fn infix(a: &Phrase, operator: &str, b: &Phrase) -> Phrase {
    let prim: Prim = match operator {
        "+" => Prim::Add,
        "-" => Prim::Sub,
        "*" => Prim::Mul,
        "<" => Prim::IntLt,
        "<=" => Prim::IntLe,
        _ => Prim::IntEq,
    };
    (Value::Prim(prim, vec![a.0.clone(), b.0.clone()]), format!("{} {operator} {}", a.1, b.1))
}

fn constants(program: &Program, ty: &Type) -> Vec<Phrase> {
    match ty {
        Type::Int => [0, 1].map(|n| (Value::int(n), n.to_string())).into(),
        Type::String => {
            let text = |it: &str| {
                (Value::Literal(Literal::String(it.as_bytes().into())), format!("{it:?}"))
            };
            ["", "a"].map(text).into()
        }
        Type::Data(data, type_args) if !program[*data].sealed => {
            let cases = (0..).zip(program[*data].constructors());
            let constant = |(constructor, case): (u32, &camlaw_ir::Constructor)| {
                let (data, type_args) = (*data, type_args.to_vec());
                let value: Value =
                    Value::Construct { data, type_args, constructor, args: Vec::new() };
                case.args.is_empty().then(|| (value, case.name.clone()))
            };
            cases.filter_map(constant).collect()
        }
        _ => Vec::new(),
    }
}
