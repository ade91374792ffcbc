use super::*;
use crate::logic::{Linear, Num, Relation, Sort, Term};

fn between(var: &Term, least: i64, most: i64) -> [Term; 2] {
    [var.at_least(&Term::int(least)), var.at_most(&Term::int(most))]
}

fn closed(slack: i64) -> Option<Bound> {
    Some(Bound { slack: Num::from(slack), closed: true })
}

#[test]
fn a_join_moves_only_the_bounds_that_it_must() {
    let old = TemplatePolyhedron::from_iter([('a', closed(0)), ('b', closed(5)), ('c', closed(0))]);
    let other = TemplatePolyhedron::from_iter([('a', closed(2)), ('b', closed(1))]);
    let mut joined = old.clone();
    joined.join(|direction| other.get(direction).cloned());
    assert_eq!(['a', 'b', 'c'].map(|direction| joined.get(&direction).cloned()), [closed(2), closed(5), None]);
    assert!(joined.includes(&old) && joined.includes(&other) && !old.includes(&joined));
    assert_eq!(String::from_iter(joined.moved()), "ac");
}

#[test]
fn a_widened_bound_waits_then_jumps_to_thresholds_then_goes() {
    let mut polyhedron = TemplatePolyhedron::from_iter([((), closed(0))]);
    let widening = Widening { weight: 1, delay: 1, most_moves: 3 };
    let bounds = [1, 2, 9, 11, 101].map(|needed| {
        polyhedron.widen(|()| closed(needed), widening, |()| [1000, 10, 100].map(Num::from));
        polyhedron.get(&()).cloned()
    });
    assert_eq!(bounds, [closed(1), closed(10), closed(10), closed(100), None]);
}

#[test]
fn a_cube_grows_across_a_neighbour_only_if_there_is_no_gap() {
    for (sort, start, grows) in
        [(Sort::Int, 4, true), (Sort::Int, 5, false), (Sort::Real, 4, false), (Sort::Real, 3, true)]
    {
        let x = Term::var("x", sort);
        let mut cube = Cube::new(&between(&x, 0, 3));
        assert_eq!(cube.extend_across(&Cube::new(&between(&x, start, 9))), grows, "{sort:?} from {start}");
        assert_eq!(cube.includes(&Cube::new(&between(&x, 0, 9))), grows);
    }
}

#[test]
fn two_points_join_to_the_line_through_them() {
    let [x, y] = ["x", "y"].map(|name| Term::var(name, Sort::Int));
    let point = |a, b| [(&x - &Term::int(a)).linear(), (&y - &Term::int(b)).linear()];
    let line = AffineBasis::join(&point(0, 1), &point(1, 3));
    let atoms = Vec::from_iter(line.iter().map(|sum| Term::atom(Relation::Eq, sum.clone())));
    assert_eq!(atoms, [y.equals(&(&(&x + &x) + &Term::int(1)))]);
    assert_eq!(AffineBasis::join(&line, &point(1, 4)), []);
    assert_eq!(AffineBasis::independent([&line[..], &point(0, 1)].concat()), point(0, 1));
}

#[test]
fn directions_are_counted_up_to_their_sign() {
    let numbers: Vec<Linear> = ["x", "y", "z"].map(|name| Term::var(name, Sort::Int).linear()).into();
    assert_eq!(directions::octagon(&numbers).flatten().count(), 6);
    assert_eq!([13, 12].map(|most| directions::octahedron(&numbers, most).len()), [13, 9]);
}
