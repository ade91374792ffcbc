//! Makes a round by going through the user's formulas and the kernel's outline of the obligation side by side.
//!
//! The formulas give the moves their places and the calls their arguments. The outline says which point of the
//! obligation each move is, and so which of the witness's choices belong to it.

use super::Playbook;
use super::round::{Entry, Node, NodeId, Pick, Place, Round, picked};
use crate::evidence::Call;
use crate::kernel::{self, Case, Connective, Obligation, Point, Quantifier, Subject};
use crate::logic::{Literal, Lowering, Map, Substitution, Term, deep};
use index_vec::IndexVec;
use std::rc::Rc;

pub(super) fn round(book: &Playbook, claim: Option<usize>, lowering: &mut Lowering) -> Round {
    let subject = claim.map_or(Subject::Query, Subject::Claim);
    let (obligation, root) = Obligation::outline(&book.rules, subject);
    let (points, chosen, frames, nodes, built, called) = Default::default();
    let mut builder = Builder {
        book,
        obligation,
        lowering,
        points,
        chosen,
        meanings: book.fixed.clone(),
        frames,
        nodes,
        built,
        called,
    };
    builder.note_points(&root);
    if let Some(choices) = book.witness.choices.get(&subject) {
        builder.open_choices(choices);
    }
    let (vars, call, root) = match claim {
        Some(index) => {
            let claim = &book.claims[index];
            let vars = builder.lowering.terms(&root.arbitrary[..claim.params.len() + claim.ghosts.len()]);
            let call = Call { literal: claim.literal, args: vars[..claim.params.len()].to_vec() };
            // The obligation is "outside the region, or the body".
            let body = builder.body(&call, &root.formula.children()[1]);
            (vars, Some(call), body)
        }
        None => {
            let frame = builder.frame(None, book.fixed.clone());
            (Vec::new(), None, builder.node(&book.rules.query(), book.witness.valid, frame, &root.formula))
        }
    };
    Round { claim, vars, call, root, nodes: builder.nodes, claims: book.claims.clone(), formulas: Default::default() }
}

struct Builder<'a> {
    book: &'a Playbook<'a>,
    obligation: Obligation<'a>,
    lowering: &'a mut Lowering,
    /// By their proxies.
    points: Map<kernel::Term, usize>,
    /// The cases of each point. `None` if the witness has no choices for this subject.
    chosen: Option<Map<usize, Vec<Opened>>>,
    /// The terms of the chosen variables, and the values of the constants.
    meanings: Map<Term, Term>,
    frames: Vec<Frame>,
    nodes: IndexVec<NodeId, Node>,
    built: Map<(kernel::Term, bool, usize), NodeId>,
    called: Map<(Call, kernel::Term), NodeId>,
}

/// What the user's variables stand for within one body, or under one binder.
struct Frame {
    owner: Option<Literal>,
    scope: Rc<Map<Term, Term>>,
    substitution: Substitution,
}

/// A case of a point.
#[derive(Clone)]
struct Opened {
    claim: Option<usize>,
    terms: Vec<Term>,
    unknown: Vec<Term>,
    formula: kernel::Term,
}

