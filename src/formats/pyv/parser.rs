//! From tokens to syntax, by precedence climbing. Traces and `fbii` proofs are passed over, since they constrain nothing.

use super::lexer::{DECLARATIONS, Token, is_keyword};
use super::syntax::{
    AND, Binder, COMPARISON, Expr, File, Form, IFF, IMPLIES, Mutability, Name, OR, PRODUCT, Purpose, SUM, Statement,
    SymbolDeclaration,
};
use crate::formats::tokens::Tokens;
use crate::kernel::{Op, Quantifier};
use crate::syntax::{Error, MAX_DEPTH, deep, too_deep};

const NOT: u8 = PRODUCT + 1;

fn infix(text: &str) -> Option<(Op, u8)> {
    Some(match text {
        "<->" => (Op::Equal, IFF),
        "->" => (Op::Implies, IMPLIES),
        "|" => (Op::Or, OR),
        "&" => (Op::And, AND),
        "!=" | "~=" => (Op::Distinct, COMPARISON),
        "=" | "<" | "<=" | ">" | ">=" => (Op::named(text)?, COMPARISON),
        "+" | "-" => (Op::named(text)?, SUM),
        "*" => (Op::Multiply, PRODUCT),
        _ => return None,
    })
}

pub(super) fn parse<'a>(tokens: &mut Tokens<'a, Token>) -> Result<File<'a>, Error> {
    let mut parser = Parser { tokens, file: File::default(), depth: 0 };
    while parser.tokens.peek() != Token::End {
        parser.declaration()?;
    }
    Ok(parser.file)
}

struct Parser<'t, 'a> {
    tokens: &'t mut Tokens<'a, Token>,
    file: File<'a>,
    depth: usize,
}

