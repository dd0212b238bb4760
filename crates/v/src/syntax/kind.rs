//! The kinds of V's tokens and nodes.

syntax::kinds! {
    pub enum Kind {
        Eof,
        Whitespace,
        Comment,
        /// A character that starts no token.
        Unknown,

        Name,
        TypeName,
        /// `'name`, an accessor that is held in a variable.
        QuotedName,
        /// `get`, `set`, `bind` and the other functions whose names are reserved.
        Primitive,
        Number,
        Char,
        String,
        UnclosedString,

        /// Any run of symbols that has no kind of its own below.
        Symbols,
        Equals,
        Minus,
        Dot,
        Cons,
        Ellipsis,
        LeftArrow,
        WavyArrow,
        Arrow,
        Bar,
        Colon,
        DotDot,

        OpenParen,
        CloseParen,
        OpenBracket,
        CloseBracket,
        OpenBrace,
        CloseBrace,
        Comma,
        Semicolon,
        Hash,
        Backslash,
        Backtick,
        Underscore,

        AliasKw,
        DoKw,
        ElseKw,
        FalseKw,
        ForKw,
        IfKw,
        ImportKw,
        InKw,
        /// `infix`, `infixl` or `infixr`.
        InfixKw,
        LetKw,
        MatchKw,
        NilKw,
        RaiseKw,
        RecKw,
        ThenKw,
        TrueKw,
        TypeKw,
        UpdateKw,
        WhenKw,
        WithKw,

        File,
        Error,
        /// Stands where an expression, a pattern, a type or an accessor should be.
        Missing,

        /// Around a declaration that is an item: what reparsing steps over.
        TopLevel,
        LetPattern,
        LetFunction,
        Alias,
        Import,
        /// A program's final expression.
        Main,
        Fixity,
        Binder,
        Parameters,
        ResultType,

        // These have the same shape in expressions, patterns and types.
        Variable,
        Literal,
        /// Unit, grouping or a tuple, by the number of its children.
        Parens,
        List,
        Record,
        Field,

        /// Symbols, or a name between backticks.
        Operator,
        /// `(+)`
        OperatorValue,
        /// Operands, operators and negations in a row. Inference groups them, as it knows fixities.
        Chain,
        Negation,
        Apply,
        Raise,
        Range,
        Comprehension,
        If,
        Match,
        Arm,
        Guard,
        Lambda,
        /// Declarations, then an expression.
        Block,
        Do,
        Bind,
        Update,
        Assignment,
        AccessorValue,
        DotAccess,

        Label,
        Joined,
        Stacked,

        Wildcard,
        ConsPattern,
        Annotated,

        NamedType,
        FunctionType,
        AccessorType,
    }
    trivia: Whitespace | Comment
}

impl Kind {
    /// Whether it can stand between two operands. `->`, `|`, `:` and `..` end an expression.
    pub fn is_operator(self) -> bool {
        use Kind::*;
        matches!(self, Symbols | Equals | Minus | Dot | Cons | Ellipsis | LeftArrow | WavyArrow)
    }

    pub fn starts_declaration(self) -> bool {
        matches!(self, Kind::LetKw | Kind::TypeKw | Kind::ImportKw)
    }

    pub fn is_declaration(self) -> bool {
        matches!(self, Kind::LetPattern | Kind::LetFunction | Kind::Alias | Kind::Import)
    }

    pub fn is_literal(self) -> bool {
        use Kind::*;
        matches!(self, Number | Char | String | UnclosedString | TrueKw | FalseKw | NilKw)
    }
}
