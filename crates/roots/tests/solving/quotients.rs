//! Quotients in lowest terms, and their poles.
