//! The geometric mean and the worst of a table's ratios.

#[derive(Default)]
pub struct Summary {
    ratios: Vec<(String, f64)>,
}

impl Summary {
    pub fn add(&mut self, row: &str, ratio: f64) {
        self.ratios.push((row.to_owned(), ratio));
    }

    /// Both in words, if there are any ratios.
    pub fn remark(&self, target: Option<f64>) -> Option<String> {
        let (row, worst) = self.ratios.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
        let (rows, mean) = (self.ratios.len(), geometric_mean(self.ratios.iter().map(|it| it.1)));
        let target = target.map_or(String::new(), |target| {
            format!(" ({}target {target:.2})", if mean < target { "missed " } else { "" })
        });
        Some(format!(
            "Geometric mean of {rows} rows: {mean:.2}{target}. Worst row: {row}, at {worst:.2}."
        ))
    }
}

pub fn geometric_mean(ratios: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = ratios.len() as f64;
    (ratios.map(f64::ln).sum::<f64>() / count).exp()
}
