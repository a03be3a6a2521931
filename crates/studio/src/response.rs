//! The answer to a request.

pub struct Response {
    pub(crate) status: u16,
    pub(crate) kind: &'static str,
    pub(crate) bytes: Vec<u8>,
    pub(crate) is_foreign: bool,
}

impl Response {
    pub fn new(kind: &'static str, bytes: Vec<u8>) -> Self {
        Self { status: 200, kind, bytes, is_foreign: false }
    }

    /// A page from the user's folder.
    pub fn foreign_page(bytes: Vec<u8>) -> Self {
        Self { is_foreign: true, ..Self::new("text/html; charset=utf-8", bytes) }
    }

    pub fn refusal(status: u16, reason: &str) -> Self {
        Self { status, ..Self::new("text/plain; charset=utf-8", reason.into()) }
    }
}
