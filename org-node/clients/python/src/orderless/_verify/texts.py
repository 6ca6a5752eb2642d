"""Reads the JSON of files, and of the arguments and results that they carry."""

import json
from typing import Any, NoReturn

from .codec import MalformedError

FIRST_FORMAT = 1
LATEST_FORMAT = 2


def unreadable(format: int) -> str | None:
    """Why something of this format cannot be read, unless it can."""
    if FIRST_FORMAT <= format <= LATEST_FORMAT:
        return None
    return f"it is of format {format}, and this release reads up to format {LATEST_FORMAT}; upgrade Orderless"


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = {}
    for name, value in pairs:
        if name in fields:
            raise ValueError(f"the key {name[:60]!r} comes twice")
        fields[name] = value
    return fields


def _no_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is no number")


def parse_json(source: str | bytes) -> Any:
    """A key that comes twice is refused, or a file could show one value to a person and another to us."""
    try:
        text = source.removeprefix("\ufeff") if isinstance(source, str) else source
        return json.loads(text, object_pairs_hook=_no_repeats, parse_constant=_no_constant)
    except (ValueError, RecursionError) as error:
        raise MalformedError(f"it is not JSON: {error}") from None


def parse_file(source: str | bytes) -> Any:
    """Looks at the `format` first, since a newer file may have any other fields."""
    file = parse_json(source)
    format = file.get("format") if isinstance(file, dict) else None
    if type(format) is int and (cause := unreadable(format)):
        raise MalformedError(cause)
    return file


def shown_arguments(text: str) -> Any:
    """A call whose arguments are not JSON, or repeat a key, can still be proven. They are shown as text."""
    try:
        return parse_json(text) if text else None
    except MalformedError:
        return text


def shown_result(text: str) -> Any:
    """A contract may repeat a key, and the last one holds. A result that cannot be read is shown as text."""
    try:
        return json.loads(text, parse_constant=_no_constant) if text else None
    except (ValueError, RecursionError):
        return text
