//! Markdown tables, printed a row at a time so that a long run shows its progress.

use crate::summary::Summary;

const NAME_WIDTH: usize = 23;
const FIGURE_WIDTH: usize = 8;
const ABSENT: &str = "-";

pub struct Table {
    title: String,
    columns: Vec<String>,
    held: Vec<Vec<String>>,
    notes: Vec<String>,
    gains: Summary,
    started: bool,
}

impl Table {
    pub fn new(title: impl Into<String>, columns: impl IntoIterator<Item = impl ToString>) -> Self {
        let columns = columns.into_iter().map(|column| column.to_string()).collect();
        let (held, notes, gains) = Default::default();
        Self { title: title.into(), columns, held, notes, gains, started: false }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        if !self.started {
            self.started = true;
            println!("\n## {}\n", self.title);
            self.print(self.columns.iter().cloned());
            self.print((0..self.columns.len()).map(|column| match column {
                0 => "-".repeat(NAME_WIDTH),
                _ => "-".repeat(self.width(column) - 1) + ":",
            }));
        }
        self.print(cells);
    }

    /// Keeps a row for `finish` to print, as another table is still being printed.
    pub fn hold(&mut self, cells: impl IntoIterator<Item = String>) {
        self.held.push(cells.into_iter().collect());
    }

    /// `gain` is how many times better we did than the baseline. Every row has one, or none has.
    pub fn row_with_gain(&mut self, cells: impl IntoIterator<Item = String>, gain: Option<f64>) {
        let cells = self.with_gain(cells, gain);
        self.row(cells);
    }

    pub fn hold_with_gain(&mut self, cells: impl IntoIterator<Item = String>, gain: Option<f64>) {
        let cells = self.with_gain(cells, gain);
        self.hold(cells);
    }

    fn with_gain(
        &mut self,
        cells: impl IntoIterator<Item = String>,
        gain: Option<f64>,
    ) -> Vec<String> {
        let mut cells = Vec::from_iter(cells);
        if let Some(gain) = gain {
            self.gains.add(&cells[0], gain);
            cells.push(figure(gain, 2));
            self.columns.resize(cells.len(), "Gain".to_owned());
        }
        cells
    }

    /// Adds the mean and the worst of some ratios to the remarks.
    pub fn summarize(&mut self, summary: &Summary, target: Option<f64>) {
        self.notes.extend(summary.remark(target));
    }

    /// Adds a remark to print under the table.
    pub fn note(&mut self, note: impl ToString) {
        self.notes.push(note.to_string());
    }

    pub fn finish(mut self) {
        for cells in std::mem::take(&mut self.held) {
            self.row(cells);
        }
        if let Some(remark) = self.gains.remark(None) {
            self.note(format!("A gain above 1 is better than the baseline. {remark}"));
        }
        if !self.started {
            eprintln!("{}: no row is selected.", self.title);
        } else if !self.notes.is_empty() {
            println!("\n- {}", self.notes.join("\n- "));
        }
    }

    fn width(&self, column: usize) -> usize {
        self.columns[column].len().max(FIGURE_WIDTH)
    }

    fn print(&self, cells: impl IntoIterator<Item = String>) {
        let pad = |(column, cell)| match column {
            0 => format!("{cell:NAME_WIDTH$}"),
            _ => format!("{cell:>0$}", self.width(column)),
        };
        let cells: Vec<_> = cells.into_iter().enumerate().map(pad).collect();
        println!("| {} |", cells.join(" | "));
    }
}

pub fn figure(value: impl Into<Option<f64>>, decimals: usize) -> String {
    value.into().map_or(ABSENT.to_owned(), |value| format!("{value:.decimals$}"))
}

/// Two cells: a ratio, and the least that it should be.
pub fn ratio_and_target(ratio: Option<f64>, target: Option<f64>) -> [String; 2] {
    let missed = ratio.zip(target).is_some_and(|(ratio, target)| ratio < target);
    [figure(ratio, 2), flag(missed, figure(target, 2))]
}

/// Two cells: a value, and the most that it should be.
pub fn value_and_limit(value: f64, limit: f64, decimals: usize) -> [String; 2] {
    [figure(value, decimals), flag(value > limit, figure(limit, decimals))]
}

/// Marks a target that was not reached.
pub fn flag(missed: bool, target: String) -> String {
    if missed { format!("missed {target}") } else { target }
}
