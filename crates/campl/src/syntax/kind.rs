//! The kinds of tokens and nodes. A token's kind carries the pattern that lexes it.

use logos::Logos;

::syntax::kinds! {
    #[derive(Logos)]
    #[logos(subpattern letter = "[a-zA-ZÀ-ÖØ-öø-ÿ]")]
    #[logos(subpattern symbol = r"[@#$_?:~=|&<>!+\-*/%^]")]
    pub enum SyntaxKind {
        Eof,
        /// Tokens that fit nowhere.
        Error,

        #[regex(r"[ \t\r\n\x0B\x0C]+")] Whitespace,
        #[regex(r"--[^\n]*", priority = 20)] LineComment,
        /// The lexer finds the end of these two.
        #[token("{-")] BlockComment,
        #[token("\"")] StringLiteral,
        UnclosedComment,
        BadString,
        Unknown,

        #[regex("-?[0-9]+")] IntLiteral,
        #[regex(r"[0-9]+\.[0-9]+(e-?[0-9]+)?")] DoubleLiteral,
        #[regex(r"'([^'\\\n]|\\['\\tnrf])'")] CharLiteral,
        #[regex("[A-ZÀ-ÖØ-Ý]((?&letter)|[0-9_])*", priority = 2)] Upper,
        #[regex("((?&letter)|_)((?&letter)|[0-9_'])*", priority = 1)] Lower,

        #[token("(")] LeftParen,
        #[token(")")] RightParen,
        #[token("[")] LeftBracket,
        #[token("]")] RightBracket,
        #[token("{")] LeftBrace,
        #[token("}")] RightBrace,
        #[token(";")] Semicolon,
        #[token(",")] Comma,
        #[token(".")] Dot,
        #[token("_", priority = 3)] Underscore,
        #[token(":")] Colon,
        #[token("::")] DoubleColon,
        #[token(":=")] ColonEquals,
        #[token("=")] Equals,
        #[token("|")] Bar,
        #[token("->", priority = 10)] Arrow,
        #[token("=>")] FatArrow,
        #[token("|=|", priority = 10)] Identify,
        #[token("(+)")] Par,
        #[token("(*)")] Tensor,

        /// An operator that a program cannot define.
        #[regex(r"==|/=|<|>|<=|>=|\+|-|\*|/", priority = 10)] Primitive,
        /// A bar followed by `=>` alone is two tokens, so that `|=>` can start a process.
        #[regex(r"[&<>!+\-*/%^](?&symbol)*", priority = 1)]
        #[regex(r"\|([@#$_?:~|&<>!+\-*/%^]|=[@#$_?:~=|&<!+\-*/%^]|=>(?&symbol))(?&symbol)*", priority = 1)]
        Operator,

        #[token("and")] AndKw,
        #[token("as")] AsKw,
        #[token("case")] CaseKw,
        #[token("close")] CloseKw,
        #[token("codata")] CodataKw,
        #[token("coprotocol")] CoprotocolKw,
        #[token("data")] DataKw,
        #[token("defn")] DefnKw,
        #[token("do")] DoKw,
        #[token("else")] ElseKw,
        #[token("fold")] FoldKw,
        #[token("fork")] ForkKw,
        #[token("fun")] FunKw,
        #[token("get")] GetKw,
        #[token("halt")] HaltKw,
        #[token("hcase")] HcaseKw,
        #[token("hput")] HputKw,
        #[token("if")] IfKw,
        #[token("in")] InKw,
        #[token("include")] IncludeKw,
        #[token("into")] IntoKw,
        #[token("let")] LetKw,
        #[token("neg")] NegKw,
        #[token("of")] OfKw,
        #[token("on")] OnKw,
        #[token("plug")] PlugKw,
        #[token("proc")] ProcKw,
        #[token("protocol")] ProtocolKw,
        #[token("put")] PutKw,
        #[token("race")] RaceKw,
        #[token("split")] SplitKw,
        #[token("store")] StoreKw,
        #[token("Store")] StoreTypeKw,
        #[token("switch")] SwitchKw,
        #[token("then")] ThenKw,
        #[token("unfold")] UnfoldKw,
        #[token("use")] UseKw,
        #[token("where")] WhereKw,
        #[token("with")] WithKw,

        /// What layout inserts in place of `{`, `;` and `}`.
        Indent,
        NextLine,
        Dedent,

        File,
        /// The entries after a layout keyword.
        Block,
        /// An entry of a block, or of the file, with a syntax error outside its own blocks.
        Incomplete,
        /// The parts of `values | inputs => outputs`, and of other lists.
        Values,
        Inputs,
        Outputs,

        Include,
        Group,
        TypeDefinition,
        TypeClause,
        Member,
        Function,
        Process,
        Annotation,
        /// `patterns -> expression`, or `patterns | inputs => outputs -> commands`.
        Clause,
        /// A clause that starts with a constructor, a destructor, a handle or a channel.
        NamedClause,
        /// `condition -> body`.
        Guard,
        /// `pattern of` and the clauses of its destructors.
        Seed,

        NamedType,
        TupleType,
        ListType,
        StoreType,
        BinaryType,

        LiteralPattern,
        WildcardPattern,
        VariablePattern,
        ConstructorPattern,
        TuplePattern,
        ListPattern,
        ConsPattern,
        RecordPattern,
        FieldPattern,

        Literal,
        Call,
        MemberCall,
        /// Operands and operators in a row. Lowering applies their precedence.
        Operation,
        Tuple,
        List,
        Record,
        If,
        Let,
        Case,
        Fold,
        Unfold,
        Switch,
        Store,

        /// `do` and a block, or one command.
        Commands,
        Get,
        Put,
        Hput,
        Hcase,
        Close,
        Halt,
        Split,
        Fork,
        Link,
        Race,
        Plug,
        On,
        Run,
        Use,
    }
    trivia: Whitespace | LineComment | BlockComment
}

use SyntaxKind::*;

#[rustfmt::skip]
pub const KEYWORDS: [&str; 39] = [
    "and", "as", "case", "close", "codata", "coprotocol", "data", "defn", "do", "else", "fold",
    "fork", "fun", "get", "halt", "hcase", "hput", "if", "in", "include", "into", "let", "neg",
    "of", "on", "plug", "proc", "protocol", "put", "race", "split", "store", "Store", "switch",
    "then", "unfold", "use", "where", "with",
];

impl SyntaxKind {
    pub fn starts_statement(self) -> bool {
        matches!(
            self,
            DefnKw | FunKw | ProcKw | DataKw | CodataKw | ProtocolKw | CoprotocolKw | IncludeKw
        )
    }

    /// Whether a block follows it.
    pub fn is_layout_keyword(self) -> bool {
        matches!(
            self,
            DefnKw | WhereKw | Equals | LetKw | OfKw | SwitchKw | DoKw | AsKw | RaceKw | PlugKw
        )
    }
}
