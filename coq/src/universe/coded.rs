//! Finds the type variables that need a code. The others range over all of Coq's types, so they may
//! stand for functions that use the store.

use camlaw_ir::{Comp, Node, Program, Type, TypeVar, Value};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
struct Needs {
    outright: Vec<TypeVar>,
    /// The variables that need a code if this one does.
    through: FxHashMap<TypeVar, Vec<TypeVar>>,
}

fn variables_of(ty: &Type) -> Vec<TypeVar> {
    let (mut found, mut pending): (Vec<TypeVar>, Vec<&Type>) = (Vec::new(), vec![ty]);
    while let Some(ty) = pending.pop() {
        pending.extend(ty.parts());
        if let Type::Var(var) = ty {
            found.push(*var);
        }
    }
    found
}

impl Needs {
    fn instance(&mut self, params: &[TypeVar], args: &[Type]) {
        for (param, arg) in params.iter().zip(args) {
            self.through.entry(*param).or_default().extend(variables_of(arg));
        }
    }

    fn types<'t>(&mut self, program: &Program, types: impl IntoIterator<Item = &'t Type>) {
        let mut pending: Vec<&Type> = types.into_iter().collect();
        while let Some(ty) = pending.pop() {
            match ty {
                Type::Cell(_, contents) | Type::Array(contents) => {
                    self.outright.extend(variables_of(contents))
                }
                Type::Data(id, args) => {
                    self.instance(&program[*id].params, args);
                    pending.extend(ty.parts());
                }
                _ => pending.extend(ty.parts()),
            }
        }
    }

    fn node(&mut self, program: &Program, node: Node) {
        let (params, args): (&[TypeVar], &[Type]) = match node {
            Node::Value(Value::Var(var, args)) => (&program[*var].type_params, args),
            Node::Value(Value::Global(id, args)) => (&program[*id].type_params, args),
            Node::Value(Value::Construct { data, type_args, .. }) => {
                (&program[*data].params, type_args)
            }
            Node::Value(Value::Lambda(lambda)) => (&[], std::slice::from_ref(&lambda.result)),
            Node::Comp(Comp::Raise(ty, _)) => (&[], std::slice::from_ref(ty)),
            Node::Comp(Comp::New(_, ty, _)) => return self.outright.extend(variables_of(ty)),
            Node::Comp(Comp::Effect(effect, types, _)) if *effect != camlaw_ir::Effect::Exit => {
                return self.outright.extend(types.iter().flat_map(variables_of));
            }
            _ => return,
        };
        self.instance(params, args);
        self.types(program, args);
    }
}

pub fn variables(program: &Program) -> FxHashSet<TypeVar> {
    let mut needs: Needs = Needs::default();
    needs.types(program, program.globals.iter().map(|global| &global.ty));
    needs.types(program, program.vars.iter().map(|var| &var.ty));
    for data in &program.data {
        needs.types(program, data.constructors().iter().flat_map(|it| &it.args));
        needs.types(program, data.fields().iter().map(|it| &it.ty));
    }
    let mut nodes: Vec<Node> = program.globals.iter().filter_map(|it| it.body.node()).collect();
    nodes.extend(
        program
            .goals
            .iter()
            .filter_map(|goal| goal.statement.as_ref().ok())
            .flat_map(|it| it.nodes()),
    );
    while let Some(node) = nodes.pop() {
        needs.node(program, node);
        node.children(&mut nodes);
    }
    let mut coded: FxHashSet<TypeVar> = FxHashSet::default();
    while let Some(var) = needs.outright.pop() {
        if var != TypeVar::ELEMENT && coded.insert(var) {
            needs.outright.extend(needs.through.remove(&var).unwrap_or_default());
        }
    }
    coded
}
