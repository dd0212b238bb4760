//! The Language Server Protocol over [`ide`]. Only this crate knows LSP types, URIs and UTF-16.
//! Internal to Hindsight: no stable API.
//!
//! Threads outlive requests, and none wakes while the editor is quiet.
//!
//! | thread | job |
//! |---|---|
//! | reader | Takes messages in order, and applies edits to the `state` |
//! | `checker` | Keeps every open file's diagnostics current; the only one to publish them |
//! | `project` | Checks the closed files, while the checker has nothing to do |
//! | `workers` | Answer requests, one file of `features` each |
//! | runtime | Writes answers, and awaits the editor's answers to our own requests |

mod backend;
mod calm;
mod capabilities;
mod checker;
mod commands;
mod config;
mod copies;
mod document;
mod editor;
mod features;
mod manual;
mod parent;
mod progress;
mod project;
mod session;
mod state;
mod text;
mod transport;
mod uri;
mod view;
mod workers;
mod workspace;

pub use crate::transport::serve;
