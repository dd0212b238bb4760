//! A kit for lossless, error-tolerant parsers over rowan. Internal to Hindsight: no stable API.
//!
//! A language lexes its text into [`Token`]s, drives a [`Parser`] over them, and gets a [`Parse`].
//! Parsing never fails and loses no byte. This crate knows nothing of salsa or LSP.

mod kind;
mod node;
mod parser;
pub mod reparse;
mod tree;

pub use rowan::{GreenNode, GreenNodeData, TextRange, TextSize};

pub use crate::{
    kind::Kind,
    node::{Element, Elements, Leaf, Node, child_at},
    parser::{Checkpoint, CompletedMarker, MAX_NESTING, Marker, Parser, TOO_DEEP, Token},
};

/// A tree that holds every byte of its text, and what is wrong with that text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse {
    pub green: GreenNode,
    /// In order of position.
    pub errors: Vec<SyntaxError>,
    pub notes: reparse::Notes,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub range: TextRange,
    pub message: String,
}

impl Parse {
    pub fn new(green: GreenNode, errors: Vec<SyntaxError>) -> Parse {
        Parse { green, errors, notes: reparse::Notes::default() }
    }

    pub fn root<K: Kind>(&self) -> Node<'_, K> {
        Node::new(&self.green, TextSize::new(0))
    }
}
