//! The program as Coq definitions, in do-notation.

mod comp;
mod definition;
pub mod measure;
mod primitive;
mod printer;
mod recursion;
mod stored;
mod units;
mod value;

use std::collections::BTreeSet;
use std::fmt::Write;

use camlaw_ir::{Body, Comp, GlobalId, Node, Program};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::names::Names;
use crate::refusal::{Exported, Refusal};
use crate::text::{apply, comment, hang};
use crate::universe::{Scope, Universe};

pub use definition::well_founded;
pub use printer::{Printer, curried_call};
pub use recursion::Recursion;
pub use units::{Code, Key, Unit, printed_nodes, unlifted};

/// What a definition takes before its own parameters.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Context {
    pub fuel: bool,
    /// The top-level values that are computed when the program starts.
    pub state: BTreeSet<GlobalId>,
}

pub struct Definition<'p> {
    pub unit: Unit<'p>,
    pub name: String,
    /// Of a recursive function, the lemma that unfolds it. Of a computed value, its computation.
    pub companion: String,
    pub context: Context,
    pub recursion: Recursion,
    /// Whether its primitives are among those whose canonical forms the replay follows.
    pub is_plain: bool,
    pub refusal: Option<Refusal>,
}

pub struct Definitions<'p> {
    pub program: &'p Program,
    pub all: Vec<Definition<'p>>,
    positions: FxHashMap<Key, usize>,
}

impl Context {
    pub fn add(&mut self, other: &Context) {
        self.fuel |= other.fuel;
        self.state.extend(&other.state);
    }

    pub fn includes(&self, other: &Context) -> bool {
        (self.fuel || !other.fuel) && self.state.is_superset(&other.state)
    }
}

impl<'p> Definitions<'p> {
    /// The user's names are given first, so that they stay as they are where Coq allows.
    pub fn named(program: &'p Program, names: &mut Names) -> Definitions<'p> {
        let define = |unit: Unit<'p>| Definition {
            unit,
            name: String::new(),
            companion: String::new(),
            context: Context::default(),
            recursion: Recursion::None,
            is_plain: true,
            refusal: None,
        };
        let mut all: Vec<Definition> = units::all(program).into_iter().map(define).collect();
        let mut order: Vec<&mut Definition> = all.iter_mut().collect();
        order.sort_by_key(|it| (matches!(it.unit.key, Key::Local(_)), !it.unit.is_own));
        order.iter_mut().for_each(|it| it.name = names.claim(&it.unit.name));
        for it in order {
            let is_effect: bool = matches!(it.unit.key, Key::Global(id) if program[id].name == "_");
            it.companion = match it.unit.code {
                Code::Computed(_) if is_effect => it.name.clone(),
                Code::Computed(_) => names.claim(&format!("init_{}", it.name)),
                _ => names.claim(&format!("{}_eq", it.name)),
            };
        }
        let positions: FxHashMap<Key, usize> = all.iter().map(|it| it.unit.key).zip(0..).collect();
        Definitions { program, all, positions }
    }

