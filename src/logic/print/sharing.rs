//! Which subterms get a `let`, and where it stands.
//!
//! A `let` stands as far out as it can: at the top of the body of the innermost binder that binds
//! one of the subterm's free variables, which is the subterm's *home*. So with `t` for a large term
//! that mentions neither `y` nor `z`,
//!
//! ```text
//! (and (forall (y) (or t ..)) (exists (z) (or t ..)))
//! (let ((a t)) (and (forall (y) (or a ..)) (exists (z) (or a ..))))
//! ```
//!
//! One term with two homes counts as two, since its variables mean something else in each.

use crate::logic::var_set::{VarSet, serial};
use crate::logic::{Kind, Term, deep};
use rustc_hash::FxHashMap;

/// The whole term, or the body of a binder. Of two that are open, the inner one is the greater.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Scope(usize);

/// The scopes of one term, and which are open at the place being visited.
#[derive(Default)]
pub struct Scopes {
    /// By the binder and its home.
    of_binder: FxHashMap<(Term, Scope), Scope>,
    variables: FxHashMap<Scope, VarSet>,
    /// For each serial number, the open scopes that bind it, the innermost last.
    binding: FxHashMap<u64, Vec<Scope>>,
}

impl Scopes {
    /// For a term whose parent has the home `within`, or is the binder of that scope.
    pub fn home(&self, term: &Term, within: Scope) -> Scope {
        if within == Scope::default() || term.free_set().intersects(&self.variables[&within]) {
            return within;
        }
        let innermost = |serial| self.binding.get(&serial)?.last().copied();
        term.free_set().serials().into_iter().filter_map(innermost).max().unwrap_or_default()
    }

    pub fn enter(&mut self, binder: &Term, vars: &[Term], home: Scope) -> Scope {
        let next = Scope(self.of_binder.len() + 1);
        let scope = *self.of_binder.entry((binder.clone(), home)).or_insert(next);
        self.variables.entry(scope).or_insert_with(|| VarSet::of(vars));
        vars.iter().for_each(|var| self.binding.entry(serial(var)).or_default().push(scope));
        scope
    }

    pub fn leave(&mut self, vars: &[Term]) {
        for var in vars {
            self.binding.get_mut(&serial(var)).and_then(Vec::pop);
        }
    }
}

/// For each scope its named subterms, in groups that use only earlier groups and outer scopes.
pub type Lets = FxHashMap<Scope, Vec<Vec<Term>>>;

/// Names each subterm of at least this size that would be printed twice.
pub fn lets(root: &Term, least_size: usize, scopes: &mut Scopes) -> Lets {
    if root.size() < 2 * least_size {
        return Lets::default();
    }
    let mut census = Census { scopes, least_size, index: FxHashMap::default(), subterms: Vec::new() };
    census.count(root, Scope::default());
    // A subterm's height is the longest chain of named ones below it, so equals in height are independent.
    let mut heights_above: Vec<usize> = Vec::new();
    let mut named = Vec::new();
    for Subterm { term, home, uses, children } in census.subterms {
        let height = children.iter().map(|&child| heights_above[child]).max().unwrap_or(0);
        heights_above.push(height + usize::from(uses > 1));
        if uses > 1 {
            named.push((home, height, term));
        }
    }
    named.sort_unstable();
    let mut lets = Lets::default();
    for group in named.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        lets.entry(group[0].0).or_default().push(group.iter().map(|&(_, _, term)| term.clone()).collect());
    }
    lets
}

struct Subterm<'t> {
    term: &'t Term,
    home: Scope,
    uses: usize,
    /// The large ones, by position in the census.
    children: Vec<usize>,
}

/// Counts the uses of the large subterms.
struct Census<'t, 's> {
    scopes: &'s mut Scopes,
    least_size: usize,
    index: FxHashMap<(&'t Term, Scope), usize>,
    /// Children before their parents.
    subterms: Vec<Subterm<'t>>,
}

impl<'t> Census<'t, '_> {
    /// Counts one use, and gives the term's position.
    fn count(&mut self, term: &'t Term, within: Scope) -> usize {
        let home = self.scopes.home(term, within);
        if let Some(&known) = self.index.get(&(term, home)) {
            self.subterms[known].uses += 1;
            return known;
        }
        let children = deep(|| match term.kind() {
            Kind::Bind(_, vars, _) => {
                let scope = self.scopes.enter(term, vars, home);
                let children = self.count_children(term, scope);
                self.scopes.leave(vars);
                children
            }
            _ => self.count_children(term, home),
        });
        self.index.insert((term, home), self.subterms.len());
        self.subterms.push(Subterm { term, home, uses: 1, children });
        self.subterms.len() - 1
    }

    fn count_children(&mut self, term: &'t Term, within: Scope) -> Vec<usize> {
        let mut children = Vec::new();
        term.kind().for_each_child(|child| {
            if child.size() >= self.least_size {
                children.push(self.count(child, within));
            }
        });
        children
    }
}
