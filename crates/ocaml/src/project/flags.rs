//! The compiler's command line, as far as it bears on typing.

use crate::Name;

/// The flags that change what the checker accepts or reports.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Flags {
    pub rectypes: bool,
    pub strict_sequence: bool,
    pub nolabels: bool,
    /// The argument of each `-w`, in order.
    pub warnings: Vec<Name>,
}