    pub fn get(&self, key: Key) -> Option<&Definition<'p>> {
        self.positions.get(&key).map(|position| &self.all[*position])
    }

    pub fn global(&self, id: GlobalId) -> &Definition<'p> {
        &self.all[self.positions[&Key::Global(id)]]
    }

    fn used(&self, nodes: &[Node]) -> BTreeSet<usize> {
        let position = |node: &Node| match node {
            Node::Value(value) => self.positions.get(&Key::of(value)?).copied(),
            Node::Comp(_) => None,
        };
        nodes.iter().filter_map(position).collect()
    }

    /// What code that is made of `nodes` must be given.
    pub fn context(&self, nodes: &[Node]) -> Context {
        let fuel: bool = nodes.iter().any(|node| matches!(node, Node::Comp(Comp::While(_))));
        let mut context: Context = Context { fuel, state: BTreeSet::new() };
        for used in self.used(nodes).into_iter().map(|position| &self.all[position]) {
            match (used.unit.code, used.unit.key) {
                (Code::Computed(_), Key::Global(id)) => _ = context.state.insert(id),
                _ => context.add(&used.context),
            }
        }
        context
    }

    pub fn arguments(&self, context: &Context) -> Vec<String> {
        let state = context.state.iter().map(|id| self.global(*id).name.clone());
        context.fuel.then(|| "fuel".to_owned()).into_iter().chain(state).collect()
    }

    pub fn binders(&self, context: &Context, universe: &Universe) -> Exported<Vec<String>> {
        let state = context.state.iter().map(|id| {
            Ok(format!(
                "({} : {})",
                self.global(*id).name,
                universe.ty(&(&self.program[*id].ty).into(), &Scope::default())?
            ))
        });
        context.fuel.then(|| Ok("(fuel : nat)".to_owned())).into_iter().chain(state).collect()
    }

    /// Writes each definition after those that it uses, and notes those that cannot be written.
    pub fn write(&mut self, universe: &Universe<'p>, names: &Names) -> String {
        let mut graph: DiGraph<(), ()> = DiGraph::new();
        self.all.iter().for_each(|_| _ = graph.add_node(()));
        for (position, it) in self.all.iter().enumerate() {
            for used in self.used(&it.unit.nodes()).into_iter().rev() {
                graph.add_edge(NodeIndex::new(position), NodeIndex::new(used), ());
            }
        }
        let mut text: String = String::new();
        for component in components(&graph) {
            let is_recursive: bool =
                component.len() > 1 || graph.contains_edge(component[0], component[0]);
            let mut members: Vec<usize> = component.iter().map(|node| node.index()).collect();
            members.sort_unstable();
            self.plan(&members, is_recursive, universe);
            match definition::group(self, &members, universe, names) {
                Ok((written, is_plain)) => {
                    text += &written;
                    members.iter().for_each(|member| self.all[*member].is_plain = is_plain);
                }
                Err(refusal) => {
                    for member in members {
                        let it: &mut Definition = &mut self.all[member];
                        if it.unit.is_own {
                            let _ = writeln!(
                                text,
                                "{}\n",
                                comment(&format!(
                                    "`{}` is not exported, because {refusal}.",
                                    it.unit.name
                                ))
                            );
                        }
                        it.refusal = Some(refusal.clone());
                    }
                }
            }
        }
        text + &self.main()
    }

    fn plan(&mut self, members: &[usize], is_recursive: bool, universe: &Universe<'p>) {
        let units: Vec<&Unit> = members.iter().map(|member| &self.all[*member].unit).collect();
        let mut context: Context =
            self.context(&units.iter().flat_map(|unit| unit.nodes()).collect::<Vec<Node>>());
        let kinds: Vec<Recursion> = if is_recursive {
            recursion::classify(universe, &units)
        } else {
            vec![Recursion::None]
        };
        context.fuel |= kinds[0] == Recursion::Fuel;
        for (member, kind) in members.iter().zip(kinds) {
            (self.all[*member].context, self.all[*member].recursion) = (context.clone(), kind);
        }
    }

    /// The whole program, if it does anything when it starts.
    fn main(&self) -> String {
        let (mut body, mut fuel): (String, bool) = (String::new(), false);
        let mut count: usize = 0;
        for (global, id) in
            self.program.globals.iter().zip((0..).map(GlobalId)).filter(|it| !it.0.spec)
        {
            let it: &Definition = self.global(id);
            if !matches!(
                global.body,
                Body::Computed(_) | Body::Unsupported { has_effect: true, .. }
            ) {
                continue;
            }
            count += 1;
            let obstacle: Option<Refusal> = match it.refusal {
                Some(_) => Some(Refusal::Uses(it.unit.name.clone())),
                None => (count > printer::DEEPEST).then_some(Refusal::TooLarge),
            };
            if let Some(refusal) = obstacle {
                return comment(&format!(
                    "The whole program is not exported as `main`, because {refusal}."
                )) + "\n\n";
            }
            fuel |= it.context.fuel;
            let run: String = apply(&it.companion, self.arguments(&it.context));
            body += &if it.name == it.companion {
                format!("{run} >>\n")
            } else {
                format!("do {} <- {run};\n", it.name)
            };
        }
        match count {
            0 => String::new(),
            _ => {
                hang(
                    &format!(
                        "Definition main{} : M unit :=",
                        if fuel { " (fuel : nat)" } else { "" }
                    ),
                    &(body + "Ret tt"),
                ) + ".\n\n"
            }
        }
    }
}

/// The groups that use each other, each after those that it uses and otherwise in order.
fn components(graph: &DiGraph<(), ()>) -> Vec<Vec<NodeIndex>> {
    let mut groups: Vec<Vec<NodeIndex>> = petgraph::algo::kosaraju_scc(graph);
    let mut finished: Vec<usize> = vec![0; graph.node_count()];
    let mut search: petgraph::visit::DfsPostOrder<NodeIndex, _> =
        petgraph::visit::DfsPostOrder::empty(graph);
    let mut time: usize = 0;
    for start in graph.node_indices() {
        search.move_to(start);
        while let Some(node) = search.next(graph) {
            time += 1;
            finished[node.index()] = time;
        }
    }
    groups.sort_by_key(|group| group.iter().map(|node| finished[node.index()]).max());
    groups
}
