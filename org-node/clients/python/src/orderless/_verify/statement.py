"""What the organisations add to a seal's outcome from format 2 on, as its last event."""

from dataclasses import dataclass
from typing import Annotated

from .codec import U32, Hash, OneOf, Variant, parse
from .formats import Outcome
from .texts import parse_json

STATEMENT = "orderless:statement"


@dataclass(frozen=True)
class Listed:
    """A list of any length, by its first few names."""

    count: U32
    first: tuple[str, ...]


@dataclass(frozen=True)
class Roll:
    names: Listed
    sha256: Hash


Decision = Annotated[Variant, OneOf({"won": Listed, "tied": Listed, "nobody": str})]


@dataclass(frozen=True)
class Terms:
    """Whose contest a scope was, under which rules, and who won."""

    creator: str
    choices: tuple[str, ...] | None
    roll: Roll | None
    closes_at: str | None
    closed_at: str | None
    closed_early: bool
    other: tuple[tuple[str, str], ...]
    decision: Decision | None
    may_void: bool | None


@dataclass(frozen=True)
class Statement:
    terms: Terms | None
    result_sha256: Hash | None
    events_left_out: U32


def statement_of(outcome: Outcome) -> Statement | None:
    """That a seal has one also shows that its final set gives each transaction's fate."""
    if not outcome.events or outcome.events[-1].name != STATEMENT:
        return None
    return parse(Statement, parse_json(outcome.events[-1].data))


def is_relayed(terms: Terms | None) -> bool:
    """Whether those who took part were no clients, so that transactions only carried what they had signed."""
    return terms is not None and terms.roll is not None and not terms.roll.names.first