impl Builder<'_> {
    fn note_points(&mut self, case: &Case) {
        self.points.extend(case.points.clone().map(|point| (self.obligation.proxy(point).clone(), point)));
    }

    /// In the witness's order, on which the numbering rests.
    fn open_choices(&mut self, choices: &[kernel::Choice]) {
        let mut chosen: Map<usize, Vec<Opened>> = Map::default();
        for choice in choices {
            let case = self.obligation.open(choice.point, choice.claim).expect("the kernel has accepted it");
            self.note_points(&case);
            let terms = self.lowering.terms(&choice.terms);
            let terms = Vec::from_iter(terms.iter().map(|term| term.substitute_from(&self.meanings)));
            self.meanings.extend(self.lowering.terms(&case.chosen).into_iter().zip(terms.iter().cloned()));
            let opened = Opened { claim: choice.claim, terms, unknown: Vec::new(), formula: case.formula };
            chosen.entry(choice.point).or_default().push(opened);
        }
        self.chosen = Some(chosen);
    }

    fn cases(&mut self, point: usize) -> Vec<Opened> {
        if let Some(chosen) = &self.chosen {
            return chosen.get(&point).cloned().unwrap_or_default();
        }
        let claims = match self.obligation.point(point) {
            Point::Exists(..) => vec![None],
            Point::Call(literal, _) => self.book.rules.claims_of(*literal).iter().copied().map(Some).collect(),
        };
        let open = |claim| {
            let case = self.obligation.open(point, claim).expect("a claim of the point's literal");
            self.note_points(&case);
            let unknown = self.lowering.terms(&case.chosen);
            Opened { claim, terms: unknown.clone(), unknown, formula: case.formula }
        };
        claims.into_iter().map(open).collect()
    }

    fn frame(&mut self, owner: Option<Literal>, scope: Map<Term, Term>) -> usize {
        self.frames.push(Frame { owner, substitution: scope.clone().into_iter().collect(), scope: Rc::new(scope) });
        self.frames.len() - 1
    }

    fn inner_frame(&mut self, outer: usize, written: &[kernel::Term], terms: &[Term]) -> usize {
        let mut scope = Map::clone(&self.frames[outer].scope);
        scope.extend(self.lowering.terms(written).into_iter().zip(terms.iter().cloned()));
        self.frame(self.frames[outer].owner, scope)
    }

    fn body(&mut self, call: &Call, outline: &kernel::Term) -> NodeId {
        let (equation, mut scope) = (self.book.problem.equation(call.literal), self.book.fixed.clone());
        scope.extend(self.lowering.terms(&equation.params).into_iter().zip(call.args.iter().cloned()));
        let frame = self.frame(Some(call.literal), scope);
        self.node(&equation.body, call.literal.positive, frame, outline)
    }

    /// `outline` is what the kernel has made of the written formula, or of its negation.
    fn node(&mut self, written: &kernel::Term, positive: bool, frame: usize, outline: &kernel::Term) -> NodeId {
        let key = (written.clone(), positive, frame);
        if let Some(&known) = self.built.get(&key) {
            return known;
        }
        let has_moves = written.has_calls() || written.has_quantifiers();
        let Frame { owner, scope, .. } = &self.frames[frame];
        let place = Place { owner: *owner, written: written.clone(), positive, scope: scope.clone() };
        let id = deep(|| {
            let node = match if has_moves { written.connective(positive) } else { Connective::Atom } {
                Connective::Same(part, sign) => return self.node(&part, sign, frame, outline),
                Connective::Call(literal, args) => return self.call(literal, args, frame, outline),
                Connective::Atom => {
                    let condition = self.lowering.signed(written, positive);
                    Node::Condition(self.frames[frame].substitution.apply(&condition))
                }
                Connective::All(parts) => Node::All(self.parts(&parts, frame, outline)),
                Connective::Any(parts) => Node::Any(place, self.parts(&parts, frame, outline)),
                Connective::Bind(Quantifier::Exists, ..) => self.exists(place, frame, outline),
                Connective::Bind(Quantifier::Forall, bound, body) => {
                    let (vars, outline) = self.obligation.forall(outline).expect("the proxy of a forall").clone();
                    let vars = self.lowering.terms(&vars);
                    let frame = self.inner_frame(frame, bound, &vars);
                    let then = self.node(body, positive, frame, &outline);
                    // A variable that nothing mentions is no move.
                    let (written, present) = (self.lowering.terms(bound), kernel::Term::free_vars([body]));
                    let pairs = written.into_iter().zip(vars).zip(bound).filter(|(_, var)| present.contains(*var));
                    let (written, vars) = pairs.map(|(pair, _)| pair).unzip();
                    Node::Forall { written, vars, then }
                }
            };
            self.nodes.push(node)
        });
        self.built.insert(key, id);
        id
    }

    fn parts(&mut self, parts: &[(kernel::Term, bool)], frame: usize, outline: &kernel::Term) -> Vec<NodeId> {
        // A junction of one part is that part.
        let outlines = if parts.len() == 1 { std::slice::from_ref(outline) } else { outline.children() };
        parts.iter().zip(outlines).map(|((part, sign), outline)| self.node(part, *sign, frame, outline)).collect()
    }

    fn exists(&mut self, place: Place, frame: usize, proxy: &kernel::Term) -> Node {
        let (bound, body) = picked(&place.written, place.positive);
        let mut picks = Vec::new();
        for Opened { terms, unknown, formula, .. } in self.cases(self.points[proxy]) {
            let frame = self.inner_frame(frame, &bound, &terms);
            picks.push(Pick { terms, unknown, then: self.node(body, place.positive, frame, &formula) });
        }
        Node::Exists(place, picks)
    }

    fn call(&mut self, literal: Literal, args: &[kernel::Term], frame: usize, outline: &kernel::Term) -> NodeId {
        let args = self.lowering.terms(args);
        let call = Call { literal, args: self.frames[frame].substitution.apply_all(&args) };
        let key = (call.clone(), outline.clone());
        if let Some(&known) = self.called.get(&key) {
            return known;
        }
        let node = if self.book.rules.claims_of(literal).is_empty() {
            let body = self.body(&call, outline);
            Node::Unfolded(call, body)
        } else {
            let mut entries = Vec::new();
            for Opened { claim, terms, unknown, formula } in self.cases(self.points[outline]) {
                let (claim, holds) = (claim.expect("a call enters a claim"), self.closed(&formula));
                entries.extend((!holds.is_false()).then_some(Entry { claim, ghosts: terms, unknown, holds }));
            }
            Node::Claimed(call, entries)
        };
        let id = self.nodes.push(node);
        self.called.insert(key, id);
        id
    }

    /// A part of the outline that has no call, with its quantifiers and choices in place of its proxies.
    fn closed(&mut self, outline: &kernel::Term) -> Term {
        let mut proxies = Map::default();
        for var in kernel::Term::free_vars([outline]) {
            let meaning = if let Some((vars, body)) = self.obligation.forall(&var).cloned() {
                Term::forall(self.lowering.terms(&vars), deep(|| self.closed(&body)))
            } else if let Some(&point) = self.points.get(&var) {
                let cases = self.cases(point).into_iter();
                Term::or(cases.map(|case| Term::exists(case.unknown, deep(|| self.closed(&case.formula)))))
            } else {
                continue;
            };
            proxies.insert(self.lowering.term(&var), meaning);
        }
        self.lowering.term(outline).substitute_from(&self.meanings).substitute_from(&proxies)
    }
}
