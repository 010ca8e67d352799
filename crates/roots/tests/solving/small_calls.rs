//! Small jobs, which need neither threads nor long numbers.
