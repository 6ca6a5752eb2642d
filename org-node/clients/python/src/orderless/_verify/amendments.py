"""How an amendment leads from one configuration to the next, and what every configuration must keep."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from .._errors import NetworkError
from . import config as changes
from .config import Amendment, Config, Ledger, Member
from .ed25519 import is_sound, verifies
from .texts import FIRST_FORMAT, unreadable

# What follows the `@` when a ledger is the caller.
LEDGERS_ORG = "ledger"

Named = TypeVar("Named", Member, Ledger)


def apply(network: bytes, config: Config, amendment: Amendment) -> Config:
    """The next configuration, if the approvals suffice."""
    if cause := _find_fault(network, config, amendment):
        raise NetworkError(f"the amendment of epoch {config.epoch} does not apply: {cause}")
    changed = _make(amendment.change.value, config)
    era = config.era if _era_of(changed) == _era_of(config) else config.era + 1
    following = replace(changed, epoch=config.epoch + 1, era=era)
    check(following)
    return following


def _find_fault(network: bytes, config: Config, amendment: Amendment) -> str | None:
    if amendment.epoch != config.epoch or amendment.amends != config.hash(network):
        return "it amends another configuration"
    signed = amendment.id(network)
    approvers = set()
    for approval in amendment.approvals:
        member = config.member(approval.org)
        if (
            not member
            or member.name in approvers
            or not verifies(member.admin_key, signed, approval.signature)
        ):
            return (
                f"the approval of organisation {approval.org} is repeated or not signed by its administrator"
            )
        approvers.add(member.name)
    change = amendment.change.value
    suffice = (
        change.name in approvers if isinstance(change, changes.Restore) else len(approvers) >= config.most
    )
    return None if suffice else "it lacks approvals"


def _era_of(config: Config) -> object:
    """What stays the same within an era."""
    committee = [(member.id, member.key, member.incarnation) for member in config.members]
    return committee, config.format, config.retired_epochs


def _named(items: tuple[Named, ...], name: str) -> Named:
    for item in items:
        if item.name == name:
            return item
    raise NetworkError(f"an amendment names {name!r}, which does not exist")


def _with_member(config: Config, name: str, **fields: Any) -> Config:
    found = _named(config.members, name)
    return replace(
        config, members=tuple(replace(it, **fields) if it is found else it for it in config.members)
    )


def _with_ledger(config: Config, name: str, **fields: Any) -> Config:
    found = _named(config.ledgers, name)
    return replace(
        config, ledgers=tuple(replace(it, **fields) if it is found else it for it in config.ledgers)
    )


def _make(change: object, config: Config) -> Config:
    match change:
        case changes.AddOrg():
            check_new_member(config, change.name)
            member = Member(id=len(config.members) + len(config.retired) + 1, incarnation=0, **vars(change))
            return replace(config, members=(*config.members, member))
        case changes.RemoveOrg(name):
            removed = _named(config.members, name)
            members = tuple(member for member in config.members if member is not removed)
            return replace(config, members=members, retired=(*config.retired, name))
        case changes.UpdateOrg():
            return _with_member(config, **{name: it for name, it in vars(change).items() if it is not None})
        case changes.Restore(name):
            return _with_member(config, name, incarnation=_named(config.members, name).incarnation + 1)
        case changes.SetPolicy(ledger, quorum, allow_weak_quorum):
            return _with_ledger(config, ledger, quorum=quorum, allow_weak_quorum=allow_weak_quorum)
        case changes.CreateLedger():
            return replace(config, ledgers=(*config.ledgers, Ledger(contract_version=1, **vars(change))))
        case changes.Upgrade(ledger, contract):
            version = _named(config.ledgers, ledger).contract_version + 1
            return _with_ledger(config, ledger, contract=contract, contract_version=version)
        case changes.UpgradeFormat(format):
            return _upgrade_format(config, format)
        case _ if config.format == FIRST_FORMAT:
            raise NetworkError("a network of format 1 cannot make that change")
        case changes.RetireEpochs(through):
            if not config.retired_epochs <= through < config.epoch:
                raise NetworkError(f"epoch {through} cannot be retired in epoch {config.epoch}")
            return replace(config, retired_epochs=through + 1)
        case changes.Access(ledger):
            _named(config.ledgers, ledger)
            others = [access for access in config.access if access.ledger != ledger]
            return replace(config, access=(*others, change))
        case changes.SetOwner(ledger, owner):
            return _with_ledger(config, ledger, owner=owner)
        case changes.Pause(ledger):
            return replace(config, paused=(*config.paused, ledger))
        case changes.Resume(ledger):
            if ledger not in config.paused:
                raise NetworkError(f"ledger {ledger!r} is not paused")
            return replace(config, paused=tuple(paused for paused in config.paused if paused != ledger))
    raise AssertionError(f"no rule makes {change}")


def _upgrade_format(config: Config, format: int) -> Config:
    if format != config.format + 1:
        raise NetworkError(f"a network of format {config.format} cannot move to format {format}")
    upgraded = replace(config, format=format)
    for ledger in config.ledgers:
        if ledger.contract.kind == "builtin":
            upgraded = _with_ledger(upgraded, ledger.name, contract_version=ledger.contract_version + 1)
    return upgraded


def check_new_member(config: Config, name: str) -> None:
    """A member that took the reserved name in format 1 keeps it."""
    if config.format != FIRST_FORMAT and name == LEDGERS_ORG:
        raise NetworkError(f'no organisation can be named "{LEDGERS_ORG}"')


def _are_distinct(values: Sequence[Hashable]) -> bool:
    return len(set(values)) == len(values)


def check(config: Config) -> None:
    """Checks what counting signers relies on, and that an address can only be a host and a port."""
    if cause := unreadable(config.format):
        raise NetworkError(cause)
    members = config.members
    names = [*config.retired, *(member.name for member in members)]
    if not members or not _are_distinct([member.id for member in members]) or not _are_distinct(names):
        raise NetworkError("its organisations are missing or repeated")
    keys = [key for member in members for key in {member.key, member.admin_key, member.issuer_key}]
    if not _are_distinct(keys) or not all(map(is_sound, keys)):
        raise NetworkError("a key is not sound, or is shared")
    if not all(re.fullmatch(r"[\w.:\[\]-]+:\d+", member.address, re.ASCII) for member in members):
        raise NetworkError("an address is not host:port")
    if not _are_distinct([ledger.name for ledger in config.ledgers]):
        raise NetworkError("a ledger is repeated")
    if config.format == FIRST_FORMAT and (config.paused or config.access):
        raise NetworkError("a network of format 1 cannot pause a ledger or set its access")
    if not _are_distinct(config.paused):
        raise NetworkError("a ledger is paused twice")
    for name in config.paused:
        _named(config.ledgers, name)
    for ledger in config.ledgers:
        least = 1 if ledger.allow_weak_quorum else config.faults + 1
        if not least <= ledger.quorum <= len(members):
            raise NetworkError(f"the quorum of {ledger.name!r} is not from {least} to {len(members)}")
