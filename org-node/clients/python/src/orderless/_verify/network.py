"""A network as its file describes it: the first configuration, and each amendment checked against the one before."""

import os
from dataclasses import dataclass
from pathlib import Path

from .._errors import NetworkError
from .amendments import apply, check, check_new_member
from .codec import U8, MalformedError, parse
from .config import Amendment, Config, Member
from .hashes import ZERO_HASH
from .texts import parse_file


@dataclass(frozen=True)
class _File:
    format: U8
    genesis: Config
    amendments: tuple[Amendment, ...]


@dataclass(frozen=True)
class History:
    """Every configuration so far. The amendment at index e amends epoch e."""

    id: bytes
    configs: tuple[Config, ...]
    amendments: tuple[Amendment, ...]

    @property
    def current(self) -> Config:
        return self.configs[-1]

    def config(self, epoch: int) -> Config | None:
        return self.configs[epoch] if epoch < len(self.configs) else None

    def member(self, org: int, epoch: int) -> Member | None:
        config = self.config(epoch)
        return config.member(org) if config else None

    def amended(self, amendment: Amendment) -> "History":
        following = apply(self.id, self.current, amendment)
        return History(self.id, (*self.configs, following), (*self.amendments, amendment))


class Network:
    """A network file, which is the root of trust. Get it from someone you trust, or compare its `id`."""

    def __init__(self, text: str | bytes) -> None:
        """Checks the text of a network file, and raises `NetworkError` unless it can be used."""
        try:
            self._history = _history_of(parse(_File, parse_file(text)))
        except (MalformedError, NetworkError) as error:
            raise NetworkError(f"it is not a usable network file: {error}") from None

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Network":
        """Reads a network file."""
        return cls(Path(path).read_bytes())

    @property
    def id(self) -> str:
        """The hash of the first configuration, which is also the fingerprint that its founders compare."""
        return self._history.id.hex()

    @property
    def epoch(self) -> int:
        """The last epoch that the file has."""
        return self._history.current.epoch

    @property
    def members(self) -> list[str]:
        """The names of that epoch's organisations."""
        return [member.name for member in self._history.current.members]

    def __repr__(self) -> str:
        return f"<Network {self.id} at epoch {self.epoch}>"


def _history_of(file: _File) -> History:
    genesis = file.genesis
    if genesis.epoch != 0 or genesis.era != 0 or genesis.retired_epochs != 0:
        raise NetworkError("it does not start at epoch 0")
    check(genesis)
    for member in genesis.members:
        check_new_member(genesis, member.name)
    history = History(genesis.hash(ZERO_HASH), (genesis,), ())
    for amendment in file.amendments:
        history = history.amended(amendment)
    return history
