//! A finite system written out point by point, and solved by iterating as the definition says.

use itertools::Itertools;
use std::collections::{BTreeMap, BTreeSet};

use super::finite::{Formula, System};

/// A literal with its arguments.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point {
    pub equation: usize,
    pub positive: bool,
    pub args: Vec<usize>,
}

pub enum Tree {
    Call(Point),
    /// A conjunction if the flag is set, else a disjunction.
    Junction(bool, Vec<Tree>),
}

impl Tree {
    pub fn holds(&self, call_holds: &dyn Fn(&Point) -> bool) -> bool {
        match self {
            Tree::Call(point) => call_holds(point),
            Tree::Junction(true, parts) => parts.iter().all(|part| part.holds(call_holds)),
            Tree::Junction(false, parts) => parts.iter().any(|part| part.holds(call_holds)),
        }
    }

    /// Calls that make a tree hold, if those that `call_holds` accepts suffice.
    pub fn support(&self, call_holds: &dyn Fn(&Point) -> bool) -> Vec<&Point> {
        match self {
            Tree::Call(point) => vec![point],
            Tree::Junction(every, parts) => {
                let needed =
                    parts.iter().filter(|part| part.holds(call_holds)).take(if *every { usize::MAX } else { 1 });
                needed.flat_map(|part| part.support(call_holds)).collect()
            }
        }
    }
}

pub struct Ground {
    /// Of every literal, at every point.
    pub bodies: BTreeMap<Point, Tree>,
    /// The positive points that hold.
    solution: BTreeSet<Point>,
}

impl Ground {
    pub fn new(system: &System) -> Ground {
        let mut bodies = BTreeMap::new();
        for (index, equation) in system.equations.iter().enumerate() {
            let tuples = (0..equation.arity).map(|_| 0..system.size).multi_cartesian_product().collect_vec();
            for (args, positive) in tuples.iter().flat_map(|args| [(args, true), (args, false)]) {
                let body = tree(system, &equation.body, args, positive);
                bodies.insert(Point { equation: index, positive, args: args.clone() }, body);
            }
        }
        let mut ground = Ground { bodies, solution: BTreeSet::new() };
        ground.solve(system, &system.order);
        ground
    }

    pub fn holds(&self, point: &Point) -> bool {
        self.solution.contains(&Point { positive: true, ..point.clone() }) == point.positive
    }

    fn solve(&mut self, system: &System, order: &[usize]) {
        let Some((&first, inner)) = order.split_first() else { return };
        let own: Vec<Point> = self.bodies.keys().filter(|p| p.equation == first && p.positive).cloned().collect();
        let mut current = if system.equations[first].least { Vec::new() } else { own.clone() };
        loop {
            self.solution.retain(|point| point.equation != first);
            self.solution.extend(current.iter().cloned());
            self.solve(system, inner);
            let next: Vec<Point> =
                own.iter().filter(|p| self.bodies[p].holds(&|call| self.holds(call))).cloned().collect();
            if next == current {
                return;
            }
            current = next;
        }
    }
}

impl System {
    pub fn is_valid(&self) -> bool {
        let ground = Ground::new(self);
        self.query_tree(true).holds(&|point| ground.holds(point))
    }

    pub fn query_tree(&self, positive: bool) -> Tree {
        tree(self, &self.query, &[], positive)
    }
}

fn tree(system: &System, formula: &Formula, values: &[usize], positive: bool) -> Tree {
    let constant = |truth: bool| Tree::Junction(truth == positive, Vec::new());
    let part = |part: &Formula, sign: bool| tree(system, part, values, sign);
    match formula {
        Formula::Below(a, b) => constant(system.value(a, values) < system.value(b, values)),
        Formula::Equal(a, b) => constant(system.value(a, values) == system.value(b, values)),
        Formula::Call(callee, args) => {
            let args = args.iter().map(|arg| system.value(arg, values)).collect();
            Tree::Call(Point { equation: *callee, positive, args })
        }
        Formula::Not(inner) => part(inner, !positive),
        Formula::Junction(every, parts) => {
            Tree::Junction(*every == positive, parts.iter().map(|inner| part(inner, positive)).collect())
        }
        Formula::Bind(every, body) => {
            let cases = (0..system.size).map(|value| tree(system, body, &[values, &[value]].concat(), positive));
            Tree::Junction(*every == positive, cases.collect())
        }
        Formula::Branch(parts) => {
            let taken = if part(&parts[0], true).holds(&|_| unreachable!("a test has no call")) { 1 } else { 2 };
            part(&parts[taken], positive)
        }
    }
}
