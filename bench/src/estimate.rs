//! A figure from several runs, with the range that they covered.

use crate::measurement::median;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    pub value: Option<f64>,
    /// The least and the most, if there were several runs.
    pub range: Option<(f64, f64)>,
}

impl Estimate {
    /// The median of a figure. There is none if any run lacks it, since the others alone would flatter.
    pub fn of<T, F: Into<Option<f64>>>(runs: &[T], figure: impl Fn(&T) -> F) -> Self {
        let values: Option<Vec<f64>> = runs.iter().map(|run| figure(run).into()).collect();
        let values = values.unwrap_or_default();
        let least = values.iter().copied().reduce(f64::min);
        let most = values.iter().copied().reduce(f64::max);
        Self { range: least.zip(most).filter(|_| values.len() > 1), value: median(values) }
    }
}

impl From<Option<f64>> for Estimate {
    fn from(value: Option<f64>) -> Self {
        Self { value, range: None }
    }
}

impl From<f64> for Estimate {
    fn from(value: f64) -> Self {
        Some(value).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn several_runs_give_their_median_and_range_unless_one_has_no_figure() {
        let of = |runs: &[Option<f64>]| Estimate::of(runs, |run| *run);
        let three = of(&[Some(9.0), Some(1.0), Some(2.0)]);
        assert_eq!(three, Estimate { value: Some(2.0), range: Some((1.0, 9.0)) });
        assert_eq!(of(&[Some(9.0)]), 9.0.into());
        assert_eq!(of(&[Some(9.0), None, Some(2.0)]), Estimate::default());
    }
}
