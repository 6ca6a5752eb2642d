//! The result of a check.

/// A broken promise.
#[derive(Debug)]
pub struct Violation {
    pub check: &'static str,
    pub detail: String,
}

pub type Checked<T = ()> = Result<T, Violation>;

pub fn ensure(check: &'static str, holds: bool, detail: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(Violation { check, detail: detail() }) }
}
