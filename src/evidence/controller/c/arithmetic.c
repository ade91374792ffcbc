static long long whole_overflow(bool *overflow) {
    *overflow = true;
    return 1; /* No move is made with it, and it is harmless as a denominator. */
}

static long long whole_add(bool *overflow, long long a, long long b) {
    return (b > 0 ? a > WHOLE_MAX - b : a < WHOLE_MIN - b) ? whole_overflow(overflow) : a + b;
}

static long long whole_sub(bool *overflow, long long a, long long b) {
    return (b > 0 ? a < WHOLE_MIN + b : a > WHOLE_MAX + b) ? whole_overflow(overflow) : a - b;
}

static long long whole_mul(bool *overflow, long long a, long long b) {
    if (a == 0 || b == 0) return 0;
    if (a > 0 ? (b > 0 ? a > WHOLE_MAX / b : b < WHOLE_MIN / a) : (b > 0 ? a < WHOLE_MIN / b : a < WHOLE_MAX / b)) {
        return whole_overflow(overflow);
    }
    return a * b;
}

/* As in SMT-LIB, a remainder is never negative. */
static long long whole_mod(long long a, long long b) {
    if (b == 0) return a;
    if (b == -1) return 0;
    return a % b >= 0 ? a % b : b > 0 ? a % b + b : a % b - b;
}

static long long whole_div(bool *overflow, long long a, long long b) {
    if (b == 0) return 0;
    if (b == -1) return whole_sub(overflow, 0, a);
    return a / b - (a % b >= 0 ? 0 : b > 0 ? 1 : -1);
}

/* It is positive if b is. */
static long long whole_gcd(long long a, long long b) {
    while (b != 0) {
        const long long rest = whole_mod(a, b);
        a = b;
        b = rest;
    }
    return a;
}

/* In lowest terms and with a positive denominator, as the other functions need it. The denominator is not 0. */
static Fraction fraction_reduced(bool *overflow, Fraction a) {
    const long long common = whole_gcd(a.numerator, a.denominator);
    const Fraction b = {whole_div(overflow, a.numerator, common), whole_div(overflow, a.denominator, common)};
    return b.denominator > 0 ? b : (Fraction){whole_sub(overflow, 0, b.numerator), whole_sub(overflow, 0, b.denominator)};
}

static Fraction fraction_add(bool *overflow, Fraction a, Fraction b) {
    const long long common = whole_gcd(a.denominator, b.denominator);
    const long long first = whole_mul(overflow, a.numerator, b.denominator / common);
    const long long sum = whole_add(overflow, first, whole_mul(overflow, b.numerator, a.denominator / common));
    const long long spare = whole_gcd(sum, common);
    return (Fraction){sum / spare, whole_mul(overflow, a.denominator / common, b.denominator / spare)};
}

static Fraction fraction_mul(bool *overflow, Fraction a, Fraction b) {
    const long long one = whole_gcd(a.numerator, b.denominator), other = whole_gcd(b.numerator, a.denominator);
    const long long numerator = whole_mul(overflow, a.numerator / one, b.numerator / other);
    return (Fraction){numerator, whole_mul(overflow, a.denominator / other, b.denominator / one)};
}

static Fraction fraction_div(bool *overflow, Fraction a, Fraction b) {
    if (b.numerator == 0) return b;
    return fraction_mul(overflow, a, fraction_reduced(overflow, (Fraction){b.denominator, b.numerator}));
}

static long long fraction_floor(Fraction a) {
    return a.numerator / a.denominator - (a.numerator % a.denominator < 0);
}

/* The sign of a - b, by continued fractions, which cannot overflow. */
static int fraction_compare(Fraction a, Fraction b) {
    while (fraction_floor(a) == fraction_floor(b)) {
        const Fraction after_a = {a.denominator, whole_mod(a.numerator, a.denominator)};
        const Fraction after_b = {b.denominator, whole_mod(b.numerator, b.denominator)};
        if (after_a.denominator == 0 || after_b.denominator == 0) return (after_a.denominator > 0) - (after_b.denominator > 0);
        a = after_b;
        b = after_a;
    }
    return fraction_floor(a) < fraction_floor(b) ? -1 : 1;
}

static bool controller_refuse(Controller *c, bool overflow) {
    c->error = overflow ? CONTROLLER_OVERFLOW : CONTROLLER_NOT_ALLOWED;
    return false;
}

/* It takes the flag's address, since computing the last argument may set the flag. */
static bool controller_move(Controller *c, const bool *overflow, Controller next) {
    if (*overflow) return controller_refuse(c, true);
    *c = next;
    return true;
}
