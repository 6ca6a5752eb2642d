//! The terms that a lot's result certificate binds. Anyone can read them, so they hold no maximum and no reserve.

use orderless_sdk::{Terms, prelude::*};

use crate::{
    book::Book,
    listing::Kind,
    record::{Ending, Outcome, Record},
};

pub(crate) fn terms_to_bind(seal: &Seal, record: &Record, book: &Book) -> Terms {
    let listed = &record.terms;
    let kind = match listed.kind {
        Kind::English => "English, by proxy",
        Kind::SealedFirst => "sealed bids, at the first price",
        Kind::SealedSecond => "sealed bids, at the second price",
    };
    // The seal that begins a last call fixes only the bids from before it.
    let last_call_at = listed.last_call_at().filter(|_| !record.was_ended());
    let mut terms = Terms::new(&record.seller)
        .may_void()
        .closing(last_call_at.or(Some(record.closes_at)), record.closed_at)
        .term("title", &listed.title)
        .term("kind", kind)
        .term("start", listed.start);
    if let Some(currency) = &listed.currency {
        terms = terms.term("currency", currency);
    }
    if listed.reserve.is_some() {
        terms = terms.term("reserve", "hidden");
    }
    if last_call_at.is_some() {
        terms = terms.term("last call", "for ordered bids, from that deadline on");
    } else if record.closes_at != listed.closes_at {
        terms = terms.term("deadline before the last call moved it", listed.closes_at);
    }
    for (_, strike) in book.strikes.iter(seal, None) {
        terms =
            terms.term("seller's strike", format!("of the bids by {} up to {}", strike.bidder, strike.time));
    }
    match &record.outcome {
        Some(outcome) => decided(terms, outcome),
        None => terms.term("outcome", "still to be decided when these bids were fixed"),
    }
}

fn decided(mut terms: Terms, outcome: &Outcome) -> Terms {
    if let Some(price) = outcome.price {
        let noun = if outcome.ending == Ending::Bought { "buy-now price" } else { "price" };
        terms = terms.term(noun, price);
    }
    if outcome.tie {
        terms = terms.term("rule for a tie", "the earlier of the equal bids");
    }
    if let Some(reason) = &outcome.reason {
        terms = terms.term("reason for ending", reason);
    }
    match outcome.ending {
        Ending::Sold | Ending::Bought => terms.won(&outcome.winner),
        Ending::NoBids => terms.nobody_won("it had no bid that counts"),
        Ending::ReserveNotMet => terms.nobody_won("the highest bid is below the reserve"),
        Ending::Cancelled => terms.nobody_won("the seller cancelled it"),
        Ending::Void => terms.nobody_won("it is void"),
    }
}
