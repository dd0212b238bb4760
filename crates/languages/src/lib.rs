//! The list of languages. It is a crate of its own so that `ide` and `server` cannot name one.
//! Internal to Hindsight: no stable API.

/// A language is registered by one line here.
#[rustfmt::skip]
pub const ALL: &[&dyn base::Language] = &[
    &sail::Sail,
    &v::V,
    &campl::Campl,
    &ocaml::Ocaml,
    &ocaml::Dune,
];
