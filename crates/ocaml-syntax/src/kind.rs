//! OCaml's tokens and nodes.

use self::SyntaxKind::*;

syntax::kinds! {
    pub enum SyntaxKind {
        Eof,
        /// Tokens that fit nowhere, or the empty place of one that is missing.
        Error,
        /// The empty place of an expression, a pattern, a type, a module or a class.
        Missing,

        Whitespace, Comment,
        /// A comment that is not closed, or has a string in it that is not.
        BadComment,
        /// `#!`, `# 1 "file"`, a line of cppo, or a branch of cppo but the first.
        Preprocessor,

        Lower, Upper, Int, Float, Char, Text,
        /// `{%name|...|}` and `{%%name|...|}`
        QuotedExtension, QuotedItemExtension,
        /// `~name:` and `?name:`
        LabelColon, OptionalColon,
        BadCharacter, BadNumber, BadEscape, BadLabel, UnclosedText,

        /// Operators of the precedence of `=`, `@`, `+`, `*` and `**`.
        CompareOp, ConcatOp, AddOp, MultiplyOp, PowerOp,
        PrefixOp, HashOp, DotOp, LetOp, AndOp,

        LParen, RParen, LBracket, RBracket, LBrace, RBrace, LBracketBar, BarRBracket, LBraceLess,
        GreaterRBrace, LBracketLess, LBracketGreater, GreaterRBracket, LBracketAt, LBracketAt2,
        LBracketAt3, LBracketPercent, LBracketPercent2,
        Amp, Amp2, Arrow, Backquote, Bang, Bar, Bar2, Colon, Colon2, ColonEqual, ColonGreater, Comma,
        Dot, Dot2, Equal, Greater, Hash, LeftArrow, Less, Minus, MinusDot, Percent, Plus, PlusDot,
        PlusEqual, Question, Quote, Semi, Semi2, Star, Tilde, Underscore,

        AndKw, AsKw, AssertKw, BeginKw, ClassKw, ConstraintKw, DoKw, DoneKw, DowntoKw, ElseKw, EndKw,
        ExceptionKw, ExternalKw, FalseKw, ForKw, FunKw, FunctionKw, FunctorKw, IfKw, InKw, IncludeKw,
        InheritKw, InitializerKw, LazyKw, LetKw, MatchKw, MethodKw, ModuleKw, MutableKw, NewKw,
        NonrecKw, ObjectKw, OfKw, OpenKw, OrKw, PrivateKw, RecKw, SigKw, StructKw, ThenKw, ToKw,
        TrueKw, TryKw, TypeKw, ValKw, VirtualKw, WhenKw, WhileKw, WithKw,

        SourceFile,
        /// Modules, dots and a last name, flat but for a functor's argument.
        Path,
        /// `( + )` or `( .%() )`; also the constructors `(::)`, `()` and `[]`.
        SymbolicName,
        Attribute, Extension, AttributeName, Payload,
        /// The `%name` after a keyword.
        InfixExtension,

        BadItem, AttributeItem, ExtensionItem, DirectiveItem, ExprItem, LetItem, ValueItem,
        PrimitiveAliasItem, TypeItem, TypeExtensionItem, ExceptionItem, ModuleItem,
        ModuleDeclarationItem, ModuleTypeItem, OpenItem, IncludeItem, IncludeSignatureItem,
        ClassItem, ClassDescriptionItem, ClassTypeItem,
        /// A binding that is recovered and reparsed on its own.
        ItemBinding,
        LetBinding, ModuleBinding, ClassBinding,

        TypeDeclaration, TypeParameter, TypeConstraint, Constructors, ConstructorDeclaration, Fields,
        FieldDeclaration,

        HoleExpr, UnreachableExpr, LiteralExpr, ValueExpr, ConstructorExpr, TagExpr, ParenExpr,
        LetExpr, LetOperatorExpr, LetItemExpr, OpenExpr, FunExpr, FunctionExpr, ApplyExpr,
        ConstructExpr, InfixExpr, PrefixExpr, IndexExpr, MatchExpr, TryExpr, IfExpr, SequenceExpr,
        WhileExpr, ForExpr, TupleExpr, ListExpr, ArrayExpr, RecordExpr, FieldExpr, AssignExpr,
        AssertExpr, LazyExpr, PackExpr, Object, NewExpr, SendExpr, OverrideExpr, AttributedExpr,
        MatchCase, RecordField, LabelledArgument, LabelledParameter, TypeBinder,

        AnyPat, VariablePat, AliasPat, LiteralPat, RangePat, ParenPat, TuplePat, ListPat, ArrayPat,
        ConstructorPat, ConstructPat, ConsPat, TagPat, VariantsOfPat, RecordPat, OrPat, LazyPat, UnpackPat,
        ExceptionPat, EffectPat, OpenPat, ExtensionPat, AttributedPat,

        AnyType, VariableType, ArrowType, TupleType, NamedType, HashType, ObjectType, VariantType,
        AliasType, PolyType, AbstractPolyType, PackageType, OpenType, ParenType, AttributedType,
        MethodType, TagType,
        /// The `(module M : S)` of a module-dependent function type.
        ModuleParameter,
        /// A tuple type whose first component has a label, which looks like a function's.
        LabelledType,

        Structure, Signature, Functor, FunctorParameter, ApplyModule, ParenModule, UnpackModule,
        AttributedModule, ArrowModuleType, WithModuleType, WithConstraint, TypeOfModuleType,

        PathClass, FunClass, ApplyClass, LetClass, ParenClass, OpenClass, AttributedClass, ArrowClass,
        InheritField, VariableField, MethodField, ConstraintField, InitializerField,
    }
    trivia: Whitespace | Comment | BadComment | Preprocessor
}

