//! CaMPL's type constructors.

use base::{items::Site, unknown::Origin};
use infer::Level;

use crate::Word;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Error(Origin),
    Int,
    Double,
    Char,
    Bool,
    List,
    /// Of no parts, it is the unit type.
    Tuple,
    Store(Arity),
    TopBot,
    Get,
    Put,
    Neg,
    Tensor,
    Par,
    Named(TypeId),
    /// A variable of an annotation, inside the definition: it equals nothing but itself.
    Rigid {
        name: Word,
        annotation: Site,
        level: Level,
    },
    /// Its parameters, then its result. Functions and processes are not values, so this and the
    /// two below occur only at the root of a type.
    Function,
    Process(Arity),
    /// `from => to`
    Handle,
}

impl infer::Head for Head {
    const ERROR: Self = Head::Error(Origin::Erased);

    fn is_error(self) -> bool {
        matches!(self, Head::Error(_))
    }

    fn scope(self) -> Level {
        match self {
            Head::Rigid { level, .. } => level,
            _ => Level::OUTERMOST,
        }
    }
}

/// How the arguments of a process type divide. The outputs are the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Arity {
    values: u32,
    inputs: u32,
}

impl Arity {
    pub fn new(values: usize, inputs: usize) -> Self {
        Arity { values: values as u32, inputs: inputs as u32 }
    }

    /// The values, the inputs and the outputs.
    pub fn divide<T>(self, all: &[T]) -> [&[T]; 3] {
        let (values, channels) = all.split_at(self.values as usize);
        let (inputs, outputs) = channels.split_at(self.inputs as usize);
        [values, inputs, outputs]
    }
}

/// A declared type, identified by where it is declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId {
    pub name: Word,
    pub item: salsa::Id,
    /// How many types of this name the item declares before it.
    pub shadows: u32,
    /// For a protocol or a coprotocol, how many of its arguments come before the `|`.
    pub bar: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    Input,
    Output,
}

impl Polarity {
    pub fn choose<T>(self, input: T, output: T) -> T {
        match self {
            Polarity::Input => input,
            Polarity::Output => output,
        }
    }
}
