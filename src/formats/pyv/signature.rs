//! The sorts and symbols that a file declares, and what each of its names stands for.

use super::lexer::Token;
use super::syntax::{File, Mutability, Name, Purpose, SymbolDeclaration};
use crate::formats::tokens::Tokens;
use crate::kernel::{DeclaredSort, Map, Sort, Term};
use crate::syntax::Error;

/// It bounds each recursion over a sort.
const MOST_PARAMS: usize = 100;

pub(super) struct Symbol {
    pub mutability: Mutability,
    pub params: Vec<Sort>,
    pub result: Sort,
    /// A nested array, unless it has no parameter.
    pub now: Term,
    /// The same as `now` if it is immutable.
    pub next: Term,
}

pub(super) struct Signature<'a> {
    pub tokens: Tokens<'a, Token>,
    pub sorts: Map<&'a str, DeclaredSort>,
    pub symbols: Map<&'a str, Symbol>,
    /// The positions of the statements that can be used as definitions.
    pub definitions: Map<&'a str, usize>,
}

impl<'a> Signature<'a> {
    pub fn of(file: &File<'a>, tokens: Tokens<'a, Token>) -> Result<Signature<'a>, Error> {
        let (sorts, symbols, definitions) = Default::default();
        let mut signature = Signature { tokens, sorts, symbols, definitions };
        for sort in &file.sorts {
            if signature.sorts.insert(sort.text, DeclaredSort::declare(sort.text, false)).is_some() {
                return Err(signature.error(sort.at, format!("the sort {} is already declared", sort.text)));
            }
        }
        for declaration in &file.symbols {
            signature.expect_new(declaration.name)?;
            signature.symbols.insert(declaration.name.text, signature.symbol(declaration)?);
        }
        for (position, statement) in file.statements.iter().enumerate() {
            if let Some(name) = statement.name.filter(|_| statement.purpose != Purpose::Theorem) {
                signature.expect_new(name)?;
                signature.definitions.insert(name.text, position);
            }
        }
        Ok(signature)
    }

    pub fn error(&self, at: usize, message: String) -> Error {
        self.tokens.error_at(at, message)
    }

    /// Not even a variable may hide a symbol or a definition.
    pub fn expect_new(&self, name: Name) -> Result<(), Error> {
        match self.symbols.contains_key(name.text) || self.definitions.contains_key(name.text) {
            true => Err(self.error(name.at, format!("{} is already declared", name.text))),
            false => Ok(()),
        }
    }

    pub fn sort(&self, name: Name) -> Result<Sort, Error> {
        match (name.text, self.sorts.get(name.text)) {
            ("int", _) => Ok(Sort::Int),
            ("bool", _) => Ok(Sort::Bool),
            (_, Some(&declared)) => Ok(Sort::Declared(declared)),
            (text, None) => {
                Err(self.error(name.at, format!("unknown sort {text}")).suggest(text, self.sorts.keys().copied()))
            }
        }
    }

    fn symbol(&self, declaration: &SymbolDeclaration) -> Result<Symbol, Error> {
        let params: Vec<Sort> = declaration.params.iter().map(|&name| self.sort(name)).collect::<Result<_, _>>()?;
        if params.len() > MOST_PARAMS {
            return Err(self.error(declaration.name.at, format!("a symbol may have at most {MOST_PARAMS} parameters")));
        }
        let result = declaration.result.map_or(Ok(Sort::Bool), |name| self.sort(name))?;
        let now = Term::var(declaration.name.text, Sort::function(params.iter().copied(), result));
        let next = if declaration.mutability == Mutability::Immutable { now.clone() } else { now.fresh_copy() };
        Ok(Symbol { mutability: declaration.mutability, params, result, now, next })
    }

    /// The mutable and derived symbols.
    pub fn state(&self) -> impl Iterator<Item = &Symbol> {
        self.symbols.values().filter(|symbol| symbol.mutability != Mutability::Immutable)
    }
}
