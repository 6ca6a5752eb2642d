"""Honest and forged proofs get the verdicts, and the words, that the Rust code gives them."""

import json
import random
from contextlib import suppress

import pytest
from vectors import FIRST, LATEST, altered, by_name, cases, network_of, text, variations, vectors

from orderless import Network, NetworkError, ProofError, verify_proof


def verify(network, proof):
    return verify_proof(network, json.dumps(proof))


def assert_refused(network, proofs):
    proofs = list(proofs)
    assert proofs
    for proof in proofs:
        with pytest.raises(ProofError):
            verify(network, proof)


@pytest.mark.parametrize("case", cases("proofs"), ids=by_name)
def test_a_proof_of_format_1_verifies_and_fails_if_altered(case):
    proof = case["proof"]
    # The key with which org1 signed after its rotation is not in the first file.
    is_rotated = bool(proof["amendments"])
    if is_rotated:
        with pytest.raises(ProofError, match="newer network file"):
            verify(FIRST, proof)
    for network in [LATEST] if is_rotated else [FIRST, LATEST]:
        proven = verify(network, proof)
        assert (proven.id, proven.signers) == (case["id"], case["signers"])
    one = proof["receipts"][0]
    assert_refused(LATEST, variations(proof, altered))
    assert_refused(LATEST, [{**proof, "receipts": receipts} for receipts in ([], [one], [one, one])])
    assert_refused(LATEST, [{**proof, "extra": 1}, {**proof, "receipts": [*proof["receipts"], one]}])


@pytest.mark.parametrize("case", vectors("format2")["networks"], ids=by_name)
def test_a_proof_verifies_in_a_new_network_and_an_upgraded_one_and_fails_if_altered(case):
    proof = case["proof"]
    at_first = network_of(case["network"], amendments=[])
    for network in (at_first, network_of(case["network"])):
        assert verify(network, proof).id == case["id"]
    assert_refused(at_first, [*variations(proof, altered), {**proof, "format": 1}])


@pytest.mark.parametrize("case", cases("format2-proofs"), ids=by_name)
def test_a_proof_gets_its_verdict_and_its_words(case):
    network = network_of(case["network"])
    proof = case["proof"]
    if "shows" not in case:
        with pytest.raises(ProofError) as refusal:
            verify(network, proof)
        if "unvouched" in case:
            assert str(refusal.value) == case["unvouched"]
        else:
            assert not str(refusal.value).startswith("it needs")
        return
    proven = verify(network, proof)
    assert case["shows"] == {
        "signers": proven.signers,
        "epoch": proven.epoch,
        "fates": [[tx, "counted"] for tx in proven.counted] + [list(it) for it in proven.uncounted.items()],
        "summary": proven.summary,
        "warnings": proven.warnings,
    }
    for part in {"anchors", "uncounted"} & proof.keys():
        assert_refused(network, ({**proof, part: other} for other in variations(proof[part], altered)))
    if "anchors" in proof:
        assert_refused(network, [{**proof, "anchors": proof["anchors"] * 2}])


def test_a_proof_shows_what_was_signed():
    proven = {case["name"]: verify(LATEST, case["proof"]) for case in cases("proofs")}
    committed = proven["committed"]
    assert (committed.client, committed.scope) == ("ann@example.com@org1", "säle")
    assert (committed.arguments, committed.result) == ({"número": 2}, {"large": 2**64 - 1})
    assert (proven["refuse"].refusal, proven["refuse"].result) == ("on_purpose", None)
    assert (proven["sealed"].size, proven["sealed"].counted) == (6, [committed.id])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_are_read_as_editors_and_shells_save_them(encoding, tmp_path):
    (tmp_path / "network.json").write_text(text("network"), encoding=encoding, newline="\r\n")
    network = Network.read(tmp_path / "network.json")
    case = cases("proofs")[0]
    proof = json.dumps(case["proof"], ensure_ascii=False)
    assert verify_proof(network, proof.encode(encoding)).id == case["id"]
    assert verify_proof(network, f"\ufeff{proof}").id == case["id"]


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("", "not JSON"),
        (b"\xff\xff\xff", "not JSON"),
        ("[" * 100_000, "not JSON"),
        ('{"format": NaN}', "not JSON"),
        ('{"format": 3, "new": true}', "format 3"),
        ('{"format": 1, "format": 2}', "comes twice"),
        ('{"format": 1}', "'network' is missing"),
        (text("network"), "unknown field 'genesis'"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_that_is_something_else_is_refused_with_the_cause(file, cause):
    with pytest.raises(ProofError, match=cause):
        verify_proof(LATEST, file)


def test_an_amendment_counts_only_as_it_was_approved():
    file = vectors("network")
    first = file["amendments"][0]
    few = first["approvals"][:-1]
    forged = [
        {**first, "approvals": few},
        {**first, "approvals": [*few, few[0]]},
        *variations(first, altered),
    ]
    for amendment in forged:
        with pytest.raises(NetworkError):
            network_of(file, amendments=[amendment])


def test_a_first_configuration_must_be_sound():
    genesis = vectors("format2")["config"]["json"]
    member, *others = genesis["members"]
    for changes, cause in [
        ({"members": [{**member, "name": "ledger"}, *others]}, "can be named"),
        ({"members": [{**member, "key": others[0]["key"]}, *others]}, "is shared"),
        ({"members": [{**member, "key": "01" + "00" * 31}, *others]}, "not sound"),
        ({"members": [{**member, "id": others[0]["id"]}, *others]}, "repeated"),
        ({"members": [{**member, "address": "a.example/path:1"}, *others]}, "host:port"),
        ({"ledgers": [{**genesis["ledgers"][0], "quorum": 0}]}, "quorum"),
        ({"paused": ["other"]}, "does not exist"),
        ({"epoch": 1}, "epoch 0"),
    ]:
        with pytest.raises(NetworkError, match=cause):
            network_of({"format": 2, "genesis": {**genesis, **changes}, "amendments": []})


def test_any_value_in_any_place_gets_a_verdict_and_no_other_error():
    odd = [None, True, -1, 0, 1.5, 65536, 2**32 - 1, 2**64, "", "00", "\ud800", [], {}]
    choose = random.Random(1).choice
    for case in cases("proofs"):
        for proof in variations(case["proof"], lambda _: [choose(odd)]):
            with suppress(ProofError):
                assert verify(LATEST, proof).id == case["id"]
    for file in variations(vectors("network"), lambda _: [choose(odd)]):
        with suppress(NetworkError):
            network = Network(json.dumps(file))
            assert network.id == LATEST.id
