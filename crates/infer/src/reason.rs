//! Why two types were unified.

/// The place that asked for a unification, and the typing rule by which it did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reason<Place, Rule> {
    pub at: Place,
    pub rule: Rule,
}
