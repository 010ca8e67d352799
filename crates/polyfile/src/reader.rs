//! The options for reading.

use bigfloat_series::Memory;

use crate::basis::NamedBasis;
use crate::columns::Columns;
use crate::order::Order;

/// What a comma between digits means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comma {
    /// `1,5` is one and a half.
    Decimal,
    /// `1,5` is two numbers.
    Separator,
    /// `1,500` is fifteen hundred.
    Thousands,
}

/// Options for reading.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Reader {
    pub(crate) order: Option<Order>,
    /// Whether a bare list needs no order, since its basis has only one.
    pub(crate) ascends: bool,
    pub(crate) series: bool,
    pub(crate) radii: bool,
    pub(crate) formulas: bool,
    pub(crate) matrix: bool,
    pub(crate) poles: bool,
    pub(crate) memory: Memory,
    pub(crate) comma: Option<Comma>,
    /// Whether other rows of the file have shown that commas are decimal marks.
    pub(crate) has_decimal_commas: bool,
    pub(crate) columns: Option<Columns>,
}

impl Reader {
    /// A reader that refuses a list whose order it cannot see, and judges commas by the content.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the order of bare lists.
    pub fn order(self, order: Order) -> Self {
        Self { order: Some(order), ..self }
    }

    /// Says which basis the coefficients belong to. In any but the powers, a bare list starts at degree 0, unless
    /// it is given another [order](Self::order).
    pub fn basis(self, basis: &NamedBasis) -> Self {
        Self { ascends: !basis.is_monomial(), ..self }
    }

    /// Says what a comma between digits means, for a list that could be read both ways.
    pub fn comma(self, comma: Comma) -> Self {
        Self { comma: Some(comma), ..self }
    }

    /// Accepts input that declares another basis. The caller must then heed [`Input::series`](crate::Input::series).
    pub fn series(self, series: bool) -> Self {
        Self { series, ..self }
    }

    /// Keeps a formula as it is written where that may save work, and accepts irrational constants and fractional powers.
    /// The caller must then heed [`Input::equation`](crate::Input::equation) and [`Input::into_coefficients`](crate::Input::into_coefficients).
    pub fn formulas(self, formulas: bool) -> Self {
        Self { formulas, ..self }
    }

    /// Says that the caller heeds [`Input::radii`](crate::Input::radii), and so accepts coefficients that have them.
    pub fn radii(self, radii: bool) -> Self {
        Self { radii, ..self }
    }

    /// Reads a square matrix in the place of a polynomial. The caller must then heed [`Input::matrix`](crate::Input::matrix).
    pub fn matrix(self, matrix: bool) -> Self {
        Self { matrix, ..self }
    }

    /// Takes the denominator of a formula in lowest terms, in the place of its numerator. That of a list is 1.
    pub fn poles(self, poles: bool) -> Self {
        Self { poles, ..self }
    }

    /// Names the columns of a table, in the place of any header that it has.
    pub fn columns(self, columns: Columns) -> Self {
        Self { columns: Some(columns), ..self }
    }

    /// Refuses input that would not fit in this memory while it is read.
    pub fn memory(self, memory: Memory) -> Self {
        Self { memory, ..self }
    }

    pub(crate) fn is_descending(&self) -> bool {
        self.order == Some(Order::Descending)
    }

    pub(crate) fn needs_order(&self) -> bool {
        self.order.is_none() && !self.ascends
    }
}
