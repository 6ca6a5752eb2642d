//! What a result certificate says in plain words, to a verifier that knows nothing of this contract.

use orderless_count::{BrokenBy, Count, Verdict};
use orderless_sdk::Terms;

use crate::{record::Record, tally::ElectionResult};

pub(crate) fn terms(record: &Record, result: &ElectionResult) -> Terms {
    let mut terms = Terms::new(&record.creator)
        .unnamed_roll(result.roll.voters as u32, result.roll_sha256)
        .closing(record.closes_at, record.closed_at)
        .term("title", &record.title);
    if let Some(reason) = &record.cancelled {
        return terms.term("reason for cancelling", reason).nobody_won("it was cancelled");
    }
    if result.withheld {
        return terms.nobody_won("too few voted for any ballot to be decrypted");
    }
    for (id, count) in &result.questions.0 {
        terms = terms.term(&format!("result for {id}"), decision(count));
    }
    terms
}

fn decision(count: &Count) -> String {
    if let Some(motion) = &count.motion {
        return match motion.verdict {
            Verdict::Carried => "carried",
            Verdict::Rejected => "not carried",
            Verdict::NoQuorum => "not carried, since too few voted",
        }
        .into();
    }
    if count.winners.is_empty() {
        return "no winner".into();
    }
    let winners = count.winners.join("; ");
    let had_tie = count.ties.iter().any(|tie| tie.by != BrokenBy::EarlierRound);
    if had_tie { format!("{winners} (a tie was broken)") } else { winners }
}
