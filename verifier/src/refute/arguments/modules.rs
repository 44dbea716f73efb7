//! The parameters that a goal speaks of, and the program's modules that have their values.

use std::collections::{BTreeMap, BTreeSet};

use camlaw_ir::{
    Body, DataId, Global, GlobalId, Node, Program, Shape, Statement, Type, TypeVar, Value, deeper,
};
use camlaw_kernel::Kinds;

use super::retype::Definitions;
use crate::refute::Target;
use crate::refute::subject::substitute;

/// Ways to define the abstract types that are tried for one module.
const MOST_GUESSES: usize = 64;

/// A parameter, or a submodule of one.
pub struct Parameter {
    /// With a dot after each name.
    pub path: String,
    pub types: Vec<DataId>,
    pub values: Vec<GlobalId>,
}

/// A module as an argument.
pub struct Module {
    pub name: String,
    path: String,
    pub types: Definitions,
    /// One for each value of the parameter.
    pub values: Vec<Value>,
}

impl Module {
    /// The argument is the structure itself, without what a signature hides.
    pub fn unseal(&self, program: &mut Program) {
        let is_own = |name: &str| !self.path.is_empty() && name.starts_with(&self.path);
        program.data.iter_mut().filter(|it| is_own(&it.name)).for_each(|it| it.sealed = false);
    }
}

/// The modules around a name, and the name, which as an operator may have dots of its own.
pub fn split_name(name: &str) -> (&str, &str) {
    let is_module = |part: &&str| {
        part.ends_with('.') && part.starts_with(|c: char| c.is_ascii_uppercase() || c == '_')
    };
    name.split_at(name.split_inclusive('.').take_while(is_module).map(str::len).sum())
}

fn globals(program: &Program) -> impl Iterator<Item = (GlobalId, &Global)> {
    (0..).map(GlobalId).zip(&program.globals)
}

/// Those that the goal or its laws reach, with all their values: a module needs each of them.
pub fn parameters(program: &Program, goal: &Statement) -> Vec<Parameter> {
    let laws = goal.assumes.iter().filter_map(|law| program[*law].statement.as_ref().ok());
    let code: Vec<Node> = laws.chain([goal]).flat_map(Statement::nodes).collect();
    let path_of = |id: GlobalId| split_name(&program[id].name).0;
    let reached = program.reach(code, |_| {}).into_iter().filter(|id| program[*id].parameter);
    let mut paths: BTreeSet<&str> = reached.map(path_of).collect();
    if paths.is_empty() {
        return Vec::new();
    }
    let values: Vec<GlobalId> =
        globals(program).filter(|it| it.1.parameter).map(|it| it.0).collect();
    // First the modules around those paths, then all that is inside.
    for _ in 0..2 {
        let is_kin =
            |path: &&str| paths.iter().any(|it| it.starts_with(path) || path.starts_with(it));
        paths = values.iter().map(|id| path_of(*id)).filter(is_kin).collect();
    }
    let parameter = |path: &str| {
        let is_own = |id: &DataId| {
            program[*id].shape == Shape::Abstract && split_name(&program[*id].name).0 == path
        };
        Parameter {
            path: path.to_owned(),
            types: (0..program.data.len() as u32).map(DataId).filter(is_own).collect(),
            values: values.iter().copied().filter(|id| path_of(*id) == path).collect(),
        }
    };
    paths.into_iter().map(parameter).collect()
}

