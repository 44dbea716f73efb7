//! Which file a module name stands for, and an order in which to check the files.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use camlaw_ir::Span;
use petgraph::algo::astar;
use petgraph::graph::{DiGraph, NodeIndex};

use super::Module;
use super::mentions::Mentions;
use crate::groups::groups;
use crate::prelude;

/// For each module, those that it names, each with the place of its first mention.
pub(super) struct Dependencies(DiGraph<(), Span>);

/// A way from a module back to itself.
pub(super) struct Cycle {
    /// Starts and ends with the same module.
    pub modules: Vec<usize>,
    /// Where the first names the second.
    pub span: Span,
}

impl Dependencies {
    pub fn of(modules: &[Module], mentions: &[Mentions]) -> Dependencies {
        let mut graph: DiGraph<(), Span> = DiGraph::new();
        let mut named: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for module in modules {
            named.entry(&module.name).or_default().push(graph.add_node(()).index());
        }
        for (user, module) in modules.iter().enumerate() {
            for (&name, &span) in &mentions[user] {
                let candidates: &[usize] = named.get(name).map_or(&[], Vec::as_slice);
                if let Some(used) = resolve(modules, module, name, candidates) {
                    graph.add_edge(NodeIndex::new(user), NodeIndex::new(used), span);
                }
            }
        }
        Dependencies(graph)
    }

    pub fn used_by(&self, module: usize) -> impl Iterator<Item = usize> {
        self.0.neighbors(NodeIndex::new(module)).map(NodeIndex::index)
    }

    /// Groups of modules that name each other, each after those that it uses.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        let uses: Vec<Vec<usize>> =
            (0..self.0.node_count()).map(|module| self.used_by(module).collect()).collect();
        groups(&uses).into_iter().map(|group| group.members).collect()
    }

    /// A cycle through `module` within its group.
    pub fn cycle(&self, module: usize, group: &[usize]) -> Option<Cycle> {
        let within: BTreeSet<usize> =
            self.used_by(module).filter(|it| group.contains(it)).collect();
        let [start, next]: [NodeIndex; 2] = [module, *within.first()?].map(NodeIndex::new);
        let (_, back): (u32, Vec<NodeIndex>) =
            astar(&self.0, next, |it| it == start, |_| 1, |_| 0)?;
        Some(Cycle {
            modules: [start].into_iter().chain(back).map(NodeIndex::index).collect(),
            span: self.0[self.0.find_edge(start, next)?],
        })
    }
}

/// As for the compiler, a file in the same folder comes before the standard library.
/// After those comes the one file whose folder is nearest.
fn resolve(modules: &[Module], user: &Module, name: &str, candidates: &[usize]) -> Option<usize> {
    if name == user.name {
        return None;
    }
    if let Some(sibling) = candidates.iter().find(|it| modules[**it].folder == user.folder) {
        return Some(*sibling);
    }
    if prelude::source(name).is_some() {
        return None;
    }
    let shared = |other: usize| {
        let steps = modules[other].folder.split('/').zip(user.folder.split('/'));
        steps.take_while(|(theirs, ours)| theirs == ours).count()
    };
    let mut nearest: Vec<usize> = candidates.to_vec();
    nearest.sort_by_key(|other| Reverse(shared(*other)));
    match nearest[..] {
        [first, second, ..] if shared(first) == shared(second) => None,
        _ => nearest.first().copied(),
    }
}
