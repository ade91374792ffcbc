//! Cartesian products of a limited size.

use itertools::Itertools;

/// Each way to take one value from each list. `None` as soon as a list is missing, or the ways are more than `most`.
pub fn tuples_within<T: Clone>(lists: impl IntoIterator<Item = Option<Vec<T>>>, most: usize) -> Option<Vec<Vec<T>>> {
    let (mut factors, mut count) = (Vec::new(), 1_usize);
    for list in lists {
        let values = list?;
        count = count.checked_mul(values.len()).filter(|&count| count <= most)?;
        factors.push(values);
    }
    Some(factors.into_iter().multi_cartesian_product().collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tuples_come_in_lexicographic_order_up_to_the_limit() {
        let lists = [Some(vec![0, 1]), Some(vec![2, 3])];
        assert_eq!(tuples_within(lists.clone(), 4).unwrap(), [[0, 2], [0, 3], [1, 2], [1, 3]]);
        assert_eq!(tuples_within(lists, 3), None);
        assert_eq!(tuples_within::<u8>([], 1), Some(vec![vec![]]));
        assert_eq!(tuples_within([Some(vec![0]), None], 9), None);
    }

    #[test]
    fn no_list_is_made_past_the_limit() {
        assert_eq!(tuples_within(std::iter::repeat(Some(vec![0, 1])), 100), None);
    }
}