/// Each module of the user's code with a definition for each name of the parameter.
pub fn namesakes<'p>(program: &'p Program, parameter: &Parameter) -> Vec<(&'p str, Vec<GlobalId>)> {
    let mut modules: BTreeMap<(usize, &str), BTreeMap<&str, GlobalId>> = BTreeMap::new();
    for (id, global) in globals(program).filter(|it| !it.1.spec && !program.in_prelude(it.0)) {
        let (path, name): (&str, &str) = split_name(&global.name);
        modules.entry((global.span.file.index(), path)).or_default().insert(name, id);
    }
    let complete = |((_, path), members): ((usize, &'p str), BTreeMap<&str, GlobalId>)| {
        let find = |id: &GlobalId| members.get(split_name(&program[*id].name).1).copied();
        Some((path, parameter.values.iter().map(find).collect::<Option<Vec<GlobalId>>>()?))
    };
    modules.into_iter().filter_map(complete).collect()
}

/// The namesakes whose values have the parameter's types, for some definition of the abstract ones.
pub fn fitting(target: Target, parameter: &Parameter, all: &[Parameter]) -> Vec<Module> {
    let program: &Program = target.program;
    let open: Vec<DataId> = all.iter().flat_map(|it| &it.types).copied().collect();
    let own: Kinds = Kinds::in_sight(program, target.statement);
    let fit = |(path, ids): (&str, Vec<GlobalId>)| {
        // A goal with `Nondet` alone is about sets of outcomes, and a toss would make it about more.
        let code = ids.iter().filter_map(|id| program[*id].body.node());
        let changes_meaning: bool =
            own.nondet && !own.random && Kinds::reached(program, code.collect()).random;
        let is_known =
            |id: &GlobalId| matches!(program[*id].body, Body::Value(_) | Body::Computed(_));
        (!changes_meaning && ids.iter().all(is_known)).then_some(())?;
        let pairs: Vec<(GlobalId, GlobalId)> = parameter.values.iter().copied().zip(ids).collect();
        let (types, values) = guesses(program, &open, &pairs).into_iter().find_map(|types| {
            let value = |&(wanted, given): &(GlobalId, GlobalId)| {
                instance(program, given, &types.of(program, &program[wanted].ty))
            };
            let values: Vec<Value> = pairs.iter().map(value).collect::<Option<_>>()?;
            Some((types, values))
        })?;
        let file: usize = program[pairs.first()?.1].span.file.index();
        let is_here: bool = file == target.goal.name_span.file.index() && !path.is_empty();
        let outer: String =
            if is_here { String::new() } else { format!("{}.", program.files[file].module) };
        let name: String = format!("{outer}{path}").trim_end_matches('.').to_owned();
        Some(Module { name, path: path.to_owned(), types, values })
    };
    namesakes(program, parameter).into_iter().filter_map(fit).collect()
}

/// Each way to define the `open` types by what stands in their place in some value's type.
fn guesses(program: &Program, open: &[DataId], pairs: &[(GlobalId, GlobalId)]) -> Vec<Definitions> {
    let mut found: BTreeMap<DataId, Vec<Type>> = BTreeMap::new();
    for &(wanted, given) in pairs {
        let mut known: Vec<(TypeVar, Type)> = Vec::new();
        let mut places: Vec<(DataId, &[Type], &Type)> = Vec::new();
        let mut pending: Vec<(&Type, &Type)> = vec![(&program[wanted].ty, &program[given].ty)];
        while let Some(pair) = pending.pop() {
            match pair {
                (Type::Data(id, args), there) if open.contains(id) => {
                    places.push((*id, args, there))
                }
                (here, Type::Var(var)) => known.push((*var, here.clone())),
                (here, there) => pending.extend(here.parts().zip(there.parts())),
            }
        }
        for (id, args, there) in places {
            // Over the type's own parameters; any other variable becomes `int`.
            let over_params = |(var, ty): &(TypeVar, Type)| {
                let param: Option<usize> = args.iter().position(|arg| arg == ty);
                (
                    *var,
                    param.map_or_else(|| substitute(ty, &[]), |n| Type::Var(program[id].params[n])),
                )
            };
            let guess: Type = substitute(there, &known.iter().map(over_params).collect::<Vec<_>>());
            let options: &mut Vec<Type> = found.entry(id).or_default();
            if !options.contains(&guess) && !mentions(&guess, open) {
                options.push(guess);
            }
        }
    }
    found.into_iter().fold(vec![Definitions::default()], |all, (id, options)| {
        let with = |types: &Definitions, ty: &Type| {
            Definitions(types.0.clone().into_iter().chain([(id, ty.clone())]).collect())
        };
        let longer = all.iter().flat_map(|types| options.iter().map(move |ty| with(types, ty)));
        longer.take(MOST_GUESSES).collect()
    })
}

fn mentions(ty: &Type, open: &[DataId]) -> bool {
    matches!(ty, Type::Data(id, _) if open.contains(id))
        || ty.parts().any(|part| deeper(|| mentions(part, open)))
}

/// A definition at the type `wanted`, if that is an instance of its own.
fn instance(program: &Program, id: GlobalId, wanted: &Type) -> Option<Value> {
    let Global { ty, type_params, .. } = &program[id];
    let mut known: BTreeMap<TypeVar, &Type> = BTreeMap::new();
    let mut pending: Vec<(&Type, &Type)> = vec![(ty, wanted)];
    while let Some((general, special)) = pending.pop() {
        if let Type::Var(var) = general {
            known.insert(*var, special);
        }
        pending.extend(general.parts().zip(special.parts()));
    }
    let arg = |var: &TypeVar| known.get(var).map_or(Type::Int, |it| (*it).clone());
    let args: Vec<Type> = type_params.iter().map(arg).collect();
    (ty.instantiate(type_params, &args) == *wanted).then_some(Value::Global(id, args))
}
