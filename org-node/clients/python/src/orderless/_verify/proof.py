"""Checks receipt files and result certificates, with the network file and no node running."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

from .._errors import NetworkError, ProofError
from . import words
from .amendments import apply
from .codec import MalformedError, Variant, decode, parse
from .config import Amendment
from .ed25519 import verifies
from .formats import Committed, Entry, Executed, Fated, Outcome, Proof, Sealed, WriteSet
from .hashes import root_from
from .network import History, Network
from .signers import best_signers, shortfall
from .statement import Terms, is_relayed, statement_of
from .texts import FIRST_FORMAT, parse_file, shown_arguments, shown_result


@dataclass(frozen=True, kw_only=True)
class Proven:
    """What a valid proof shows. Compare it with what you wanted proven."""

    kind: Literal["committed", "executed", "sealed"]
    """A transaction, an ordered call, or a scope's final result."""
    id: str
    ledger: str
    signers: list[str] = field(default_factory=list)
    """The names of the organisations that signed."""
    epoch: int = 0
    """The epoch of the network file in which their keys were in force."""
    client: str | None = None
    """The caller, unless it is a seal. So too `function` and `arguments`."""
    function: str | None = None
    arguments: Any = None
    scope: str | None = None
    """The scope that a transaction wrote to, or that was sealed."""
    size: int | None = None
    """How many transactions are in a seal's final set."""
    counted: list[str] = field(default_factory=list)
    """Those that it shows to count. A seal of format 1 also lists replaced ones, with a warning."""
    uncounted: dict[str, str] = field(default_factory=dict)
    """Those that it shows not to count, each as `replaced`, `partly_replaced` or `spoiled`."""
    terms: Terms | None = None
    """The terms that a result certificate binds."""
    summary: list[str] = field(default_factory=list)
    """The terms and the transactions' fates in plain sentences."""
    warnings: list[str] = field(default_factory=list)
    """What it leaves open, in plain sentences. Show them wherever it is called valid."""
    result: Any = None
    refusal: str | None = None
    """The contract's code, if what is proven is that it refused the call."""


def verify_proof(network: Network, text: str | bytes) -> Proven:
    """Checks every field of a receipt file or a result certificate. Raises `ProofError` if it proves nothing."""
    try:
        return _examine(network._history, parse(Proof, parse_file(text)))
    except NetworkError as error:
        raise ProofError(str(error)) from None
    except MalformedError as error:
        raise ProofError(f"it is not a receipt file or a result certificate: {error}") from None


def _examine(trusted: History, proof: Proof) -> Proven:
    if proof.network != trusted.id:
        raise ProofError(f"it belongs to network {proof.network.hex()}, not to this one")
    network = _extend(trusted, proof.amendments)
    entry: Entry = proof.claim.value.entry(network.id)
    shown = _check_claim(network, proof, entry.id.hex())
    _check_receipts(network, proof, entry)
    _check_anchors(network, proof, entry)
    if network.configs[proof.latest_epoch].format != proof.format:
        raise ProofError(f"its receipts are not of format {proof.format}")
    last = trusted.current.epoch
    signers = best_signers(network, proof, last)
    names = signers.names
    if not signers.suffice:
        count = f"it needs the signatures of {signers.needs} organisations of one epoch, and has {len(names)}"
        raise ProofError(f"{count}; {shortfall(network, proof, last)}")
    alone = [words.lone_signer(names[0])] if len(names) == 1 else []
    return replace(shown, signers=names, epoch=signers.epoch, warnings=alone + shown.warnings)


def _extend(trusted: History, amendments: tuple[Amendment, ...]) -> History:
    """The network with the proof's amendments. They name keys, and show nothing to have been in force."""
    network = trusted
    for epoch, amendment in enumerate(amendments):
        if epoch >= len(trusted.amendments):
            network = network.amended(amendment)
        elif amendment.id(trusted.id) == trusted.amendments[epoch].id(trusted.id):
            apply(trusted.id, trusted.configs[epoch], amendment)
        else:
            raise ProofError(f"its amendment of epoch {epoch} is not the one in the network file")
    return network


