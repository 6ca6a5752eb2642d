"""What is signed, and the hashes that name it. The order of fields and variants is part of the format."""

from dataclasses import dataclass
from typing import Annotated

from .codec import U8, U16, U32, U64, Hash, Key, MalformedError, OneOf, Signature, Variant, encode
from .config import Amendment, Config
from .ed25519 import is_sound, verifies
from .hashes import Purpose, root_from, tagged
from .texts import FIRST_FORMAT


@dataclass(frozen=True)
class Certified:
    client: str
    key: Key
    issued: U64
    expires: U64


@dataclass(frozen=True)
class Certificate(Certified):
    signature: Signature

    def id(self, network: bytes) -> bytes:
        return tagged(Purpose.CERTIFICATE_ID, network, encode(self))

    def is_valid(self, network: bytes, config: Config) -> bool:
        """Checks the key and the issuer's signature, but neither expiry nor revocation."""
        org = self.client.rpartition("@")[2]
        issuer = next((member for member in config.members if member.name == org), None)
        if issuer is None:
            return False
        # A node's own calls are certified by its node key.
        is_node = self.client == f"@node@{org}" and config.format != FIRST_FORMAT
        key = issuer.key if is_node else issuer.issuer_key
        digest = tagged(Purpose.CERTIFICATE, network, encode(self, Certified))
        return verifies(key, digest, self.signature) and is_sound(self.key)


@dataclass(frozen=True)
class Proposal:
    epoch: U32
    ledger: str
    contract_version: U32
    function: str
    arguments: str
    certificate: Hash
    clock: U64


@dataclass(frozen=True)
class Assign:
    value: bytes
    supersedes: tuple[Hash, ...]


@dataclass(frozen=True)
class Remove:
    supersedes: tuple[Hash, ...]


Step = Annotated[Variant, OneOf({"Up": U64, "Down": U64})]
ACTIONS = {
    "Assign": Assign,
    "Remove": Remove,
    "Count": Step,
    "Sum": Step,
    "Max": bytes,
    "Vote": bytes,
    "Score": U64,
    "RaiseScore": U64,
    "Rank": bytes,
    "Arrive": None,
}


@dataclass(frozen=True)
class Operation:
    path: tuple[bytes, ...]
    action: Annotated[Variant, OneOf(ACTIONS)]


@dataclass(frozen=True)
class Emitted:
    name: str
    data: str


@dataclass(frozen=True)
class WriteSet:
    scope: str
    operations: tuple[Operation, ...]
    events: tuple[Emitted, ...]
    output: str


@dataclass(frozen=True)
class Batch:
    org: U16
    size: U16
    signature: Signature
    proof: tuple[Hash, ...]


@dataclass(frozen=True)
class Packed:
    body: bytes
    signature: Signature
    endorsements: tuple[tuple[U32, U16], ...]


@dataclass(frozen=True)
class Bundle:
    certificates: tuple[Certificate, ...]
    batches: tuple[Batch, ...]
    transactions: tuple[Packed, ...]


@dataclass(frozen=True)
class CallBody:
    ledger: str
    function: str
    arguments: str
    certificate: Certificate
    clock: U64
    attachments: Bundle
    module: bytes


@dataclass(frozen=True)
class Refusal:
    code: str
    message: str


@dataclass(frozen=True)
class Inclusion:
    id: Hash
    index: U32
    path: tuple[Hash, ...]


Fate = Annotated[Variant, OneOf(dict.fromkeys(["counted", "replaced", "partly_replaced", "spoiled"]))]


@dataclass(frozen=True)
class Fated:
    fate: Fate
    inclusion: Inclusion


@dataclass(frozen=True)
class FinalSet:
    ledger: str
    scope: str
    size: U32
    root: Hash

    def shows(self, network: bytes, fated: Fated) -> bool:
        """Whether the transaction is in the set with this very fate."""
        inclusion = fated.inclusion
        leaf = inclusion.id
        if fated.fate.kind != "counted":
            leaf = tagged(Purpose.UNCOUNTED, network, encode((inclusion.id, fated.fate), tuple[Hash, Fate]))
        return root_from(self.size, inclusion.index, leaf, inclusion.path) == self.root


