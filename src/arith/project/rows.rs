//! Removes numeric variables from a conjunction one at a time, guided by a model:
//! Loos and Weispfenning's method for reals, Cooper's for integers.

use crate::arith::purify::Division;
use crate::logic::{Kind, Linear, Memo, Model, Num, Relation, Rewrite, Set, Sort, Term, Value};

/// Model-based projection pairs all bounds, which loses nothing, while that makes this few rows.
const MOST_PROJECTED_PAIRS: usize = 8;

/// `sum relation 0`.
type Comparison = (Relation, Linear);

pub(super) struct Rows {
    rows: Vec<Comparison>,
    /// Each sum is a multiple of its number.
    multiples: Vec<(Num, Linear)>,
    untouched: Vec<Term>,
    vars: Set<Term>,
    model: Model,
    purified: Memo<Option<Linear>>,
}

impl Rows {
    pub fn new(literals: &[Term], vars: Set<Term>, model: &Model) -> Option<Rows> {
        let known = |var: Term| model.get(&var).cloned().map(|value| (var, value));
        let model = Term::free_vars_of(literals).into_iter().map(known).collect::<Option<Model>>()?;
        let (rows, multiples, untouched) = Default::default();
        let mut all = Rows { rows, multiples, untouched, vars, model, purified: Memo::default() };
        for literal in literals {
            match literal.kind() {
                Kind::Atom(relation, sum) => {
                    let sum = all.purify_sum(sum)?;
                    all.add(*relation, sum);
                }
                _ => all.untouched.push(literal.clone()),
            }
        }
        Some(all)
    }

    pub fn project(mut self) -> Option<Vec<Term>> {
        while let Some(var) = self.easiest() {
            self.remove(&var)?;
            self.vars.swap_remove(&var);
        }
        let zero = Term::int(0);
        let multiples = self.multiples.into_iter().map(|(modulus, sum)| {
            let common = sum.content().gcd(&sum.constant).gcd(&modulus);
            let (modulus, sum) = (&modulus / &common, sum.scaled(&(Num::ONE / common)));
            sum.into_term().modulo(&Term::num(modulus)).equals(&zero)
        });
        Some(Term::and(self.untouched.into_iter().chain(multiples)).conjuncts())
    }

    fn add(&mut self, relation: Relation, sum: Linear) {
        self.add_atom(Term::atom(relation, sum));
    }

    fn add_atom(&mut self, atom: Term) {
        match atom.kind() {
            Kind::Atom(relation, sum) if sum.terms().any(|term| self.vars.contains(term)) => {
                let row = (*relation, sum.clone());
                if !self.rows.contains(&row) {
                    self.rows.push(row);
                }
            }
            _ => self.untouched.push(atom),
        }
    }

    fn purify_sum(&mut self, sum: &Linear) -> Option<Linear> {
        if sum.terms().all(Term::is_var) {
            return Some(sum.clone());
        }
        let mut pure = Linear::from(sum.constant.clone());
        for (term, weight) in sum.parts() {
            pure = pure.plus_scaled(&self.rewrite(term)?, weight);
        }
        Some(pure)
    }

    /// Reals go first, and among each sort those that an equality defines.
    fn easiest(&self) -> Option<Term> {
        let equalities = self.rows.iter().filter(|(relation, _)| *relation == Relation::Eq);
        let defined = equalities.flat_map(|(_, sum)| sum.parts()).filter(|(var, _)| self.vars.contains(var));
        let defined = defined.map(|(var, weight)| (var.sort() == Sort::Int, false, weight.abs(), var));
        let others = self.vars.iter().map(|var| (var.sort() == Sort::Int, true, Num::ZERO, var));
        defined.chain(others).min().map(|(.., var)| var.clone())
    }

    fn take_rows(&mut self, var: &Term) -> Vec<Comparison> {
        self.rows.extract_if(.., |(_, sum)| !sum.weight(var).is_zero()).collect()
    }

    /// By an equality if there is one. Else by the model's residue if one side is unbounded, by the
    /// tightest bound if integers could fall between bounds (Cooper), and by pairing bounds if not.
    fn remove(&mut self, var: &Term) -> Option<()> {
        if var.sort() == Sort::Int {
            self.round_real_parts(var);
        }
        let rows = self.take_rows(var);
        let equalities = rows.iter().filter(|(relation, _)| *relation == Relation::Eq);
        if let Some((_, zero)) = equalities.min_by_key(|(_, sum)| sum.weight(var).abs()).cloned() {
            self.substitute(var, &zero, rows);
            return Some(());
        }
        let moduli = self.multiples.iter().filter(|(_, sum)| !sum.weight(var).is_zero());
        let period = moduli.fold(Num::ONE, |period, (modulus, _)| period.lcm(modulus));
        let (mut near, mut far): (Vec<Comparison>, Vec<Comparison>) =
            rows.into_iter().partition(|row| row.1.weight(var).is_positive());
        let is_exact =
            |side: &[Comparison]| var.sort() == Sort::Real || side.iter().all(|row| row.1.weight(var).abs().is_one());
        if (!is_exact(&far), far.len()) < (!is_exact(&near), near.len()) {
            std::mem::swap(&mut near, &mut far);
        }
        if near.is_empty() || far.is_empty() {
            let residue = self.model.number(var)?.rem_euclid(&period);
            self.substitute(var, &var.linear().offset(&-residue), Vec::new());
        } else if !period.is_one() || !is_exact(&near) {
            let (_, bound) = &near[self.tightest(var, &near)?];
            let slack = self.model.evaluator().sum(bound)?.rem_euclid(&(bound.weight(var).abs() * period));
            self.substitute(var, &bound.clone().offset(&-slack), [near, far].concat());
        } else {
            self.pair_bounds(var, near, &far)?;
        }
        Some(())
    }

