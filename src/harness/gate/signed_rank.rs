//! Wilcoxon's signed-rank test, and Holm's correction for making several.

/// Up to this many differences, every way of signing them is counted.
pub(crate) const MOST_EXACT: usize = 200;

/// The difference of two totals over the larger, which is positive if we pay less.
pub(crate) fn relative_lead(we_pay: f64, they_pay: f64) -> f64 {
    let larger = we_pay.max(they_pay);
    // Sums of decimal costs are rounded, which must not break a tie.
    if (they_pay - we_pay).abs() <= 1e-14 * larger { 0.0 } else { (they_pay - we_pay) / larger }
}

pub(crate) fn two_sided_p(differences: &[f64]) -> f64 {
    let (ranks, negative) = ranked(differences);
    let smaller = negative.min(ranks.iter().sum::<usize>() - negative);
    (2.0 * tail(&ranks, smaller)).min(1.0)
}

/// Small if the differences tend to be positive.
pub(super) fn one_sided_p(differences: &[f64]) -> f64 {
    let (ranks, negative) = ranked(differences);
    tail(&ranks, negative).min(1.0)
}

/// The ranks by size, and the sum of those of the negative differences. Zeros are left out, and
/// equal sizes share their mean rank. Ranks are doubled, which makes that whole.
fn ranked(differences: &[f64]) -> (Vec<usize>, usize) {
    let mut differences = Vec::from_iter(differences.iter().copied().filter(|&it| it != 0.0));
    differences.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    let (mut ranks, mut negative) = (Vec::new(), 0);
    for tied in differences.chunk_by(|a, b| a.abs() == b.abs()) {
        let rank = 2 * ranks.len() + tied.len() + 1;
        negative += rank * tied.iter().filter(|&&it| it < 0.0).count();
        ranks.resize(ranks.len() + tied.len(), rank);
    }
    (ranks, negative)
}

fn tail(ranks: &[usize], most: usize) -> f64 {
    if ranks.len() <= MOST_EXACT { exact_tail(ranks, most) } else { normal_tail(ranks, most) }
}

/// The chance that the ranks, each taken on the toss of a coin, add up to `most` or less.
fn exact_tail(ranks: &[usize], most: usize) -> f64 {
    let mut chances = vec![0.0; most + 1];
    chances[0] = 1.0;
    for &rank in ranks {
        for sum in (0..=most).rev() {
            let taken = sum.checked_sub(rank).map_or(0.0, |rest| chances[rest]);
            chances[sum] = (chances[sum] + taken) / 2.0;
        }
    }
    chances.iter().sum()
}

fn normal_tail(ranks: &[usize], most: usize) -> f64 {
    let halves = || ranks.iter().map(|&rank| rank as f64 / 2.0);
    let (mean, variance) = (halves().sum::<f64>(), halves().map(|it| it * it).sum::<f64>());
    libm::erfc((mean - most as f64) / (2.0 * variance).sqrt()) / 2.0
}

/// Each p-value, raised so that a level holds for all the tests together.
pub(crate) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order = Vec::from_iter(0..p_values.len());
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut adjusted, mut highest) = (p_values.to_vec(), 0.0_f64);
    for (passed, &place) in order.iter().enumerate() {
        highest = highest.max((order.len() - passed) as f64 * p_values[place]);
        adjusted[place] = highest.min(1.0);
    }
    adjusted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_p(differences: impl IntoIterator<Item = i32>, expected: f64) {
        let differences = Vec::from_iter(differences.into_iter().map(f64::from));
        let opposite = Vec::from_iter(differences.iter().map(|it| -it));
        for p in [two_sided_p(&differences), two_sided_p(&opposite)] {
            assert!((p / expected - 1.0).abs() < 1e-9, "{p} is not {expected}");
        }
    }

    fn two_in_five_negative(count: i32) -> impl Iterator<Item = i32> {
        (1..=count).map(|it| if it % 5 < 2 { -it } else { it })
    }

    /// The values are those of `scipy.stats.wilcoxon` 1.17.1 with `method="exact"`, and for the
    /// ties with `PermutationMethod(n_resamples=inf)`.
    #[test]
    fn few_differences_give_scipys_exact_values() {
        assert_p(1..=5, 0.0625);
        assert_p([1, -2], 1.0);
        assert_p([6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75], 0.041259765625);
        assert_p([1, 1, -1, 2, 2, 0, 3, -3, 3, 5, 0, 5], 0.068359375);
        assert_p(two_in_five_negative(200), 0.01398867528354275);
    }

    /// With `method="asymptotic"`.
    #[test]
    fn many_differences_give_scipys_normal_values() {
        assert_p(two_in_five_negative(201), 0.020745073552706345);
        assert_p((0..400).map(|it| it * 7 % 11 - 4), 2.5632439862379504e-9);
    }

    #[test]
    fn no_difference_is_no_evidence_and_a_tiny_chance_is_not_zero() {
        assert_p([], 1.0);
        assert_p([0, 0, 0], 1.0);
        assert_p(1..=60, 0.5_f64.powi(59));
    }

    #[test]
    fn the_one_sided_value_is_the_share_of_signings_that_are_as_positive() {
        // The ranks are 1 to 4. Of the 16 sets of them, {}, {1} and {2} add up to 2 or less.
        assert_eq!(one_sided_p(&[1.0, -2.0, 3.0, 4.0, 0.0]), 3.0 / 16.0);
        assert_eq!(one_sided_p(&[-1.0, 2.0, -3.0, -4.0]), 14.0 / 16.0);
        assert_eq!(one_sided_p(&[]), 1.0);
    }

    #[test]
    fn holm_steps_down_and_keeps_the_order() {
        assert_eq!(holm(&[0.25, 0.0625, 0.75, 0.078125]), [0.5, 0.25, 0.75, 0.25]);
        assert_eq!(holm(&[0.75, 0.625]), [1.0, 1.0]);
    }
}
