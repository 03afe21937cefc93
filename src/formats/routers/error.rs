//! Why what a router printed is not a network.

use crate::plan::EditError;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(super) enum DatabaseError {
    #[error(
        "this lists no router's neighbours; print the database in detail, as with \"show isis database detail\" or \
         \"show ip ospf database router\""
    )]
    NoAdjacencies,
    #[error("this is a database of OSPFv3, which is not read")]
    Ospfv3,
    #[error("the neighbours are given by system id and the routers by name; add the output of \"show isis hostname\"")]
    NoHostnames,
    #[error(
        "several routers' names are cut short to \"{name}\", and nothing tells which is the neighbour of {router}; print \
         the database with interface addresses, or without dynamic hostnames"
    )]
    AmbiguousName { name: String, router: String },
    #[error("the metric \"{0}\" is not a whole number of at most 24 bits")]
    Metric(String),
    #[error(transparent)]
    Edit(#[from] EditError),
}
