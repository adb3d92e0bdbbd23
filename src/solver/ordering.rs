//! The order in which a pitch's private nodes are eliminated: least degree first, on a graph of cliques.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Above this many nodes a front is left to the interface. Eliminating it would join a long stretch of
/// gap face into one dense block.
const LARGEST_FRONT: usize = 150;

/// Nodes that are eliminated together, and the nodes that they are joined to.
#[derive(Debug, Default)]
pub(super) struct Group {
    pub pivots: Vec<u32>,
    pub rest: Vec<u32>,
}

struct Graph<'a> {
    cliques: Vec<Vec<u32>>,
    /// The cliques that hold each node.
    holders: Vec<Vec<u32>>,
    private: &'a [bool],
    /// Stamps that mark nodes and cliques as seen, without clearing.
    seen: [Vec<u32>; 2],
    stamp: u32,
}

/// The groups in order, and the cliques that remain among the other nodes.
pub(super) fn eliminate(cliques: Vec<Vec<u32>>, private: &[bool]) -> (Vec<Group>, Vec<Vec<u32>>) {
    let mut holders = vec![Vec::new(); private.len()];
    for (index, clique) in cliques.iter().enumerate() {
        clique.iter().for_each(|&node| holders[node as usize].push(index as u32));
    }
    let seen = [vec![0; private.len()], vec![0; cliques.len()]];
    let mut graph = Graph { cliques, holders, private, seen, stamp: 0 };
    let (mut degrees, mut queue) = (vec![0; private.len()], BinaryHeap::new());
    let (mut groups, mut trial) = (Vec::new(), Group::default());
    let mut changed: Vec<u32> = (0..private.len() as u32).collect();
    loop {
        // Neighbours along an edge have the same cliques, and so the same degree.
        let mut last: Option<usize> = None;
        for node in changed.into_iter().map(|node| node as usize).filter(|&node| private[node]) {
            degrees[node] = usize::MAX;
            if !graph.holders[node].is_empty() && last.is_none_or(|last| graph.holders[last] != graph.holders[node]) {
                graph.group(node, &mut trial);
                degrees[node] = trial.rest.len();
                queue.push(Reverse((degrees[node], node)));
                last = Some(node);
            }
        }
        let current = |&Reverse((degree, node)): &Reverse<(usize, usize)>| {
            degree == degrees[node] && !graph.holders[node].is_empty()
        };
        let next = std::iter::from_fn(|| queue.pop()).find(current);
        let Some(Reverse((_, node))) = next.filter(|&Reverse((degree, _))| degree <= LARGEST_FRONT) else {
            graph.cliques.retain(|clique| !clique.is_empty());
            return (groups, graph.cliques);
        };
        let group = graph.merge(node);
        changed = group.rest.clone();
        groups.push(group);
    }
}

impl Graph<'_> {
    /// What eliminating a node would take with it: all private nodes that no other clique holds.
    fn group(&mut self, node: usize, group: &mut Group) {
        let (stamp, [nodes, cliques]) = (self.stamp + 1, &mut self.seen);
        self.stamp = stamp;
        group.pivots.clear();
        group.rest.clear();
        self.holders[node].iter().for_each(|&clique| cliques[clique as usize] = stamp);
        for &other in self.holders[node].iter().flat_map(|&clique| &self.cliques[clique as usize]) {
            if std::mem::replace(&mut nodes[other as usize], stamp) != stamp {
                let enclosed = self.private[other as usize]
                    && self.holders[other as usize].iter().all(|&c| cliques[c as usize] == stamp);
                if enclosed { &mut group.pivots } else { &mut group.rest }.push(other);
            }
        }
    }

    fn merge(&mut self, node: usize) -> Group {
        let mut group = Group::default();
        self.group(node, &mut group);
        group.rest.sort_unstable();
        let merged = std::mem::take(&mut self.holders[node]);
        merged.iter().for_each(|&clique| self.cliques[clique as usize].clear());
        group.pivots.iter().for_each(|&pivot| self.holders[pivot as usize].clear());
        for &other in &group.rest {
            let holders = &mut self.holders[other as usize];
            holders.retain(|clique| !merged.contains(clique));
            holders.push(merged[0]);
        }
        self.cliques[merged[0] as usize].clone_from(&group.rest);
        group
    }
}
