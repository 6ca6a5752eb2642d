"""What a proof shows, in plain sentences. The Rust code has the same ones, and vectors hold both to them."""

import re

from .codec import Variant
from .hashes import ZERO_HASH
from .statement import Listed, Statement, Terms, is_relayed

FATES = {
    "counted": "was counted",
    "replaced": "was replaced by a later one, and does not count",
    "partly_replaced": "was partly replaced, and counts only in part",
    "spoiled": "is spoiled by a different ballot with the same clock, and does not count",
}

RELAYED = (
    "Its transactions only carried what others had signed, so it does not show whether a ballot counted. "
    "Check that by its tracker."
)


def lone_signer(org: str) -> str:
    why = "That is accepted because this network never had more than three members."
    return f"Only {_escaped(org)} has signed it, and could have made it up alone. {why}"


def left_open(scope: str, statement: Statement | None) -> list[str]:
    """What a result certificate does not show."""
    warnings = []
    if statement is None or statement.terms is None:
        unshown = f"who created {_quoted(scope)}, or its choices, roll or deadline"
        warnings.append(f"The terms are not bound: it does not show {unshown}.")
    if statement is None:
        return [
            *warnings,
            "It is of format 1, which does not show whether a ballot was replaced by a later one.",
        ]
    if statement.result_sha256 is not None:
        digest = statement.result_sha256.hex()
        warnings.append(f"The result is too large to be carried here. Its SHA-256 is {digest}.")
    if statement.events_left_out > 0:
        warnings.append(f"There was no room for {statement.events_left_out} of its events.")
    return warnings


def summary(scope: str, statement: Statement | None, fates: list[tuple[str, str]]) -> list[str]:
    sentences = _of_terms(scope, statement.terms) if statement and statement.terms else []
    return sentences + [f"Transaction {id} {_of_fate(fate, statement)}." for id, fate in fates]


def _of_fate(fate: str, statement: Statement | None) -> str:
    if fate != "counted":
        return FATES[fate]
    if statement is None:
        return "is in the final set, but may have been replaced"
    if statement.terms and (statement.terms.may_void or is_relayed(statement.terms)):
        return "is in the final set"
    return FATES[fate]


def _of_terms(scope: str, terms: Terms) -> list[str]:
    sentences = [f"{_quoted(scope)} was created by {_quoted(terms.creator)}."]
    if terms.choices is not None:
        sentences.append(f"Its choices were {_joined(terms.choices)}.")
    sentences.append(_of_roll(terms))
    sentences.append(_of_closing(terms))
    sentences.extend(f"Its {_escaped(noun)} was {_quoted(value)}." for noun, value in terms.other)
    if terms.decision is not None:
        sentences.append(_of_decision(terms.decision))
    return sentences


def _of_roll(terms: Terms) -> str:
    roll = terms.roll
    if roll is None:
        return "It had no roll, so any client could take part, unless governance restricted who may call."
    names = "" if is_relayed(terms) else f": {_listed(roll.names)}"
    only = f"Only the {roll.names.count} on its roll could take part{names}."
    if is_relayed(terms) and roll.sha256 == ZERO_HASH:
        return only
    return f"{only} The roll's SHA-256 is {roll.sha256.hex()}."


def _of_closing(terms: Terms) -> str:
    when = "" if terms.closed_at is None else f", at {_escaped(terms.closed_at)}"
    if terms.closes_at is None:
        return f"It had no deadline, and was closed by a call{when}."
    if terms.closed_early:
        return f"Its deadline was {_escaped(terms.closes_at)}, but it was closed early{when}."
    return f"It ran until its deadline, {_escaped(terms.closes_at)}."


def _of_decision(decision: Variant) -> str:
    if decision.kind == "won":
        return f"{_listed(decision.value)} won."
    if decision.kind == "tied":
        return f"Nobody won: {_listed(decision.value)} are tied."
    return f"Nobody won: {_escaped(decision.value)}."


def _listed(names: Listed) -> str:
    more = names.count - len(names.first)
    return f"{_joined(names.first)} and {more} more" if more > 0 else _joined(names.first)


def _joined(names: tuple[str, ...]) -> str:
    return ", ".join(map(_quoted, names)) or "none"


def _quoted(text: str) -> str:
    return f'"{_escaped(text)}"'


def _escaped(text: str) -> str:
    """A stranger's text can neither end its quotes, nor start a line, nor reorder the sentence around it."""
    plain = re.sub(r'["\\]', r"\\\g<0>", text)
    unsafe = r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]"
    return re.sub(unsafe, lambda found: f"\\u{ord(found[0]):04x}", plain)
