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
    /// Whether the variables with even numbers are written as reals. See [`System::with_reals`].
    has_reals: bool,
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
        System { size: generator.size, order: (0..equations.len()).collect(), equations, query, has_reals: false }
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
        System {
            size,
            equations: (0..depth).map(equation).collect(),
            order: (0..depth).collect(),
            query,
            has_reals: false,
        }
    }

    /// For every fourth seed a parity game, and else a random system.
    pub fn mixed(seed: u64) -> System {
        if seed % 4 == 3 { System::parity_game(seed, 3) } else { System::random(seed) }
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

    /// The same question with every other variable real.
    ///
    /// A value then stands for a cell of the line: 0 for the point 0, 1 for all that lies strictly between
    /// 0 and 1, 2 for the point 1, and so on. No formula tells two reals of one cell apart, so brute force
    /// over the cells is exact, while the solver meets strict bounds, dense quantifiers and mixed sorts.
    pub fn with_reals(self) -> System {
        System { has_reals: true, ..self }
    }

    /// The same equations, asked whether the query holds or fails.
    pub fn with_excluded_middle(self) -> System {
        let query = Formula::Junction(false, vec![self.query.clone(), Formula::Not(Box::new(self.query.clone()))]);
        System { query, ..self }
    }

    pub fn script(&self) -> String {
        let mut script = String::new();
        for equation in &self.equations {
            let sorts = Vec::from_iter((0..equation.arity).map(|var| self.sort(var)));
            script += &format!("(declare-pred {} ({}))\n", equation.name, sorts.join(" "));
        }
        for equation in self.order.iter().map(|&index| &self.equations[index]) {
            let (kind, body) = (if equation.least { "mu" } else { "nu" }, self.text(&equation.body, equation.arity));
            let params = String::from_iter((0..equation.arity).map(|var| format!("(x{var} {})", self.sort(var))));
            script += &format!("(assert-equation {kind} {} ({params}) {body})\n", equation.name);
        }
        script + &format!("(check-valid {})\n", self.text(&self.query, 0))
    }

    fn text(&self, formula: &Formula, scope: usize) -> String {
        let all = |parts: &[Formula]| parts.iter().map(|part| self.text(part, scope)).collect::<Vec<_>>().join(" ");
        match formula {
            Formula::Below(Number::Variable(var), Number::Constant(cell)) if self.is_real(*var) => before(*var, *cell),
            Formula::Equal(Number::Variable(var), Number::Constant(cell)) if self.is_real(*var) => {
                format!("(and (not {}) {})", before(*var, *cell), before(*var, cell + 1))
            }
            Formula::Below(a, b) => format!("(< {} {})", self.number_text(a), self.number_text(b)),
            Formula::Equal(a, b) => format!("(= {} {})", self.number_text(a), self.number_text(b)),
            Formula::Call(callee, args) if args.is_empty() => self.equations[*callee].name.clone(),
            Formula::Call(callee, args) => {
                let args: Vec<String> =
                    args.iter().enumerate().map(|(param, arg)| self.argument_text(param, arg)).collect();
                format!("({} {})", self.equations[*callee].name, args.join(" "))
            }
            Formula::Not(inner) => format!("(not {})", self.text(inner, scope)),
            Formula::Junction(every, parts) => format!("({} {})", if *every { "and" } else { "or" }, all(parts)),
            Formula::Branch(parts) => format!("(ite {})", all(&parts[..])),
            Formula::Bind(every, body) => {
                let (binder, link) = if *every { ("forall", "=>") } else { ("exists", "and") };
                let (last, body) = (self.size - 1, self.text(body, scope + 1));
                let range = match self.is_real(scope) {
                    true => format!("(and (<= 0.0 x{scope}) {})", before(scope, self.size)),
                    false => format!("(<= 0 x{scope} {last})"),
                };
                format!("({binder} ((x{scope} {})) ({link} {range} {body}))", self.sort(scope))
            }
        }
    }

    fn is_real(&self, var: usize) -> bool {
        self.has_reals && var.is_multiple_of(2)
    }

    fn sort(&self, var: usize) -> &str {
        if self.is_real(var) { "Real" } else { "Int" }
    }

    /// For a real parameter, some point of the number's cell.
    fn argument_text(&self, param: usize, number: &Number) -> String {
        let middle = |cell: usize| format!("{:.1}", cell as f64 / 2.0);
        match number {
            _ if !self.is_real(param) => self.number_text(number),
            Number::Constant(cell) => middle(*cell),
            Number::Variable(var) if self.is_real(*var) => format!("x{var}"),
            _ => self.cases(|cell| format!("(= {} {cell})", self.number_text(number)), middle),
        }
    }

    /// An integer term for a variable's value.
    fn variable_text(&self, var: usize) -> String {
        if self.is_real(var) {
            self.cases(|cell| before(var, cell + 1), |cell| cell.to_string())
        } else {
            format!("x{var}")
        }
    }

    /// The result for the first value whose test holds, or else for the last value.
    fn cases(&self, test: impl Fn(usize) -> String, result: impl Fn(usize) -> String) -> String {
        let last = self.size - 1;
        (0..last).rfold(result(last), |rest, value| format!("(ite {} {} {rest})", test(value), result(value)))
    }

    fn number_text(&self, number: &Number) -> String {
        match number {
            Number::Constant(value) => value.to_string(),
            Number::Variable(var) => self.variable_text(*var),
            Number::Lowered(var) => format!("(ite (> {0} 0) (- {0} 1) 0)", self.variable_text(*var)),
            Number::Wrapped(var, other) => {
                format!("(mod (+ {} {}) {})", self.variable_text(*var), self.number_text(other), self.size)
            }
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

/// That a real variable lies in an earlier cell than this.
fn before(var: usize, cell: usize) -> String {
    format!("({} x{var} {}.0)", if cell.is_multiple_of(2) { "<" } else { "<=" }, cell / 2)
}

/// `((x0 Int) (x1 Int))` for the stem `x` and the count 2.
pub fn binders(stem: &str, count: usize) -> String {
    format!("({})", (0..count).map(|index| format!("({stem}{index} Int)")).collect::<String>())
}
