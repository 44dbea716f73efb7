//! What a call does: the function's behaviour, with the argument put for the parameter.

use std::rc::Rc;

use camlaw_ir::deeper;
use rustc_hash::FxHashMap;

use super::effects::{Action, Behaviour, Effects, Path, Root, Shadow};

/// How many substitutions one call in the source may cause.
const FUEL: u32 = 200;

#[derive(Default)]
pub(super) struct Calls {
    pub next_root: u32,
    fuel: u32,
}

struct Substitution<'a> {
    callee: &'a Behaviour,
    argument: Shadow,
    renamed: FxHashMap<Root, Root>,
}

impl Calls {
    pub fn root(&mut self, is_parameter: bool) -> Root {
        self.next_root += 1;
        Root { number: self.next_root - 1, is_parameter }
    }

    /// The value, with a root of its own if nothing is known of it.
    pub fn named(&mut self, value: Shadow) -> Shadow {
        match value {
            Shadow::Unknown => Shadow::of(self.root(false)),
            _ => value,
        }
    }

    pub fn apply(&mut self, function: Shadow, args: Vec<Shadow>, out: &mut Effects) -> Shadow {
        self.fuel = FUEL;
        self.call(function, args, out)
    }

    fn call(&mut self, mut function: Shadow, args: Vec<Shadow>, out: &mut Effects) -> Shadow {
        let count: usize = args.len();
        for (given, argument) in args.into_iter().enumerate() {
            function = match function {
                Shadow::Function(callee) => {
                    let argument: Shadow = self.named(argument);
                    let mut with: Substitution =
                        Substitution { callee: &callee, argument, renamed: FxHashMap::default() };
                    self.effects(&callee.effects, &mut with, out);
                    self.shadow(&callee.result, &mut with)
                }
                Shadow::Path(path) if path.root.is_parameter => {
                    out.act(Action::Call(path, count - given));
                    return Shadow::Unknown;
                }
                _ => return Shadow::Unknown,
            };
        }
        function
    }

    fn spend(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.fuel > 0
    }

    fn rename(&mut self, root: Root, with: &mut Substitution) -> Root {
        if !(with.callee.parameter.number..with.callee.end).contains(&root.number) {
            return root;
        }
        *with.renamed.entry(root).or_insert_with(|| self.root(root.is_parameter))
    }

    fn path(&mut self, path: &Path, with: &mut Substitution) -> Shadow {
        if path.root == with.callee.parameter {
            return with.argument.part(&path.steps);
        }
        Shadow::Path(Path { root: self.rename(path.root, with), steps: path.steps.clone() })
    }

    fn shadow(&mut self, value: &Shadow, with: &mut Substitution) -> Shadow {
        match value {
            Shadow::Path(path) => self.path(path, with),
            // It was made before the callee, so it cannot mention the callee's roots.
            Shadow::Function(inner) if inner.end <= with.callee.parameter.number => value.clone(),
            Shadow::Function(inner) if self.spend() => {
                // The cells that the callee made are shared by all calls of the result.
                for path in inner.effects.actions.iter().filter_map(Action::path) {
                    if path.root < inner.parameter && path.root != with.callee.parameter {
                        self.rename(path.root, with);
                    }
                }
                let parameter: Root = self.rename(inner.parameter, with);
                let mut effects: Effects = Effects::above(parameter.number + 1);
                self.effects(&inner.effects, with, &mut effects);
                let result: Shadow = deeper(|| self.shadow(&inner.result, with));
                Shadow::Function(Rc::new(Behaviour {
                    parameter,
                    end: self.next_root,
                    effects,
                    result,
                }))
            }
            _ => Shadow::Unknown,
        }
    }

    fn effects(&mut self, effects: &Effects, with: &mut Substitution, out: &mut Effects) {
        effects.conflicts.iter().for_each(|(span, conflict)| out.conflict(*span, *conflict));
        effects.actions.iter().for_each(|action| self.action(action, with, out));
        for (span, pair) in &effects.doubts {
            let [left, right]: [Effects; 2] = pair.each_ref().map(|action| {
                let mut operand: Effects = Effects::above(self.next_root);
                self.action(action, with, &mut operand);
                operand
            });
            out.compare(*span, &left.actions, &right.actions);
        }
    }

    fn action(&mut self, action: &Action, with: &mut Substitution, out: &mut Effects) {
        match action {
            Action::Print | Action::Raise(_) => out.act(action.clone()),
            Action::Touch { path, container, writes } => {
                if let Shadow::Path(path) = self.path(path, with) {
                    out.act(Action::Touch { path, container: container.clone(), writes: *writes });
                }
            }
            Action::Call(path, count) if self.spend() => {
                let function: Shadow = self.path(path, with);
                deeper(|| self.call(function, vec![Shadow::Unknown; *count], out));
            }
            Action::Call(..) => {}
        }
    }
}
