//! Recursion groups: the strongly connected components of a "uses" relation.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;

pub(crate) struct Group {
    /// In increasing order.
    pub members: Vec<usize>,
    /// Whether a member uses itself, directly or not.
    pub recursive: bool,
}

/// `uses[i]` lists what `i` uses. A group comes after those that it uses, and otherwise as early
/// as its members' numbers allow.
pub(crate) fn groups(uses: &[Vec<usize>]) -> Vec<Group> {
    let mut graph: DiGraph<(), ()> = DiGraph::with_capacity(uses.len(), 0);
    let nodes: Vec<NodeIndex> = uses.iter().map(|_| graph.add_node(())).collect();
    for (user, used) in uses.iter().enumerate() {
        graph.extend_with_edges(used.iter().map(|used| (nodes[user], nodes[*used])));
    }

    let mut finished: Vec<usize> = vec![0; uses.len()];
    let mut clock: usize = 0;
    let mut search: DfsPostOrder<NodeIndex, _> = DfsPostOrder::empty(&graph);
    for start in nodes {
        search.move_to(start);
        while let Some(node) = search.next(&graph) {
            finished[node.index()] = clock;
            clock += 1;
        }
    }

    // Unlike `tarjan_scc`, this does not recurse.
    let mut groups: Vec<Group> = (kosaraju_scc(&graph).into_iter())
        .map(|component| {
            let mut members: Vec<usize> = component.into_iter().map(NodeIndex::index).collect();
            members.sort_unstable();
            let recursive: bool = members.len() > 1 || uses[members[0]].contains(&members[0]);
            Group { members, recursive }
        })
        .collect();
    groups.sort_by_cached_key(|group| group.members.iter().map(|it| finished[*it]).max());
    groups
}

#[cfg(test)]
mod tests {
    use super::groups;

    #[test]
    fn groups_follow_what_they_use_and_else_keep_their_order() {
        let uses: [Vec<usize>; 6] = [vec![], vec![3], vec![2], vec![4], vec![3], vec![]];
        let found: Vec<(Vec<usize>, bool)> =
            groups(&uses).into_iter().map(|group| (group.members, group.recursive)).collect();
        let expected: [(Vec<usize>, bool); 5] = [
            (vec![0], false),
            (vec![3, 4], true),
            (vec![1], false),
            (vec![2], true),
            (vec![5], false),
        ];
        assert_eq!(found, expected);
    }
}
