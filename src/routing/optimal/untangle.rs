//! From a commodity's working flows to a bush. Working flows may run in circles and carry rounding errors.

use super::commodity::Commodity;
use crate::routing::bush::Bush;
use crate::routing::graph::{Graph, Node};

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    New,
    /// On the path of the depth-first search.
    Open,
    /// Its exits lead to the destination.
    Done,
    /// No flow leads on from it.
    DeadEnd,
}

const END: usize = usize::MAX;

impl Commodity {
    /// Sends `sources` with this commodity's splits, less any circles. Where it has no flow they follow its tree.
    pub(super) fn bush(&self, graph: &Graph, sources: &[(Node, f64)]) -> Bush {
        let mut flows = self.flows.clone();
        // The exits of each node, as a linked list of slots.
        let (mut first, mut following) = (vec![END; graph.node_count()], vec![END; flows.len()]);
        for (slot, &(channel, _)) in flows.iter().enumerate().filter(|(_, (_, flow))| *flow > 0.0) {
            following[slot] = std::mem::replace(&mut first[graph.tail(channel)], slot);
        }
        let mut marks = vec![Mark::New; graph.node_count()];
        marks[self.tree.order[0]] = Mark::Done;
        // Built from the destination outwards, and turned round at the end.
        let mut splits = Vec::with_capacity(flows.len());
        let mut path: Vec<(Node, usize)> = Vec::new();
        for &start in &self.tree.order {
            if marks[start] == Mark::New {
                marks[start] = Mark::Open;
                path.push((start, first[start]));
            }
            while let Some(&(node, slot)) = path.last() {
                let top = path.len() - 1;
                let Some(&(channel, flow)) = flows.get(slot) else {
                    let before = splits.len();
                    let slots = std::iter::successors(Some(first[node]), |slot| following.get(*slot).copied());
                    let exits = slots.filter_map(|slot| flows.get(slot).copied());
                    splits.extend(exits.filter(|&(exit, flow)| flow > 0.0 && marks[graph.head(exit)] == Mark::Done));
                    marks[node] = if splits.len() > before { Mark::Done } else { Mark::DeadEnd };
                    path.pop();
                    continue;
                };
                let head = graph.head(channel);
                match marks[head] {
                    Mark::New if flow > 0.0 => {
                        marks[head] = Mark::Open;
                        path.push((head, first[head]));
                    }
                    Mark::Open if flow > 0.0 => {
                        let entry = path.iter().position(|(open, _)| *open == head).unwrap_or(top);
                        let circling = path[entry..].iter().map(|(_, slot)| flows[*slot].1).fold(flow, f64::min);
                        path[entry..].iter().for_each(|(_, slot)| flows[*slot].1 -= circling);
                        path.drain(entry + 1..).for_each(|(left, _)| marks[left] = Mark::New);
                    }
                    _ => path[top].1 = following[slot],
                }
            }
        }
        let off_flow = self.tree.order.iter().filter(|node| marks[**node] != Mark::Done);
        splits.extend(off_flow.map(|node| (self.tree.next[*node], 1.0)));
        splits.reverse();
        Bush(splits).carrying(graph, sources)
    }
}
