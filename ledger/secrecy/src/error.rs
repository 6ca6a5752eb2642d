/// Why something was refused. No message holds a secret or a voter's answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("the data is too short or too long")]
    Length,
    #[error("a point is not the one encoding of an element of the group")]
    Point,
    #[error("a number is not the one encoding of a scalar")]
    Scalar,
    /// Names the proof.
    #[error("{0} does not hold")]
    Proof(&'static str),
    /// Says, as a whole sentence, what is wrong.
    #[error("{0}")]
    Invalid(&'static str),
}

pub type Result<T> = std::result::Result<T, Error>;
