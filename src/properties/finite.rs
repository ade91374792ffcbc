//! Random equation systems over the numbers below a small size. They share no code with `logic`.

use fastrand::Rng;

/// Variables are numbered: the parameters first, then those bound on the way.
#[derive(Clone)]
pub enum Number {
    Constant(usize),
    Variable(usize),
    /// One less, but not below zero.
    Lowered(usize),
    /// The sum of a variable and a number, modulo the size.
    Wrapped(usize, Box<Number>),
}

#[derive(Clone)]
pub enum Formula {
    Below(Number, Number),
    Equal(Number, Number),
    Call(usize, Vec<Number>),
    Not(Box<Formula>),
    /// A conjunction if the flag is set, else a disjunction.
    Junction(bool, Vec<Formula>),
    /// A `forall` if the flag is set, else an `exists`.
    Bind(bool, Box<Formula>),
    /// The test, then the two branches.
    Branch(Box<[Formula; 3]>),
}

#[derive(Clone)]
pub struct Equation {
    pub name: String,
    pub least: bool,
    pub arity: usize,
    pub body: Formula,
}

#[derive(Clone)]
pub struct System {
    pub size: usize,
    pub equations: Vec<Equation>,
    /// Indices of the equations, outermost first.
    pub order: Vec<usize>,
    pub query: Formula,
}

struct Generator {
    rng: Rng,
    size: usize,
    arities: Vec<usize>,
}

impl Generator {
    fn number(&mut self, scope: usize) -> Number {
        match if scope == 0 { 0 } else { self.rng.u8(..6) } {
            0 => Number::Constant(self.rng.usize(..self.size)),
            1 | 2 => Number::Variable(self.rng.usize(..scope)),
            3 | 4 => Number::Lowered(self.rng.usize(..scope)),
            _ => Number::Wrapped(self.rng.usize(..scope), Box::new(self.number(scope))),
        }
    }

    fn test(&mut self, scope: usize) -> Formula {
        let (a, b) = (Number::Variable(self.rng.usize(..scope)), self.number(scope));
        if self.rng.bool() { Formula::Below(a, b) } else { Formula::Equal(a, b) }
    }

    fn call(&mut self, scope: usize) -> Formula {
        let callee = self.rng.usize(..self.arities.len());
        Formula::Call(callee, (0..self.arities[callee]).map(|_| self.number(scope)).collect())
    }

    fn formula(&mut self, scope: usize, depth: usize, may_negate: bool) -> Formula {
        let part = |this: &mut Generator, scope| {
            let depth = this.rng.usize(..depth);
            this.formula(scope, depth, may_negate)
        };
        match (depth, self.rng.u8(..8)) {
            (0, 0 | 1) if scope > 0 => self.test(scope),
            (0, 2..5) if may_negate => Formula::Not(Box::new(self.call(scope))),
            (0, _) => self.call(scope),
            (_, 0 | 1) => Formula::Bind(self.rng.bool(), Box::new(part(self, scope + 1))),
            (_, 2 | 3) if scope > 0 => {
                Formula::Branch(Box::new([self.test(scope), part(self, scope), part(self, scope)]))
            }
            _ => Formula::Junction(self.rng.bool(), vec![part(self, scope), part(self, scope)]),
        }
    }
}

impl System {
    /// Mixes both fixed points and both quantifiers, with negated calls in the query.
    pub fn random(seed: u64) -> System {
        let mut rng = Rng::with_seed(seed);
        let arities: Vec<usize> = (0..rng.usize(2..5)).map(|_| [0, 1, 1, 1, 2][rng.usize(..5)]).collect();
        let mut generator = Generator { rng: rng.fork(), size: 3, arities: arities.clone() };
        let equation = |(index, arity)| {
            let body = generator.formula(arity, rng.usize(1..4), false);
            Equation { name: format!("X{index}"), least: rng.bool(), arity, body }
        };
        let equations: Vec<Equation> = arities.into_iter().enumerate().map(equation).collect();
        let query = generator.formula(0, rng.usize(..3), true);
        System { size: generator.size, order: (0..equations.len()).collect(), equations, query }
    }

