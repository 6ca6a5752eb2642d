"""Canonical bytes, hashes and signatures, against the shared vectors."""

import itertools
import random

import pytest
from nacl.signing import SigningKey
from vectors import LATEST, by_name, cases, vectors

from orderless._verify import config, formats
from orderless._verify.codec import U8, MalformedError, decode, encode, parse
from orderless._verify.ed25519 import is_sound, verifies
from orderless._verify.hashes import ZERO_HASH

NETWORK = bytes.fromhex(LATEST.id)

# What proofs hold, and the hash that names it.
TYPES = {
    "Config": (config.FirstFormatConfig, lambda value: config.Config(**vars(value)).hash(ZERO_HASH)),
    "Amendment": (config.Amendment, lambda value: value.id(NETWORK)),
    "Certificate": (formats.Certificate, lambda value: value.id(NETWORK)),
    "Body": (tuple[formats.Proposal, formats.WriteSet], None),
    "Bundle": (formats.Bundle, None),
    "Outcome": (formats.Outcome, None),
    "Header": (formats.Header, lambda value: value.digest(NETWORK)),
    "Receipt": (formats.Receipt, None),
}


def assert_bytes(kind, vector):
    value = parse(kind, vector["json"])
    data = bytes.fromhex(vector["bytes"])
    assert encode(value, kind) == data
    assert decode(kind, data) == value
    for other in (data + b"\0", data[:-1]):
        with pytest.raises(MalformedError):
            decode(kind, other)
    return value


@pytest.mark.parametrize("name", TYPES)
def test_each_signed_thing_has_its_bytes_and_its_hash(name):
    kind, hash_of = TYPES[name]
    own = [case for case in cases("formats") if case["type"] == name]
    assert own
    for case in own:
        value = assert_bytes(kind, case)
        assert hash_of is None or hash_of(value).hex() == case["hash"]


def test_what_format_2_adds_has_its_bytes_and_its_hash():
    added = vectors("format2")
    assert assert_bytes(config.Config, added["config"]).hash(ZERO_HASH).hex() == added["config"]["hash"]
    assert assert_bytes(config.Amendment, added["upgrade"]).id(NETWORK).hex() == added["upgrade"]["hash"]
    assert_bytes(formats.WriteSet, added["raise"])
    assert_bytes(formats.WriteSet, added["rank"])
    arrival = {"scope": "", "operations": [{"path": [], "action": "Arrive"}], "events": [], "output": ""}
    assert_bytes(formats.WriteSet, {"json": arrival, "bytes": "000100090000"})


def test_only_the_one_canonical_spelling_of_a_value_is_read():
    for data in ("8000", "ffffffff0f", "ffffffffff01"):
        with pytest.raises(MalformedError):
            decode(tuple[U8, ...], bytes.fromhex(data))
    with pytest.raises(MalformedError):
        decode(str, bytes.fromhex("02c080"))


def test_a_rule_is_read_in_each_spelling_of_a_network_file():
    assert parse(config.Rule, "Ranked Pairs") == parse(config.Rule, "ranked-pairs")
    assert parse(config.Rule, "aequitas").value.gamma == (51, 100)
    given = parse(config.Rule, {"aequitas": {"gamma": 0.8, "granularity-micros": 5}})
    assert given.value == config.Aequitas((8, 10), 0, 5)


@pytest.mark.parametrize("case", cases("signatures"), ids=by_name)
def test_a_signature_gets_the_verdict_of_the_ledger(case):
    key, digest, signature = (bytes.fromhex(case[part]) for part in ("key", "digest", "signature"))
    assert (verifies(key, digest, signature), is_sound(key)) == (case["valid"], case["sound"])


def test_all_spellings_of_points_of_small_order_verify_as_zip_215_says_and_none_is_a_sound_key():
    prime = 2**255 - 19
    of_order_8 = int.from_bytes(
        bytes.fromhex("c7176a703d4dd84fba3c0b760d10670f2a2053fa2c39ccc64ec7fd7792ac037a"), "little"
    )
    heights = [0, 1, prime - 1, prime, prime + 1, of_order_8, prime - of_order_8]
    points = [(y | sign << 255).to_bytes(32, "little") for y in heights for sign in (0, 1)]
    assert not any(map(is_sound, points))
    for key, commitment in itertools.product(points, points):
        assert verifies(key, b"Zcash", commitment + bytes(32))
        assert not verifies(key, b"Zcash", commitment + (1).to_bytes(32, "little"))


def test_what_libsodium_signs_verifies_and_not_with_any_bit_flipped():
    signer = SigningKey(random.Random(1).randbytes(32))
    digest = bytes(range(32))
    whole = bytes(signer.verify_key) + digest + signer.sign(digest).signature
    assert verifies(whole[:32], whole[32:64], whole[64:])
    for bit in range(8 * len(whole)):
        flipped = (int.from_bytes(whole) ^ 1 << bit).to_bytes(len(whole))
        assert not verifies(flipped[:32], flipped[32:64], flipped[64:])