    /// `n + r >= 0` says `n + floor(r) >= 0`, for a whole `n`.
    fn round_real_parts(&mut self, var: &Term) {
        for (relation, sum) in self.take_rows(var) {
            if sum.has_integer_summands() {
                self.rows.push((relation, sum));
                continue;
            }
            let whole = Linear::weighted(sum.parts().iter().filter(|(term, _)| term.sort() == Sort::Int).cloned());
            let real = (&sum - &whole).into_term();
            match relation {
                Relation::Gt => self.add(relation, &whole - &(-&real).floor().linear()),
                _ => self.add(relation, &whole + &real.floor().linear()),
            }
            if relation == Relation::Eq {
                self.untouched.push(real.equals(&real.floor()));
            }
        }
    }

    fn tightest(&self, var: &Term, bounds: &[Comparison]) -> Option<usize> {
        let mut values = self.model.evaluator();
        let slack = |(index, (relation, sum)): (usize, &Comparison)| {
            Some((values.sum(sum)? / sum.weight(var).abs(), *relation != Relation::Gt, index))
        };
        let slacks: Vec<_> = bounds.iter().enumerate().map(slack).collect::<Option<_>>()?;
        slacks.into_iter().min().map(|(.., index)| index)
    }

    /// Fourier and Motzkin's step or, where that makes many rows, the case of the tightest bound.
    fn pair_bounds(&mut self, var: &Term, mut near: Vec<Comparison>, far: &[Comparison]) -> Option<()> {
        let cancel = |sum: &Linear, by: &Linear| sum.plus_scaled(by, &-(sum.weight(var) / by.weight(var)));
        if near.len() * far.len() > MOST_PROJECTED_PAIRS {
            let best = near.swap_remove(self.tightest(var, &near)?);
            for (relation, sum) in near {
                let relation = if best.0 == Relation::Gt { Relation::Ge } else { relation };
                self.add(relation, cancel(&sum, &best.1));
            }
            near = vec![best];
        }
        for (relation, sum) in far {
            for (other, bound) in &near {
                self.add(*relation.max(other), cancel(sum, bound));
            }
        }
        Some(())
    }

    /// Gives the variable the value that makes `zero` vanish.
    fn substitute(&mut self, var: &Term, zero: &Linear, rows: Vec<Comparison>) {
        let (value, scale) = (zero.solved_for(var), zero.weight(var).abs());
        let put_in = |sum: &Linear| sum.without(var).plus_scaled(&value, &sum.weight(var));
        for (relation, sum) in rows {
            self.add(relation, put_in(&sum));
        }
        for (modulus, sum) in self.multiples.iter_mut().filter(|(_, sum)| !sum.weight(var).is_zero()) {
            (*modulus, *sum) = (&*modulus * &scale, put_in(sum).scaled(&scale));
        }
        if var.sort() == Sort::Int && !scale.is_one() {
            self.multiples.push((scale, zero.without(var)));
        }
    }
}

/// Purifies a summand: a quotient of variables that must go is named by one more such variable.
impl Rewrite for Rows {
    type Output = Option<Linear>;

    fn memo(&mut self) -> &mut Memo<Option<Linear>> {
        &mut self.purified
    }

    fn base_case(&mut self, term: &Term, _: &()) -> Option<Option<Linear>> {
        term.is_var().then(|| Some(term.linear()))
    }

    fn rule(&mut self, term: &Term, _: ()) -> Option<Linear> {
        if !term.free_vars().iter().any(|var| self.vars.contains(var)) {
            return Some(term.linear());
        }
        let division = Division::of(term)?;
        let quotient = Term::var("q", Sort::Int);
        let value = self.model.number(division.dividend)?.div_euclid(&division.divisor);
        self.model.insert(quotient.clone(), Value::Num(value));
        self.vars.insert(quotient.clone());
        let dividend = self.purify_sum(&division.dividend.linear())?.into_term();
        let remainder = division.remainder(&dividend, &quotient);
        division.range(&remainder).into_iter().for_each(|atom| self.add_atom(atom));
        Some(if division.is_remainder { remainder.linear() } else { quotient.linear() })
    }
}
