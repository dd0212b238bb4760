//! Dune projects, read without building them.
//!
//! A folder's stanzas and modules need only that folder and those that it is in. Finding a library
//! by name takes every dune file of the workspace, once, and none of its sources.

mod built;
mod conditions;
mod context;
mod cppo;
mod data;
mod dialects;
mod file;
mod flags;
mod grammars;
mod libraries;
mod linking;
mod own_problems;
mod packages;
mod problems;
mod rules;
mod sets;
mod sources;
mod spelling;
mod stanza;
mod tree;
mod variables;
mod workspace;

pub use self::{
    built::{Built, are_as_built, built, may_be_extended},
    context::BuildContext,
    cppo::invocation as cppo_invocation,
    file::settings_file,
    grammars::recipes,
    libraries::{implicit_transitive_deps, requirements, uses_any},
    linking::lacks,
    own_problems::dune_file_problems,
    packages::packages,
    problems::problems,
    sources::{is_unbuilt, membership, modules, rewriter, twin},
    stanza::Stanza,
    tree::dune_tree,
    workspace::{place, roots},
};
