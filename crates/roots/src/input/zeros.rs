//! An input times a power of the variable.

use std::sync::Arc;

use super::traits::{Form, Input, Shared};

struct WithZeros<'a>(usize, Shared<'a>);

/// `rest` times the variable to the power `zeros`.
pub(crate) fn with_zeros<'a>(zeros: usize, rest: Shared<'a>) -> Shared<'a> {
    if zeros == 0 { rest } else { Arc::new(WithZeros(zeros, rest)) }
}

impl<'a> Input<'a> for WithZeros<'a> {
    fn form(&self) -> Form<'_, 'a> {
        Form::Zeros(self.0, &self.1)
    }
}
