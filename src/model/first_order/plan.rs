//! A move's effect as a program that gives the next state's cells their values, as TLC reads an action.
//!
//! A plan may fail to meet the effect, so its outcome is always tested.

use super::expression::Expr;
use super::signature::DomainId;

pub(super) enum Plan {
    All(Vec<Plan>),
    /// Each lane follows one whose condition it meets.
    Any(Vec<Guarded>),
    ForAll(usize, DomainId, Box<Plan>),
    ForSome(usize, DomainId, Box<Guarded>),
    Branch(Expr, Box<[Plan; 2]>),
    Assign {
        symbol: usize,
        indices: Vec<Expr>,
        value: Expr,
    },
}

pub(super) struct Guarded {
    /// Without it the plan cannot succeed.
    pub condition: Expr,
    pub plan: Plan,
}

impl Plan {
    pub fn is_idle(&self) -> bool {
        matches!(self, Plan::All(steps) if steps.is_empty())
    }

    /// The test tells the symbols whose next values are open.
    pub fn of(effect: &Expr, is_open: impl Fn(usize) -> bool) -> Plan {
        Planner { is_open }.plan(effect, true).plan
    }
}

struct Planner<F> {
    is_open: F,
}

fn signed(formula: &Expr, wanted: bool) -> Expr {
    if wanted { formula.clone() } else { formula.clone().negated() }
}

fn unconditional(plan: Plan) -> Guarded {
    Guarded { condition: Expr::Value(1), plan }
}

impl<F: Fn(usize) -> bool> Planner<F> {
    fn plan(&self, formula: &Expr, wanted: bool) -> Guarded {
        let planned = formula.reads_next(&self.is_open).then(|| self.assigning(formula, wanted)).flatten();
        planned.unwrap_or_else(|| Guarded { condition: signed(formula, wanted), plan: Plan::All(Vec::new()) })
    }

    /// `None` if the formula can only be tested.
    fn assigning(&self, formula: &Expr, wanted: bool) -> Option<Guarded> {
        match formula {
            Expr::Not(inner) => self.assigning(inner, !wanted),
            Expr::Junction(is_all, parts) => {
                let mut parts = Vec::from_iter(parts.iter().map(|part| self.plan(part, wanted)));
                let condition =
                    Expr::Junction(*is_all == wanted, parts.iter().map(|part| part.condition.clone()).collect());
                parts.sort_by_key(|part| !part.plan.is_idle());
                let plan = match *is_all == wanted {
                    true => Plan::All(parts.into_iter().map(|part| part.plan).filter(|plan| !plan.is_idle()).collect()),
                    false => Plan::Any(parts),
                };
                Some(Guarded { condition, plan })
            }
            Expr::Bind(is_all, slot, domain, body) => {
                let body = Some(self.plan(body, wanted)).filter(|body| !body.plan.is_idle())?;
                let condition = Expr::Bind(*is_all == wanted, *slot, *domain, Box::new(body.condition.clone()));
                let plan = match *is_all == wanted {
                    true => Plan::ForAll(*slot, *domain, Box::new(body.plan)),
                    false => Plan::ForSome(*slot, *domain, Box::new(body)),
                };
                Some(Guarded { condition, plan })
            }
            Expr::Ite(parts) => {
                let (yes, no) = (self.plan(&parts[1], wanted), self.plan(&parts[2], wanted));
                let condition = Expr::Ite(Box::new([parts[0].clone(), yes.condition, no.condition]));
                Some(Guarded { condition, plan: Plan::Branch(parts[0].clone(), Box::new([yes.plan, no.plan])) })
            }
            Expr::Iff(sides) => {
                let [left, right] = &**sides;
                let assignment = self.assignment(left, signed(right, wanted));
                assignment.or_else(|| self.assignment(right, signed(left, wanted))).or_else(|| {
                    let [open, given] = if left.reads_next(&self.is_open) { [left, right] } else { [right, left] };
                    let plans = [wanted, !wanted].map(|truth| self.plan(open, truth).plan);
                    Some(unconditional(Plan::Branch(given.clone(), Box::new(plans))))
                })
            }
            Expr::Equal(sides) if wanted => {
                self.assignment(&sides[0], sides[1].clone()).or_else(|| self.assignment(&sides[1], sides[0].clone()))
            }
            _ => self.assignment(formula, Expr::Value(wanted.into())),
        }
    }

    fn assignment(&self, target: &Expr, value: Expr) -> Option<Guarded> {
        let Expr::Cell { symbol, is_next: true, indices } = target else { return None };
        (self.is_open)(*symbol)
            .then(|| unconditional(Plan::Assign { symbol: *symbol, indices: indices.clone(), value }))
    }
}
