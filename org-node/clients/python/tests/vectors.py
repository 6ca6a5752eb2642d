"""Reads the vectors that the Rust and JavaScript tests read too."""

import json
from pathlib import Path

from orderless import Network

ROOT = Path(__file__).resolve().parents[4]


def text(name):
    return (ROOT / "ledger" / "vectors" / f"{name}.json").read_text(encoding="utf-8")


def vectors(name):
    return json.loads(text(name))


def cases(name):
    return vectors(name)["cases"]


def by_name(case):
    return case["name"]


def network_of(file, **changes):
    return Network(json.dumps({**file, **changes}))


LATEST = Network(text("network"))
FIRST = network_of(vectors("network"), amendments=[])


def variations(value, change):
    """The JSON with one of its parts changed, for each part and each way that `change` gives."""
    yield from change(value)
    if isinstance(value, dict):
        for key in value:
            yield from ({**value, key: inner} for inner in variations(value[key], change))
    if isinstance(value, list):
        for at, item in enumerate(value):
            yield from ([*value[:at], inner, *value[at + 1 :]] for inner in variations(item, change))


def altered(value):
    """Another value of the same type."""
    if isinstance(value, bool):
        yield not value
    elif isinstance(value, int):
        yield value ^ 1
    elif isinstance(value, str):
        yield ("b" if value.startswith("a") else "a") + value[1:]
