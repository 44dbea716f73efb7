//! The theories, and which extends which.

use std::sync::LazyLock;

use petgraph::algo::has_path_connecting;
use petgraph::graph::{DiGraph, NodeIndex};

use super::Law;

struct Entry {
    name: &'static str,
    parents: &'static [Theory],
    summary: &'static str,
    model: &'static str,
}

macro_rules! theories {
    ($($theory:ident $name:literal [$($parent:ident),*] $summary:literal, $model:literal;)*) => {
        /// An interface with laws. Each comes after those that it extends.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Theory {
            $($theory,)*
        }

        impl Theory {
            pub const ALL: &[Theory] = &[$(Theory::$theory,)*];

            fn entry(self) -> Entry {
                match self {
                    $(Theory::$theory => Entry {
                        name: $name,
                        parents: &[$(Theory::$parent),*],
                        summary: $summary,
                        model: $model,
                    },)*
                }
            }
        }
    };
}

theories! {
    Functor "functor" [] "changing a result", "functions on a state";
    Monad "monad" [Functor] "sequencing", "functions on a state";
    Fail "fail" [Monad] "failure skips what follows; each `raise e` is one", "exceptions over a state";
    FailR0 "failR0" [Fail] "failure also undoes what came before", "options";
    Alt "alt" [Monad] "choice", "non-empty lists";
    AltCI "altCI" [Alt] "the order and the repeats of a choice do not count", "non-empty sets";
    Nondet "nondet" [Fail, Alt] "failure is the empty choice", "lists";
    NondetCI "nondetCI" [AltCI, Nondet] "both at once", "sets";
    PrePlus "prePlus" [Nondet, FailR0] "a choice may be made early", "multisets";
    Plus "plus" [NondetCI, PrePlus] "`Nondet`", "sets";
    Except "except" [Fail] "raising and catching", "exceptions over a state";
    State "state" [Monad] "one mutable value", "functions on a state";
    Array "array" [Monad] "mutable values by index, within bounds", "functions on a state";
    PlusArray "plusArray" [Plus, Array] "both at once", "sets, with arrays in each branch";
    Convex "convex" [Monad] "choice with a probability", "distributions";
    Prob "prob" [Convex] "`Random`", "distributions";
    AltProb "altProb" [Prob, AltCI] "both kinds of choice", "convex sets of distributions";
    ExceptProb "exceptProb" [Prob, Except] "probability with handlers", "distributions of results and exceptions";
    TypedStore "typed store" [Monad] "cells that carry their type", "a list of typed bindings";
    Validity "validity" [TypedStore] "every reference that OCaml code holds is in the store, at its type", "a list of typed bindings, and valid locations";
    LocalState "local state" [Validity] "cells that no caller can reach; for =~= only", "a list of typed bindings, as a caller sees it";
    StoredArray "stored array" [TypedStore, Array] "an array is a cell that holds a table", "a list of typed bindings";
    Output "output" [TypedStore] "printed text", "a list of typed bindings, and a text";
    PlusStore "backtrackable store" [Validity, Plus] "each branch has its own store", "sets, with a store in each branch";
    ProbStore "random store" [Validity, Prob] "a draw does not depend on the store", "distributions, with a store in each branch";
}

/// An edge leads from a theory to one that extends it. A theory's index is its place in `ALL`.
pub(super) static HIERARCHY: LazyLock<DiGraph<Theory, ()>> = LazyLock::new(|| {
    let mut graph: DiGraph<Theory, ()> = DiGraph::new();
    for &theory in Theory::ALL {
        let node: NodeIndex = graph.add_node(theory);
        // Only an earlier theory has a node yet, so there is no cycle.
        for parent in theory.parents() {
            graph.add_edge(parent.node(), node, ());
        }
    }
    graph
});

impl Theory {
    pub fn name(self) -> &'static str {
        self.entry().name
    }

    /// Ignores case, and what separates words: `typedStore` and `typed-store` name one theory.
    pub fn named(name: &str) -> Option<Theory> {
        let plain = |text: &str| text.replace([' ', '-', '_'], "").to_lowercase();
        Theory::ALL.iter().copied().find(|theory| plain(theory.name()) == plain(name))
    }

    /// The theories that it extends directly.
    pub fn parents(self) -> &'static [Theory] {
        self.entry().parents
    }

    pub(super) fn summary(self) -> &'static str {
        self.entry().summary
    }

    /// What its laws are tested on.
    pub fn model(self) -> &'static str {
        self.entry().model
    }

    /// The laws that it adds to those that it inherits.
    pub fn laws(self) -> impl Iterator<Item = Law> {
        Law::ALL.iter().copied().filter(move |law| law.theory() == self)
    }

    /// Whether it is `other` or extends it.
    pub fn includes(self, other: Theory) -> bool {
        has_path_connecting(&*HIERARCHY, other.node(), self.node(), None)
    }

    /// The fewest theories that have these laws and assume no more than it takes to state them.
    pub fn weakest(laws: &[Law]) -> Vec<Theory> {
        let mut needed: Vec<Theory> = laws.iter().map(|law| law.theory()).collect();
        // Each theory comes after those that it extends.
        for theory in Theory::ALL.iter().rev() {
            if needed.contains(theory) {
                needed.extend(theory.parents());
            }
        }
        for &theory in Theory::ALL {
            if theory.parents().iter().all(|parent| needed.contains(parent))
                && theory.laws().next().is_none()
            {
                needed.push(theory);
            }
        }
        needed.sort_unstable_by_key(|theory| theory.node());
        needed.dedup();
        let is_top = |theory: &Theory| !needed.iter().any(|it| it.parents().contains(theory));
        needed.iter().copied().filter(is_top).collect()
    }

    pub(super) fn node(self) -> NodeIndex {
        NodeIndex::new(self as usize)
    }
}