def _check_claim(network: History, proof: Proof, id: str) -> Proven:
    claim: Committed | Executed | Sealed = proof.claim.value
    if isinstance(claim, Sealed):
        return _ended(_check_seal(network, proof, claim, id), claim.outcome)
    if proof.uncounted:
        raise ProofError("only a seal has a final set")
    if isinstance(claim, Committed):
        return _check_transaction(network, claim, id)
    called = Proven(
        kind="executed",
        id=id,
        ledger=claim.call.ledger,
        client=claim.call.certificate.client,
        function=claim.call.function,
        arguments=shown_arguments(claim.call.arguments),
    )
    return _ended(called, claim.outcome)


def _ended(shown: Proven, outcome: Outcome) -> Proven:
    if outcome.result.kind == "Ok":
        return replace(shown, result=shown_result(outcome.result.value))
    # A refusal's words may differ between releases, so only its code is signed.
    if outcome.result.value.message:
        raise ProofError("its refusal has words that nobody signed")
    return replace(shown, refusal=outcome.result.value.code)


def _check_transaction(network: History, claim: Committed, id: str) -> Proven:
    proposal = claim.proposal
    certificate = claim.certificate
    write_set = decode(WriteSet, claim.write_set)
    config = network.config(proposal.epoch)
    if config is None or config.ledger(proposal.ledger) is None:
        raise ProofError("its epoch or its ledger is not in the network file")
    if certificate.id(network.id) != proposal.certificate or not certificate.is_valid(network.id, config):
        raise ProofError("its certificate is not the one that signed the call")
    return Proven(
        kind="committed",
        id=id,
        ledger=proposal.ledger,
        client=certificate.client,
        function=proposal.function,
        arguments=shown_arguments(proposal.arguments),
        scope=write_set.scope,
        result=shown_result(write_set.output),
    )


def _check_seal(network: History, proof: Proof, claim: Sealed, id: str) -> Proven:
    final_set = claim.final_set
    fates = []
    for fated in [*(Fated(Variant("counted"), inclusion) for inclusion in claim.counted), *proof.uncounted]:
        tx = fated.inclusion.id.hex()
        if not final_set.shows(network.id, fated):
            raise ProofError(f"it does not show that transaction {tx} was {fated.fate.kind}")
        fates.append((tx, fated.fate.kind))
    # A seal without a statement is of format 1, which a forger would prefer to write.
    statement = None if proof.format == FIRST_FORMAT else statement_of(claim.outcome)
    if statement is None and network.configs[0].format != FIRST_FORMAT:
        raise ProofError("its result is of format 1, which this network never had")
    terms = statement.terms if statement else None
    is_open = bool(fates) and is_relayed(terms)
    return Proven(
        kind="sealed",
        id=id,
        ledger=final_set.ledger,
        scope=final_set.scope,
        size=final_set.size,
        counted=[tx for tx, fate in fates if fate == "counted" and not is_open],
        uncounted={tx: fate for tx, fate in fates if fate != "counted"},
        terms=terms,
        summary=words.summary(final_set.scope, statement, fates),
        warnings=words.left_open(final_set.scope, statement) + ([words.RELAYED] if is_open else []),
    )


def _check_receipts(network: History, proof: Proof, entry: Entry) -> None:
    receipted = set()
    for receipt in proof.receipts:
        header = receipt.signed.header
        member = network.member(header.org, header.epoch)
        if (
            member is None
            or member.incarnation != header.incarnation
            or not verifies(member.key, header.digest(network.id), receipt.signed.signature)
        ):
            raise ProofError(f"a receipt is not signed by organisation {header.org} for this network")
        if receipt.entry != entry or member.id in receipted:
            raise ProofError("a receipt is for something other than what the file claims, or is repeated")
        if root_from(header.entries, receipt.index, entry.leaf(network.id), receipt.path) != header.root:
            raise ProofError(f"a receipt does not lead to the root that {member.name} signed")
        receipted.add(member.id)


def _check_anchors(network: History, proof: Proof, entry: Entry) -> None:
    anchored = set()
    for anchor in proof.anchors:
        member = network.member(anchor.org, anchor.epoch)
        if (
            member is None
            or anchor.org in anchored
            or not verifies(member.key, anchor.digest(network.id, entry), anchor.signature)
        ):
            raise ProofError(
                f"an anchor is repeated, or organisation {anchor.org} did not sign it for this claim"
            )
        anchored.add(anchor.org)
