//! What all formats of text share.

pub(crate) mod comments;
pub(crate) mod decode;
pub(crate) mod foreign;
pub(crate) mod undecoded;
pub(crate) mod words;