@dataclass(frozen=True)
class Outcome:
    result: Annotated[Variant, OneOf({"Ok": str, "Err": Refusal})]
    events: tuple[Emitted, ...]
    time: U64
    version: U64
    sealing: tuple[str, ...]
    final_set: FinalSet | None


REJECTIONS = [
    "malformed",
    "wrong_ledger",
    "bad_certificate",
    "bad_signature",
    "bad_endorsement",
    "under_endorsed",
]
Rejection = Annotated[Variant, OneOf(dict.fromkeys(REJECTIONS))]


@dataclass(frozen=True)
class Entry:
    id: Hash
    verdict: Annotated[
        Variant, OneOf({"accepted": None, "late": None, "rejected": Rejection, "executed": Hash})
    ]

    def leaf(self, network: bytes) -> bytes:
        return tagged(Purpose.ENTRY, network, encode(self))


@dataclass(frozen=True)
class Header:
    org: U16
    incarnation: U32
    epoch: U32
    ledger: str
    height: U64
    previous: Hash
    entries: U32
    root: Hash

    def digest(self, network: bytes) -> bytes:
        return tagged(Purpose.HEADER, network, encode(self))


@dataclass(frozen=True)
class SignedHeader:
    header: Header
    signature: Signature


@dataclass(frozen=True)
class Receipt:
    signed: SignedHeader
    entry: Entry
    index: U32
    path: tuple[Hash, ...]


@dataclass(frozen=True)
class Anchor:
    """An organisation's signed word, under its present key, that an entry of its chain stands."""

    org: U16
    epoch: U32
    signature: Signature

    def digest(self, network: bytes, entry: Entry) -> bytes:
        return tagged(Purpose.ANCHOR, network, encode((self.org, self.epoch, entry), tuple[U16, U32, Entry]))


@dataclass(frozen=True)
class Committed:
    proposal: Proposal
    write_set: bytes
    certificate: Certificate

    def entry(self, network: bytes) -> Entry:
        id = tagged(Purpose.TRANSACTION, network, encode(self.proposal) + self.write_set)
        return Entry(id, Variant("accepted"))


def _executed(network: bytes, outcome: Outcome) -> Variant:
    return Variant("executed", tagged(Purpose.OUTCOME, network, encode(outcome)))


@dataclass(frozen=True)
class Executed:
    call: CallBody
    outcome: Outcome

    def entry(self, network: bytes) -> Entry:
        return Entry(tagged(Purpose.CALL, network, encode(self.call)), _executed(network, self.outcome))


@dataclass(frozen=True)
class Sealed:
    outcome: Outcome
    counted: tuple[Inclusion, ...]

    @property
    def final_set(self) -> FinalSet:
        if self.outcome.final_set is None:
            raise MalformedError("its outcome is not a seal's")
        return self.outcome.final_set

    def entry(self, network: bytes) -> Entry:
        sealed = encode((self.final_set.ledger, self.final_set.scope), tuple[str, str])
        return Entry(tagged(Purpose.SEAL, network, sealed), _executed(network, self.outcome))


@dataclass(frozen=True, kw_only=True)
class Proof:
    """A receipt file or a result certificate."""

    format: U8
    network: Hash
    claim: Annotated[Variant, OneOf({"committed": Committed, "executed": Executed, "sealed": Sealed})]
    uncounted: tuple[Fated, ...] = ()
    receipts: tuple[Receipt, ...]
    anchors: tuple[Anchor, ...] = ()
    amendments: tuple[Amendment, ...]

    @property
    def proposal(self) -> Proposal | None:
        return self.claim.value.proposal if isinstance(self.claim.value, Committed) else None

    @property
    def signings(self) -> list[Header | Anchor]:
        """Who has signed, and under which epoch: first the receipts, and then the anchors."""
        return [*(receipt.signed.header for receipt in self.receipts), *self.anchors]

    @property
    def epochs(self) -> list[int]:
        """Those of its signatures and its proposal."""
        proposed = [self.proposal.epoch] if self.proposal else []
        return [signing.epoch for signing in self.signings] + proposed

    @property
    def latest_epoch(self) -> int:
        """The proof's `format` is that of this epoch."""
        return max(self.epochs, default=0)
