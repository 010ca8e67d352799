//! Markdown tables, printed as they grow.

/// The text of a report so far.
#[derive(Default)]
pub struct Report(String);

impl Report {
    pub fn line(&mut self, text: &str) {
        println!("{text}");
        self.0.extend([text, "\n"]);
    }

    /// Starts a table. Its columns are separated by `|`.
    pub fn table(&mut self, title: &str, columns: &str) {
        self.line(&format!("\n### {title}\n"));
        self.row(columns);
        self.row(&vec!["---"; columns.split('|').count()].join(" | "));
    }

    pub fn row(&mut self, cells: &str) {
        self.line(&format!("| {cells} |"));
    }

    pub fn text(&self) -> &str {
        &self.0
    }
}

/// Three significant digits.
pub fn figure(x: f64) -> String {
    format!("{x:.*}", (2.0 - x.max(1e-3).log10().floor()).max(0.0) as usize)
}

/// A time in seconds, in the unit that suits it.
pub fn time(seconds: f64) -> String {
    let (scale, unit) = [(1.0, "s"), (1e3, "ms"), (1e6, "µs")]
        .into_iter()
        .find(|(scale, _)| seconds * scale >= 1.0)
        .unwrap_or((1e9, "ns"));
    format!("{} {unit}", figure(seconds * scale))
}