macro_rules! spellings {
    ($lookup:ident, $spelling:ident: $($kind:ident $text:literal)*) => {
        pub(super) fn $lookup(text: &str) -> Option<SyntaxKind> {
            match text {
                $($text => Some($kind),)*
                _ => None,
            }
        }

        fn $spelling(self) -> Option<&'static str> {
            match self {
                $($kind => Some($text),)*
                _ => None,
            }
        }
    };
}

impl SyntaxKind {
    spellings! {
        keyword, keyword_text:
        AndKw "and" AsKw "as" AssertKw "assert" BeginKw "begin" ClassKw "class"
        ConstraintKw "constraint" DoKw "do" DoneKw "done" DowntoKw "downto" ElseKw "else" EndKw "end"
        ExceptionKw "exception" ExternalKw "external" FalseKw "false" ForKw "for" FunKw "fun"
        FunctionKw "function" FunctorKw "functor" IfKw "if" InKw "in" IncludeKw "include"
        InheritKw "inherit" InitializerKw "initializer" LazyKw "lazy" LetKw "let" MatchKw "match"
        MethodKw "method" ModuleKw "module" MutableKw "mutable" NewKw "new" NonrecKw "nonrec"
        ObjectKw "object" OfKw "of" OpenKw "open" OrKw "or" PrivateKw "private" RecKw "rec"
        SigKw "sig" StructKw "struct" ThenKw "then" ToKw "to" TrueKw "true" TryKw "try" TypeKw "type"
        ValKw "val" VirtualKw "virtual" WhenKw "when" WhileKw "while" WithKw "with" Underscore "_"
    }

    spellings! {
        symbol, symbol_text:
        LParen "(" RParen ")" LBracket "[" RBracket "]" LBrace "{" RBrace "}" LBracketBar "[|"
        BarRBracket "|]" LBraceLess "{<" GreaterRBrace ">}" LBracketLess "[<" LBracketGreater "[>"
        GreaterRBracket ">]" LBracketAt "[@" LBracketAt2 "[@@" LBracketAt3 "[@@@"
        LBracketPercent "[%" LBracketPercent2 "[%%" Amp "&" Amp2 "&&" Arrow "->" Backquote "`"
        Bang "!" Bar "|" Bar2 "||" Colon ":" Colon2 "::" ColonEqual ":=" ColonGreater ":>" Comma ","
        Dot "." Dot2 ".." Equal "=" Greater ">" Hash "#" LeftArrow "<-" Less "<" Minus "-"
        MinusDot "-." Percent "%" Plus "+" PlusDot "+." PlusEqual "+=" Question "?" Quote "'"
        Semi ";" Semi2 ";;" Star "*" Tilde "~"
    }

    /// The text of a token that has only one.
    pub fn text(self) -> Option<&'static str> {
        self.keyword_text().or(self.symbol_text())
    }

    pub fn is_keyword(self) -> bool {
        (AndKw as u16..=WithKw as u16).contains(&(self as u16))
    }

    pub fn keywords() -> impl Iterator<Item = &'static str> {
        (AndKw as u16..=WithKw as u16).filter_map(|it| <Self as syntax::Kind>::from_raw(it).text())
    }

    pub fn is_item(self) -> bool {
        (BadItem as u16..=ClassTypeItem as u16).contains(&(self as u16))
    }

    pub fn is_pattern(self) -> bool {
        (AnyPat as u16..=AttributedPat as u16).contains(&(self as u16))
    }

    pub fn is_type(self) -> bool {
        (SyntaxKind::AnyType as u16..=SyntaxKind::AttributedType as u16).contains(&(self as u16))
    }

    pub(super) fn is_literal(self) -> bool {
        matches!(self, Int | Float | Char | Text) || self.problem().is_some()
    }

    /// What is wrong with a token that the lexer refused.
    pub(super) fn problem(self) -> Option<&'static str> {
        Some(match self {
            BadCharacter => "illegal character",
            BadNumber => "invalid number",
            BadEscape => "illegal escape sequence",
            BadLabel => "a keyword cannot be a label",
            UnclosedText => "unclosed string",
            _ => return None,
        })
    }
}
