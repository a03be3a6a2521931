//! How far a study has come.

/// How far a study of many runs has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct StudyProgress<'a> {
    /// The runs, evaluations or calibrations that are done.
    pub done: usize,
    /// How many there will be at most.
    pub total: usize,
    /// The same in words, with what is known so far.
    pub message: &'a str,
}

impl<'a> StudyProgress<'a> {
    #[doc(hidden)]
    pub fn new(done: usize, total: usize, message: &'a str) -> Self {
        Self { done, total, message }
    }
}
