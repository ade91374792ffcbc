//! A recogniser for the notation of the files in `grammar/`.

use crate::kernel::{Map, Set};
use regex_lite::Regex;
use std::collections::BTreeSet;
use std::iter::Peekable;

enum Rule {
    Token(String),
    Pattern(Regex),
    Named(String),
    Sequence(Vec<Rule>),
    Choice(Vec<Rule>),
    Optional(Box<Rule>),
    OneOrMore(Box<Rule>),
}

#[derive(Default)]
pub struct Grammar {
    rules: Map<String, Rule>,
    pub tokens: Set<String>,
    /// Each matches at the start of a text.
    patterns: Vec<Regex>,
}

type Words<'a> = Peekable<std::vec::IntoIter<&'a str>>;
type Memo<'a> = Map<(&'a str, usize), BTreeSet<usize>>;

impl Grammar {
    /// The first rule is the start.
    pub fn new(text: &str) -> Grammar {
        let word = Regex::new(r#"(?s)\(\*.*?\*\)|"[^"]*"|/(?:\\.|[^/])*/|\w+|\S"#).unwrap();
        let words: Vec<&str> = word.find_iter(text).map(|m| m.as_str()).filter(|w| !w.starts_with("(*")).collect();
        let (mut grammar, mut words) = (Grammar::default(), words.into_iter().peekable());
        while let Some(name) = words.next() {
            assert_eq!(words.next(), Some("="), "after {name}");
            let rule = grammar.choice(&mut words, ";");
            assert!(grammar.rules.insert(name.into(), rule).is_none(), "{name} has two rules");
        }
        grammar
    }

    fn choice(&mut self, words: &mut Words, end: &str) -> Rule {
        let (mut choices, mut items) = (Vec::new(), Vec::new());
        loop {
            let word = words.next().expect("a closed rule");
            let item = match word {
                _ if word == "|" || word == end => {
                    choices.push(Rule::Sequence(std::mem::take(&mut items)));
                    if word == end {
                        return Rule::Choice(choices);
                    }
                    continue;
                }
                "(" => self.choice(words, ")"),
                "?" => Rule::Optional(items.pop().unwrap().into()),
                "+" => Rule::OneOrMore(items.pop().unwrap().into()),
                "*" => Rule::Optional(Rule::OneOrMore(items.pop().unwrap().into()).into()),
                _ => self.leaf(word),
            };
            items.push(item);
        }
    }

    fn leaf(&mut self, word: &str) -> Rule {
        let inside = || &word[1..word.len() - 1];
        if word.starts_with('"') {
            self.tokens.insert(inside().into());
            Rule::Token(inside().into())
        } else if word.starts_with('/') {
            self.patterns.push(Regex::new(&format!("^(?:{})", inside())).unwrap());
            Rule::Pattern(Regex::new(&format!("^(?:{})$", inside())).unwrap())
        } else {
            Rule::Named(word.into())
        }
    }

    /// Splits a text into its longest tokens, without the comments that start with `comment`.
    pub fn split<'t>(&self, text: &'t str, comment: &str) -> Vec<&'t str> {
        let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
        while !rest.is_empty() {
            let length = if rest.starts_with(comment) {
                rest.find('\n').unwrap_or(rest.len())
            } else {
                let fixed = self.tokens.iter().filter(|token| rest.starts_with(*token)).map(String::len);
                let matched = self.patterns.iter().filter_map(|pattern| Some(pattern.find(rest)?.len()));
                let length = fixed.chain(matched).max().unwrap_or_else(|| panic!("no token starts {rest}"));
                tokens.push(&rest[..length]);
                length
            };
            rest = rest[length..].trim_start();
        }
        tokens
    }

    pub fn accepts(&self, tokens: &[&str]) -> bool {
        self.ends(&self.rules[0], tokens, 0, &mut Memo::default()).contains(&tokens.len())
    }

    /// Every position at which a match that starts at `at` can end.
    fn ends<'a>(&'a self, rule: &'a Rule, tokens: &[&str], at: usize, memo: &mut Memo<'a>) -> BTreeSet<usize> {
        let one = |matches: bool| matches.then_some(at + 1).into_iter().collect();
        match rule {
            Rule::Token(text) => one(tokens.get(at) == Some(&text.as_str())),
            Rule::Pattern(pattern) => one(tokens.get(at).is_some_and(|token| pattern.is_match(token))),
            Rule::Named(name) => memo.get(&(name.as_str(), at)).cloned().unwrap_or_else(|| {
                let ends = self.ends(&self.rules[name], tokens, at, memo);
                memo.insert((name, at), ends.clone());
                ends
            }),
            Rule::Sequence(items) => items.iter().fold([at].into(), |starts: BTreeSet<usize>, item| {
                starts.into_iter().flat_map(|start| self.ends(item, tokens, start, memo)).collect()
            }),
            Rule::Choice(choices) => choices.iter().flat_map(|choice| self.ends(choice, tokens, at, memo)).collect(),
            Rule::Optional(inner) => self.ends(inner, tokens, at, memo).into_iter().chain([at]).collect(),
            Rule::OneOrMore(inner) => {
                let (mut found, mut pending) = (BTreeSet::new(), vec![at]);
                while let Some(start) = pending.pop() {
                    pending.extend(self.ends(inner, tokens, start, memo).into_iter().filter(|&end| found.insert(end)));
                }
                found
            }
        }
    }
}