impl<'a> Parser<'_, 'a> {
    fn declaration(&mut self) -> Result<(), Error> {
        let (at, word) = (self.tokens.at, self.tokens.word());
        if !DECLARATIONS.contains(&word) {
            return Err(match word {
                "sketch" | "automaton" => {
                    self.tokens.error_at(at, format!("{word} is from an older mypyvy, and is not supported"))
                }
                _ => self.tokens.expected("an operator or a declaration").suggest(word, DECLARATIONS.iter().copied()),
            });
        }
        self.tokens.at += 1;
        match word {
            "sort" => {
                let name = self.name("the name of a sort")?;
                self.file.sorts.push(name);
                self.annotations()
            }
            "mutable" => self.symbol(Mutability::Mutable).map(drop),
            "immutable" => self.symbol(Mutability::Immutable).map(drop),
            "derived" => self.derived_relation(at),
            "axiom" => self.formula(Purpose::Axiom, 0, at),
            "init" => self.formula(Purpose::Init, 1, at),
            "safety" => self.formula(Purpose::Safety, 1, at),
            "invariant" => self.formula(Purpose::Invariant, 1, at),
            "theorem" => self.formula(Purpose::Theorem, 1, at),
            "transition" => self.definition(Purpose::Transition, 2, at),
            "definition" => self.definition(Purpose::Definition, 1, at),
            "sat" | "unsat" => self.expect("trace").and_then(|()| self.skip_block()),
            "fbii" => self.skip_block(),
            _ => {
                let states = ["zerostate", "onestate", "twostate"].iter().take_while(|own| **own != word).count();
                match self.tokens.expect_one_of(&["definition", "theorem"])? {
                    0 => self.definition(Purpose::Definition, states, at),
                    _ => self.formula(Purpose::Theorem, states, at),
                }
            }
        }
    }

    fn expect(&mut self, text: &str) -> Result<(), Error> {
        self.tokens.expect_one_of(&[text]).map(drop)
    }

    fn name(&mut self, what: &str) -> Result<Name<'a>, Error> {
        let at = self.tokens.at;
        match is_keyword(self.tokens.word()) {
            true => Err(self.tokens.expected(what)),
            false => Ok(Name { text: self.tokens.expect(Token::Name, what)?, at }),
        }
    }

    fn sort(&mut self) -> Result<Name<'a>, Error> {
        let built_in = Name { text: self.tokens.word(), at: self.tokens.at };
        if self.tokens.accept_text("int") || self.tokens.accept_text("bool") {
            Ok(built_in)
        } else {
            self.name("a sort")
        }
    }

    /// One item or more, with commas between them.
    fn list<T>(&mut self, item: fn(&mut Self) -> Result<T, Error>) -> Result<Vec<T>, Error> {
        let mut items = vec![item(self)?];
        while self.tokens.accept_text(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// `None` if no parenthesis opens here.
    fn parenthesised<T>(&mut self, item: fn(&mut Self) -> Result<T, Error>) -> Result<Option<Vec<T>>, Error> {
        if !self.tokens.accept(Token::Open) {
            return Ok(None);
        }
        let items = if self.tokens.peek() == Token::Close { Vec::new() } else { self.list(item)? };
        self.tokens.expect(Token::Close, ", or )").map(|_| Some(items))
    }

    fn annotations(&mut self) -> Result<(), Error> {
        while self.tokens.accept(Token::Annotation) {
            self.parenthesised(|this| this.name("a name"))?;
        }
        Ok(())
    }

    fn skip_block(&mut self) -> Result<(), Error> {
        let (opening, mut open) = (self.tokens.at, 1);
        self.expect("{")?;
        while open > 0 {
            match self.tokens.word() {
                _ if self.tokens.peek() == Token::End => {
                    return Err(self.tokens.error_at(opening, "this { is never closed".into()));
                }
                "{" => open += 1,
                "}" => open -= 1,
                _ => {}
            }
            self.tokens.at += 1;
        }
        Ok(())
    }

    fn symbol(&mut self, mutability: Mutability) -> Result<Name<'a>, Error> {
        let kinds = ["relation", "constant", "function"];
        let kind =
            kinds[self.tokens.expect_one_of(if mutability == Mutability::Derived { &kinds[..1] } else { &kinds })?];
        let name = self.name("a name")?;
        let params = match kind {
            "constant" => Vec::new(),
            "relation" => self.parenthesised(Self::sort)?.unwrap_or_default(),
            _ => self.parenthesised(Self::sort)?.ok_or_else(|| self.tokens.expected("("))?,
        };
        let result = (kind != "relation").then(|| self.expect(":").and_then(|()| self.sort())).transpose()?;
        self.file.symbols.push(SymbolDeclaration { name, mutability, params, result });
        self.annotations().map(|()| name)
    }

    fn derived_relation(&mut self, at: usize) -> Result<(), Error> {
        self.symbol(Mutability::Derived)?;
        self.expect(":")?;
        self.statement(Purpose::Constraint, None, 1, at)
    }

    fn formula(&mut self, purpose: Purpose, states: usize, at: usize) -> Result<(), Error> {
        let name = self.tokens.accept_text("[").then(|| self.name("a name")).transpose()?;
        if name.is_some() {
            self.expect("]")?;
        }
        self.statement(purpose, name, states, at)
    }

    fn statement(&mut self, purpose: Purpose, name: Option<Name<'a>>, states: usize, at: usize) -> Result<(), Error> {
        let (params, modifies, body) = (Vec::new(), Vec::new(), self.expression(0)?);
        self.file.statements.push(Statement { purpose, name, states, params, modifies, body, at });
        Ok(())
    }

    fn definition(&mut self, purpose: Purpose, states: usize, at: usize) -> Result<(), Error> {
        let name = Some(self.name("a name")?);
        let params = self.parenthesised(Self::binder)?.ok_or_else(|| self.tokens.expected("("))?;
        let modifies = match self.tokens.expect_one_of(&["modifies", "="])? {
            0 => self.list(|this| this.name("a mutable symbol"))?,
            _ => Vec::new(),
        };
        let body = self.expression(0)?;
        self.file.statements.push(Statement { purpose, name, states, params, modifies, body, at });
        Ok(())
    }

    fn binder(&mut self) -> Result<Binder<'a>, Error> {
        let name = self.name("a variable")?;
        Ok(Binder { name, sort: self.tokens.accept_text(":").then(|| self.sort()).transpose()? })
    }

    /// As far as its operators have at least this level.
    fn expression(&mut self, floor: u8) -> Result<Expr<'a>, Error> {
        let outer_depth = self.depth;
        self.descend()?;
        let mut left = deep(|| self.operand())?;
        while let Some((op, level)) = infix(self.tokens.word()).filter(|(_, level)| *level >= floor) {
            let (at, word, mut args) = (self.tokens.at, self.tokens.word(), vec![left]);
            // A long run of one associative operator is one application, and so not deep.
            while (args.len() == 1 || matches!(level, OR | AND | SUM | PRODUCT)) && self.tokens.accept_text(word) {
                args.push(deep(|| self.expression(if level == IMPLIES { level } else { level + 1 }))?);
            }
            if matches!(level, IFF | COMPARISON) && infix(self.tokens.word()).is_some_and(|(_, next)| next == level) {
                return Err(self.tokens.error_at(
                    self.tokens.at,
                    format!("{} cannot follow {word} without parentheses", self.tokens.word()),
                ));
            }
            self.descend()?;
            left = Expr { form: if level == IFF { Form::Iff(pair(args)) } else { Form::Apply(op, args) }, at };
        }
        self.depth = outer_depth;
        Ok(left)
    }

    fn descend(&mut self) -> Result<(), Error> {
        self.depth += 1;
        if self.depth > MAX_DEPTH { Err(self.tokens.error_at(self.tokens.at, too_deep())) } else { Ok(()) }
    }

    fn operand(&mut self) -> Result<Expr<'a>, Error> {
        let (at, word, token) = (self.tokens.at, self.tokens.word(), self.tokens.peek());
        let is_prefix = matches!(
            word,
            "&" | "|" | "!" | "~" | "true" | "false" | "new" | "distinct" | "forall" | "exists" | "if" | "let"
        );
        if !is_prefix && !matches!(token, Token::Open | Token::Number) {
            return self.use_of_name().map(|form| Expr { form, at });
        }
        self.tokens.at += 1;
        let form = match word {
            "&" => return self.expression(AND + 1),
            "|" => return self.expression(OR + 1),
            "(" => {
                return self
                    .expression(0)
                    .and_then(|inner| self.tokens.expect(Token::Close, "an operator or )").map(|_| inner));
            }
            "!" | "~" => Form::Apply(Op::Not, vec![self.expression(NOT)?]),
            "true" | "false" => Form::Truth(word == "true"),
            "new" => match self.arguments()?.map(<[Expr; 1]>::try_from) {
                Some(Ok([only])) => Form::New(Box::new(only)),
                _ => return Err(self.tokens.error_at(at, "new takes one expression in parentheses".into())),
            },
            "distinct" => Form::Apply(Op::Distinct, self.arguments()?.ok_or_else(|| self.tokens.expected("("))?),
            "forall" => self.quantified(Quantifier::Forall)?,
            "exists" => self.quantified(Quantifier::Exists)?,
            "if" => Form::Apply(Op::Ite, vec![self.before("then")?, self.before("else")?, self.expression(0)?]),
            "let" => {
                let name = self.name("a variable")?;
                self.expect("=")?;
                Form::Let(name, Box::new([self.before("in")?, self.expression(0)?]))
            }
            digits => Form::Numeral(digits),
        };
        Ok(Expr { form, at })
    }

    fn before(&mut self, keyword: &str) -> Result<Expr<'a>, Error> {
        self.expression(0).and_then(|expr| self.expect(keyword).map(|()| expr))
    }

    fn arguments(&mut self) -> Result<Option<Vec<Expr<'a>>>, Error> {
        self.parenthesised(|this| this.expression(0))
    }

    fn quantified(&mut self, quantifier: Quantifier) -> Result<Form<'a>, Error> {
        let binders = self.list(Self::binder)?;
        self.expect(".")?;
        Ok(Form::Quantified(quantifier, binders, Box::new(self.expression(0)?)))
    }

    fn use_of_name(&mut self) -> Result<Form<'a>, Error> {
        let all_properties = Name { text: "safety", at: self.tokens.at };
        let name = if self.tokens.accept_text("safety") { all_properties } else { self.name("an expression")? };
        Ok(Form::Use { name, is_primed: self.tokens.accept_text("'"), args: self.arguments()? })
    }
}

fn pair(args: Vec<Expr>) -> Box<[Expr; 2]> {
    args.try_into().unwrap_or_else(|_| unreachable!("an operator that does not associate has two operands"))
}
