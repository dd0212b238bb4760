//! CaMPL, the Categorical Message Passing Language: functions over data and codata, and processes
//! that talk over typed channels. Internal to Hindsight: no stable API.
//!
//! Text goes through [`syntax`], [`items`] and [`inference`], and comes out in [`answers`].

mod answers;
mod inference;
mod items;
mod syntax;

/// CaMPL, as a [`base::Language`].
pub struct Campl;

/// The text of a name, interned for the life of the process.
type Word = base::Name;
