//! Inequalities over 0-1 variables, and the rounding that makes a new one from others.

/// The terms, in rising order of their columns and all positive, add up to at least `need`.
#[derive(Clone, Debug)]
pub(super) struct Inequality {
    pub terms: Vec<(usize, i64)>,
    pub need: i64,
}

impl Inequality {
    pub fn holds_with(&self, is_chosen: impl Fn(usize) -> bool) -> bool {
        let mut sum = 0;
        self.terms.iter().filter(|it| is_chosen(it.0)).any(|&(_, coefficient)| {
            sum += coefficient;
            sum >= self.need
        })
    }

    /// How far a fractional point lies on the wrong side.
    pub fn distance_to(&self, point: &[f64]) -> f64 {
        let sum: f64 = self.terms.iter().map(|&(column, it)| it as f64 * point[column]).sum();
        let square: f64 = self.terms.iter().map(|&(_, it)| (it * it) as f64).sum();
        (self.need as f64 - sum) / square.sqrt()
    }
}

/// A zero-half cut: a sum of rows and of some x <= 1, halved and rounded up.
#[derive(Clone, Debug)]
pub(super) struct Halving {
    pub rows: Vec<usize>,
    /// The columns whose coefficient is lowered by 1, and the need with it.
    pub lowered: Vec<usize>,
}

impl Halving {
    /// The cut of these rows that is best at a point, unless it demands nothing.
    pub fn of(rows: Vec<usize>, all: &[Inequality], point: &[f64]) -> Option<(Self, Inequality)> {
        let (mut sums, mut need) = (vec![0; point.len()], 0);
        for &row in &rows {
            all[row].terms.iter().for_each(|&(column, it)| sums[column] += it);
            need += all[row].need;
        }
        let lowered =
            Vec::from_iter((0..sums.len()).filter(|&it| point[it] > 0.5 && sums[it] % 2 == 1));
        lowered.iter().for_each(|&column| sums[column] -= 1);
        let half = |amount: i64| (amount + 1).div_euclid(2);
        let need = Some(half(need - lowered.len() as i64)).filter(|&it| it > 0)?;
        let terms = sums.into_iter().enumerate().filter(|it| it.1 > 0);
        let terms = terms.map(|(column, sum)| (column, half(sum).min(need))).collect();
        Some((Self { rows, lowered }, Inequality { terms, need }))
    }
}
