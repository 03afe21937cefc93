//! Sites and channels as dense indices.

use super::transit::{Transit, islands, settle};

use std::ops::{Index, IndexMut};

/// A site's place in a [`Graph`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node(pub(crate) u32);

/// One direction of a link. Link `i` has the channels `2i` and `2i + 1`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Channel(pub(crate) u32);

macro_rules! indexes {
    ($($index:ident),*) => {$(
        indexes!(@on $index, [T]);
        indexes!(@on $index, Vec<T>);
    )*};
    (@on $index:ident, $list:ty) => {
        impl<T> Index<$index> for $list {
            type Output = T;
            #[inline]
            fn index(&self, at: $index) -> &T {
                &self[at.0 as usize]
            }
        }

        impl<T> IndexMut<$index> for $list {
            #[inline]
            fn index_mut(&mut self, at: $index) -> &mut T {
                &mut self[at.0 as usize]
            }
        }
    };
}
indexes!(Node, Channel);

impl Channel {
    pub(crate) fn of(link: usize, side: usize) -> Self {
        Self((2 * link + side) as u32)
    }

    /// The two directions of a link.
    #[inline]
    pub(crate) fn both(link: usize) -> [Self; 2] {
        [Self::of(link, 0), Self::of(link, 1)]
    }

    #[inline]
    pub(crate) fn reverse(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub(crate) fn link(self) -> usize {
        self.0 as usize / 2
    }

    /// Which end of its link it leaves.
    pub(crate) fn side(self) -> usize {
        self.0 as usize % 2
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Graph {
    /// The node that each channel reaches.
    heads: Vec<Node>,
    /// The channels that are up, grouped by the node they leave, each with the node it reaches.
    exits: Vec<(Channel, Node)>,
    /// By node, where its exits start. One more entry marks the end.
    first_exit: Vec<u32>,
    /// By node. Equal for nodes that a path joins. A barred node is an island by itself.
    island: Vec<u32>,
    /// By node.
    transit: Vec<Transit>,
}

impl Graph {
    /// `asked` says for each node how it is drained. `links` gives each link's ends and whether it is up.
    pub(super) fn new(asked: &[Transit], links: &[([Node; 2], bool)]) -> Self {
        let nodes = asked.len();
        let heads: Vec<Node> = links.iter().flat_map(|([a, b], _)| [*b, *a]).collect();
        let channels = (0..heads.len() as u32).map(Channel);
        let tail = |channel: Channel| heads[channel.reverse()];
        let is_up = |channel: &Channel| links[channel.link()].1;
        let mut exits: Vec<_> = channels.filter(is_up).map(|channel| (channel, heads[channel])).collect();
        exits.sort_by_key(|(channel, _)| tail(*channel));
        let exits_before = |node: u32| exits.partition_point(|(channel, _)| tail(*channel) < Node(node)) as u32;
        let first_exit = (0..=nodes as u32).map(exits_before).collect();
        let island = islands(nodes, links, |node| asked[node] != Transit::Barred);
        let mut graph = Self { heads, exits, first_exit, island, transit: Vec::new() };
        graph.transit = settle(&graph, asked, links);
        graph
    }

    pub(crate) fn node_count(&self) -> usize {
        self.island.len()
    }

    pub(crate) fn channel_count(&self) -> usize {
        self.heads.len()
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = Node> + Clone + use<> {
        (0..self.node_count() as u32).map(Node)
    }

    /// Those that are down too.
    pub(crate) fn channels(&self) -> impl Iterator<Item = Channel> + Clone + use<> {
        (0..self.heads.len() as u32).map(Channel)
    }

    #[inline]
    pub(crate) fn head(&self, channel: Channel) -> Node {
        self.heads[channel]
    }

    #[inline]
    pub(crate) fn tail(&self, channel: Channel) -> Node {
        self.heads[channel.reverse()]
    }

    /// The nodes of a link, in the order of its sides.
    pub(crate) fn ends(&self, link: usize) -> [Node; 2] {
        Channel::both(link).map(|channel| self.tail(channel))
    }

    #[inline]
    pub(crate) fn exits(&self, node: Node) -> &[(Channel, Node)] {
        &self.exits[self.first_exit[node] as usize..self.first_exit[node.0 as usize + 1] as usize]
    }

    /// Every channel that is up.
    pub(crate) fn all_exits(&self) -> &[(Channel, Node)] {
        &self.exits
    }

    #[inline]
    pub(super) fn transit(&self, node: Node) -> Transit {
        self.transit[node]
    }

    /// Whether a path that is free to choose may go on to `node`, on its way to `destination`.
    #[inline]
    pub(crate) fn admits(&self, node: Node, destination: Node) -> bool {
        self.transit[node] == Transit::Open || node == destination
    }

    /// Whether `other` is this graph, with perhaps more links down.
    pub(super) fn includes(&self, other: &Self) -> bool {
        let is_up_here = |exit: &(Channel, Node)| self.exits(self.tail(exit.0)).contains(exit);
        self.heads == other.heads && self.transit == other.transit && other.exits.iter().all(is_up_here)
    }

    pub(crate) fn has_barred_nodes(&self) -> bool {
        self.transit.contains(&Transit::Barred)
    }

    /// A barred node reaches the islands of all its neighbours, but does not join them.
    pub(crate) fn connects(&self, a: Node, b: Node) -> bool {
        let is_barred = |node: Node| self.transit[node] == Transit::Barred;
        let borders = |node: Node, island: u32| self.exits(node).iter().any(|(_, head)| self.island[*head] == island);
        match (is_barred(a), is_barred(b)) {
            _ if self.island[a] == self.island[b] => true,
            (false, false) => false,
            (true, false) => borders(a, self.island[b]),
            (false, true) => borders(b, self.island[a]),
            (true, true) => {
                self.exits(a).iter().any(|&(_, head)| head == b || (!is_barred(head) && borders(b, self.island[head])))
            }
        }
    }
}
