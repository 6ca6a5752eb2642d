"""A network's configuration and its amendments. The order of fields and variants is part of the format."""

import re
from dataclasses import dataclass
from typing import Annotated, Any

from .codec import U8, U16, U32, U64, Hash, Key, OneOf, Parts, Signature, Variant, codec_of, encode, expected
from .hashes import Purpose, tagged
from .texts import FIRST_FORMAT


class _Fraction(Parts):
    """In JSON "2/3" or 0.8."""

    def __init__(self) -> None:
        super().__init__([codec_of(U32), codec_of(U32)])

    def parse(self, json: object) -> tuple[Any, ...]:
        text = repr(json).removesuffix(".0") if isinstance(json, int | float) else json
        if isinstance(text, str):
            if ratio := re.fullmatch(r"([0-9]{1,20})\s*/\s*([0-9]{1,20})", text.strip()):
                return super().parse([int(ratio[1]), int(ratio[2])])
            if decimal := re.fullmatch(r"(?=\.?[0-9])([0-9]{0,20})\.?([0-9]{0,20})", text.strip()):
                return super().parse([int(decimal[1] + decimal[2]), 10 ** len(decimal[2])])
        expected("a fraction such as 2/3")


@dataclass(frozen=True)
class Aequitas:
    gamma: Annotated[tuple[int, int], _Fraction()] = (51, 100)
    faults: U32 = 0
    granularity_micros: U64 = 0


class _Rule(OneOf):
    """In JSON its name in any spelling, or Aequitas with some of its parameters."""

    def __init__(self) -> None:
        super().__init__({"ranked-pairs": None, "aequitas": Aequitas, "bubblerank": None, "crossmerge": None})

    def parse(self, json: object) -> Variant:
        if isinstance(json, str):
            name = re.sub("[-_ ]", "", json).lower()
            return super().parse(
                {"rankedpairs": "ranked-pairs", "aequitas": {"aequitas": {}}}.get(name, name)
            )
        if isinstance(json, dict) and isinstance(parameters := json.get("aequitas"), dict):
            if "granularity_micros" in parameters:
                expected("granularity-micros")
            renamed = {name.replace("-", "_"): value for name, value in parameters.items()}
            return super().parse({**json, "aequitas": renamed})
        return super().parse(json)


ContractSource = Annotated[Variant, OneOf({"builtin": str, "wasm": Hash})]
Engine = Annotated[Variant, OneOf({"simplex": None, "sabr": None})]
Rule = Annotated[Variant, _Rule()]


@dataclass(frozen=True)
class Member:
    id: U16
    name: str
    address: str
    key: Key
    admin_key: Key
    issuer_key: Key
    incarnation: U32


@dataclass(frozen=True)
class Ledger:
    name: str
    quorum: U16
    allow_weak_quorum: bool
    contract: ContractSource
    contract_version: U32
    owner: str


@dataclass(frozen=True)
class Restriction:
    function: str
    callers: tuple[str, ...]


@dataclass(frozen=True)
class Access:
    ledger: str
    read: Annotated[Variant, OneOf({"open": None, "private": None})]
    auditors: tuple[str, ...]
    restrictions: tuple[Restriction, ...]


@dataclass(frozen=True)
class FirstFormatConfig:
    """A configuration as format 1 writes and hashes it, for good."""

    nonce: Hash
    epoch: U32
    era: U32
    engine: Engine
    rule: Rule
    grace_ms: U32
    seal_grace_ms: U32
    members: tuple[Member, ...]
    retired: tuple[str, ...]
    ledgers: tuple[Ledger, ...]


@dataclass(frozen=True, kw_only=True)
class Config:
    """One epoch's format, members and ledgers."""

    format: U8 = FIRST_FORMAT
    nonce: Hash
    epoch: U32
    era: U32
    engine: Engine
    rule: Rule
    grace_ms: U32
    seal_grace_ms: U32
    members: tuple[Member, ...]
    retired: tuple[str, ...]
    ledgers: tuple[Ledger, ...]
    retired_epochs: U32 = 0
    access: tuple[Access, ...] = ()
    paused: tuple[str, ...] = ()

    def hash(self, network: bytes) -> bytes:
        if self.format == FIRST_FORMAT:
            return tagged(Purpose.FIRST_FORMAT_CONFIGURATION, network, encode(self, FirstFormatConfig))
        return tagged(Purpose.CONFIGURATION, network, encode(self))

    def member(self, org: int) -> Member | None:
        return next((member for member in self.members if member.id == org), None)

    def ledger(self, name: str) -> Ledger | None:
        return next((ledger for ledger in self.ledgers if ledger.name == name), None)

    @property
    def faults(self) -> int:
        """How many organisations may lie. The crash-only engine allows none."""
        return 0 if self.engine.kind == "sabr" else (len(self.members) - 1) // 3

    @property
    def one_honest(self) -> int:
        """How many must vouch for an outcome."""
        return self.most if self.engine.kind == "sabr" else self.faults + 1

    @property
    def most(self) -> int:
        """How many must approve an amendment."""
        return len(self.members) // 2 + 1 if self.engine.kind == "sabr" else len(self.members) - self.faults


@dataclass(frozen=True)
class AddOrg:
    name: str
    address: str
    key: Key
    admin_key: Key
    issuer_key: Key


@dataclass(frozen=True)
class RemoveOrg:
    name: str


@dataclass(frozen=True)
class UpdateOrg:
    name: str
    address: str | None
    key: Key | None
    admin_key: Key | None
    issuer_key: Key | None


@dataclass(frozen=True)
class Restore:
    name: str


@dataclass(frozen=True)
class SetPolicy:
    ledger: str
    quorum: U16
    allow_weak_quorum: bool


@dataclass(frozen=True)
class CreateLedger:
    name: str
    quorum: U16
    allow_weak_quorum: bool
    contract: ContractSource
    owner: str


@dataclass(frozen=True)
class Upgrade:
    ledger: str
    contract: ContractSource


@dataclass(frozen=True)
class UpgradeFormat:
    format: U8


@dataclass(frozen=True)
class RetireEpochs:
    through: U32


@dataclass(frozen=True)
class SetOwner:
    ledger: str
    owner: str


@dataclass(frozen=True)
class Pause:
    ledger: str


@dataclass(frozen=True)
class Resume:
    ledger: str


CHANGES = {
    "add-org": AddOrg,
    "remove-org": RemoveOrg,
    "update-org": UpdateOrg,
    "restore": Restore,
    "set-policy": SetPolicy,
    "create-ledger": CreateLedger,
    "upgrade": Upgrade,
    "upgrade-format": UpgradeFormat,
    "retire-epochs": RetireEpochs,
    "set-access": Access,
    "set-owner": SetOwner,
    "pause": Pause,
    "resume": Resume,
}
Change = Annotated[Variant, OneOf(CHANGES)]


@dataclass(frozen=True)
class Approval:
    org: U16
    signature: Signature


@dataclass(frozen=True)
class Amendment:
    epoch: U32
    amends: Hash
    change: Change
    approvals: tuple[Approval, ...]

    def id(self, network: bytes) -> bytes:
        """The hash of all but the approvals."""
        signed = encode((self.epoch, self.amends, self.change), tuple[U32, Hash, Change])
        return tagged(Purpose.AMENDMENT, network, signed)
