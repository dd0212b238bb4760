//! The kinds of a language's tokens and nodes.

use std::fmt::Debug;

/// One enum for both the tokens and the nodes of a language. Define it with [`kinds!`](crate::kinds).
pub trait Kind: Copy + Eq + Debug + 'static {
    /// What the parser sees past the last token. Never in a tree.
    const EOF: Self;
    /// A node around tokens that fit nowhere.
    const ERROR: Self;

    fn from_raw(raw: u16) -> Self;
    fn to_raw(self) -> u16;
    /// Whitespace and comments, which the parser does not see.
    fn is_trivia(self) -> bool;
}

/// Implements [`Kind`] for an enum that has the variants `Eof` and `Error`.
///
/// ```text
/// kinds! {
///     pub enum SyntaxKind { Eof, Error, Whitespace, Comment, Number, Sum }
///     trivia: Whitespace | Comment
/// }
/// ```
#[macro_export]
macro_rules! kinds {
    (
        $(#[$meta:meta])*
        $visibility:vis enum $name:ident { $($(#[$variant_meta:meta])* $variant:ident),* $(,)? }
        trivia: $($trivia:ident)|+
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        $(#[$meta])*
        #[repr(u16)]
        $visibility enum $name { $($(#[$variant_meta])* $variant),* }

        impl $crate::Kind for $name {
            const EOF: Self = Self::Eof;
            const ERROR: Self = Self::Error;

            #[inline]
            fn from_raw(raw: u16) -> Self {
                const ALL: &[$name] = &[$($name::$variant),*];
                ALL.get(usize::from(raw)).copied().unwrap_or(Self::Error)
            }

            #[inline]
            fn to_raw(self) -> u16 {
                self as u16
            }

            #[inline]
            fn is_trivia(self) -> bool {
                matches!(self, $(Self::$trivia)|+)
            }
        }
    };
}
