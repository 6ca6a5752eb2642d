//! Why a text does not hold rankings: the line at fault and the cause.

use super::limits::{MAX_ALTERNATIVES, MAX_LINES, MAX_NAMES, MAX_TIMES, MAX_VOTERS};

/// Enough of a name to recognise it, so that a file of the wrong kind does not flood the terminal.
const MAX_QUOTED_CHARACTERS: usize = 80;

/// Why a text does not hold rankings.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RankingsError {
    /// No line holds a vote.
    #[error("there are no rankings: expected one vote per line, or PrefLib's `count: 1,2,3`")]
    Empty,
    /// A line is at fault.
    #[error("line {line}: {cause}")]
    Line {
        /// Counted from one, comments and blank lines included.
        line: usize,
        /// What is wrong with it.
        cause: Cause,
    },
}

/// What is wrong with a line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The line has bytes that do not decode.
    #[error("malformed ranking: this is not UTF-8 text; save the file as UTF-8")]
    NotText,
    /// The line has a control character, as colour codes and unmarked UTF-16 do.
    #[error("malformed ranking: it has the control character {0:?}; save the file as plain UTF-8 text")]
    Control(char),
    /// A quoted name does not end where it should.
    #[error(
        "malformed ranking: a quoted name must end with a quote, then a separator or the end of the line"
    )]
    BadQuote,
    /// The line is a list in JSON or the like.
    #[error("malformed ranking: write one vote per line without brackets, as in `a,b,c`")]
    Brackets,
    /// A line of a PrefLib file has no colon.
    #[error("malformed ranking: expected a count and a colon first, as in `2: 1,2,3`")]
    MissingCount,
    /// A count is not a whole number.
    #[error("malformed count: {0:?} is not a whole number")]
    BadCount(String),
    /// A comma or a count has no name beside it.
    #[error("malformed ranking: a name is empty; add it or remove the extra separator")]
    EmptyName,
    /// The line has PrefLib's braces, or `=` among `>`.
    #[error("tied ranking: braces or `=` mark a tie, but every ranking must be strict")]
    Tied,
    /// An alternative is ranked twice.
    #[error("repeated alternative: {0:?} is ranked twice")]
    Repeated(String),
    /// An alternative is not among those that a PrefLib header declares.
    #[error("unknown alternative: {name:?} is not one of the {declared} numbers that the header declares")]
    Undeclared {
        /// The alternative.
        name: String,
        /// The header's number of alternatives.
        declared: usize,
    },
    /// An alternative is not among those that the other lines rank.
    #[error(
        "unknown alternative: {name:?} is not on line {other_line}; every vote must rank the same names, \
         spelt exactly alike, and a title must start with #"
    )]
    Unknown {
        /// The alternative.
        name: String,
        /// The line that lacks it.
        other_line: usize,
    },
    /// An alternative that another line ranks is left out.
    #[error("incomplete ranking: {name:?} is missing, though line {other_line} ranks it")]
    Incomplete {
        /// The alternative.
        name: String,
        /// A line that has it.
        other_line: usize,
    },
    /// Even the longest ranking does not have as many alternatives as the header declares.
    #[error("incomplete ranking: it has {found} alternatives, but the header declares {declared}")]
    Short {
        /// The ranking's length.
        found: usize,
        /// The header's number of alternatives.
        declared: usize,
    },
    /// The counts do not add up to the header's figure, as in a file cut short.
    #[error("the header declares {declared} voters, but the counts add up to {found}: is the file whole?")]
    VoterMismatch {
        /// The sum of the counts.
        found: u32,
        /// The header's number of voters.
        declared: u32,
    },
    /// The line exceeds [`MAX_ALTERNATIVES`].
    #[error("too many alternatives: the limit is {MAX_ALTERNATIVES}")]
    TooManyAlternatives,
    /// With this line the counts exceed [`MAX_VOTERS`].
    #[error("too many voters: the limit is {MAX_VOTERS}")]
    TooManyVoters,
    /// The text goes on past what is held in memory.
    #[error(
        "too many rankings: the limit is {MAX_LINES} lines and {MAX_NAMES} names in all; write equal votes once, \
         with a count, as in `2: a,b,c`"
    )]
    TooLong,
    /// Times were asked for, and an entry has none.
    #[error("missing time: write {0:?} as a name, @ and whole milliseconds, as in `a@15`")]
    NoTime(String),
    /// An entry's time is before that of the entry on its left.
    #[error("time runs backwards: {0:?} is listed after a later call, but a vote is in the order of arrival")]
    Backwards(String),
    /// The file has more moments than the rule is run at.
    #[error("too many times: the limit is {MAX_TIMES} different ones; round them")]
    TooManyTimes,
}

impl Cause {
    pub(super) fn at(self, line: usize) -> RankingsError {
        RankingsError::Line { line, cause: self }
    }
}

pub(super) fn quote(text: &str) -> String {
    match text.char_indices().nth(MAX_QUOTED_CHARACTERS) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
