//! Expands an expression, and writes it as a `.pol` file.

use polyfile::{Reader, write_pol};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let expression = std::env::args().nth(1).unwrap_or("(x + 1/3)^4".into());
    let input = Reader::new().read_expression(&expression)?;
    Ok(write_pol(input.polynomial(), &mut std::io::stdout())?)
}