    /// A parity game whose priorities are `depth` alternating equations, all in one component.
    pub fn parity_game(seed: u64, depth: usize) -> System {
        let (mut rng, size) = (Rng::with_seed(seed), depth + 2);
        let priority: Vec<usize> =
            (0..size).map(|vertex| if vertex < depth { vertex } else { rng.usize(..depth) }).collect();
        let visit = |vertex: usize| Formula::Call(priority[vertex], vec![Number::Constant(vertex)]);
        let moves = (0..size).map(|vertex| {
            let ours = Formula::Junction(rng.bool(), vec![visit((vertex + 1) % size), visit(rng.usize(..size))]);
            Formula::Junction(true, vec![Formula::Equal(Number::Variable(0), Number::Constant(vertex)), ours])
        });
        let body = Formula::Junction(false, moves.collect());
        let first_is_least = rng.bool();
        let equation = |index: usize| {
            let least = index.is_multiple_of(2) == first_is_least;
            Equation { name: format!("P{index}"), least, arity: 1, body: body.clone() }
        };
        let query = visit(rng.usize(..size));
        System { size, equations: (0..depth).map(equation).collect(), order: (0..depth).collect(), query }
    }

    /// The same question with other names, like neighbours swapped, and the query behind an extra equation.
    pub fn disguised(&self, seed: u64) -> System {
        let (mut rng, mut system) = (Rng::with_seed(seed), self.clone());
        for block in system.order.chunk_by_mut(|&a, &b| self.equations[a].least == self.equations[b].least) {
            rng.shuffle(block);
        }
        let mut names = ["|a b|", "v1", "p0", "select", "t", "x0_1", "|assert|"];
        rng.shuffle(&mut names);
        for (equation, name) in system.equations.iter_mut().zip(names) {
            equation.name = name.into();
        }
        let layer = system.equations.len();
        let body = std::mem::replace(&mut system.query, Formula::Call(layer, Vec::new()));
        system.equations.push(Equation { name: "Layer".into(), least: rng.bool(), arity: 0, body });
        system.order.insert(rng.usize(..=layer), layer);
        system
    }

    pub fn script(&self) -> String {
        let mut script = String::new();
        for equation in &self.equations {
            script += &format!("(declare-pred {} ({}))\n", equation.name, vec!["Int"; equation.arity].join(" "));
        }
        for equation in self.order.iter().map(|&index| &self.equations[index]) {
            let (kind, body) = (if equation.least { "mu" } else { "nu" }, self.text(&equation.body, equation.arity));
            script += &format!("(assert-equation {kind} {} {} {body})\n", equation.name, binders("x", equation.arity));
        }
        script + &format!("(check-valid {})\n", self.text(&self.query, 0))
    }

    fn text(&self, formula: &Formula, scope: usize) -> String {
        let all = |parts: &[Formula]| parts.iter().map(|part| self.text(part, scope)).collect::<Vec<_>>().join(" ");
        match formula {
            Formula::Below(a, b) => format!("(< {} {})", self.number_text(a), self.number_text(b)),
            Formula::Equal(a, b) => format!("(= {} {})", self.number_text(a), self.number_text(b)),
            Formula::Call(callee, args) if args.is_empty() => self.equations[*callee].name.clone(),
            Formula::Call(callee, args) => {
                let args: Vec<String> = args.iter().map(|arg| self.number_text(arg)).collect();
                format!("({} {})", self.equations[*callee].name, args.join(" "))
            }
            Formula::Not(inner) => format!("(not {})", self.text(inner, scope)),
            Formula::Junction(every, parts) => format!("({} {})", if *every { "and" } else { "or" }, all(parts)),
            Formula::Branch(parts) => format!("(ite {})", all(&parts[..])),
            Formula::Bind(every, body) => {
                let (binder, link) = if *every { ("forall", "=>") } else { ("exists", "and") };
                let (last, body) = (self.size - 1, self.text(body, scope + 1));
                format!("({binder} ((x{scope} Int)) ({link} (<= 0 x{scope} {last}) {body}))")
            }
        }
    }

    fn number_text(&self, number: &Number) -> String {
        match number {
            Number::Constant(value) => value.to_string(),
            Number::Variable(var) => format!("x{var}"),
            Number::Lowered(var) => format!("(ite (> x{var} 0) (- x{var} 1) 0)"),
            Number::Wrapped(var, other) => format!("(mod (+ x{var} {}) {})", self.number_text(other), self.size),
        }
    }

    pub fn value(&self, number: &Number, values: &[usize]) -> usize {
        match number {
            Number::Constant(value) => *value,
            Number::Variable(var) => values[*var],
            Number::Lowered(var) => values[*var].saturating_sub(1),
            Number::Wrapped(var, other) => (values[*var] + self.value(other, values)) % self.size,
        }
    }
}

/// `((x0 Int) (x1 Int))` for the stem `x` and the count 2.
pub fn binders(stem: &str, count: usize) -> String {
    format!("({})", (0..count).map(|index| format!("({stem}{index} Int)")).collect::<String>())
}
