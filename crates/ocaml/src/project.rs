//! What is around a file: the modules that it can name, and the flags that it is compiled with.

use base::File;

use crate::Name;

/// A module that a file, or the build system, provides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unit {
    /// The file that others see: the interface if there is one, else the implementation.
    Source(File),
}

/// The flags that change what the checker accepts or reports.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Flags {
    pub rectypes: bool,
    pub strict_sequence: bool,
    pub nolabels: bool,
    /// The argument of each `-w`, in order.
    pub warnings: Vec<Name>,
}
