"""Tagged hashes, and Merkle paths."""

from enum import IntEnum
from hashlib import sha256

# In every tagged hash, and so in every id. It never changes, whatever the format.
HASH_BYTE = 1
ZERO_HASH = bytes(32)


class Purpose(IntEnum):
    """What a hash is of. The numbers are part of the format."""

    FIRST_FORMAT_CONFIGURATION = 1
    AMENDMENT = 2
    CERTIFICATE = 3
    TRANSACTION = 6
    ENTRY = 9
    HEADER = 10
    CALL = 11
    OUTCOME = 13
    SEAL = 14
    CERTIFICATE_ID = 17
    CONFIGURATION = 18
    ANCHOR = 19
    UNCOUNTED = 20


def tagged(purpose: Purpose, network: bytes, data: bytes) -> bytes:
    return sha256(b"orderless" + bytes([HASH_BYTE, purpose]) + network + data).digest()


def root_from(size: int, index: int, leaf: bytes, path: tuple[bytes, ...]) -> bytes | None:
    """The root that a leaf and its path lead to, if they fit exactly. A node without a sibling moves up."""
    if index >= size:
        return None
    node = leaf
    siblings = iter(path)
    while size > 1:
        if index ^ 1 < size:
            sibling = next(siblings, None)
            if sibling is None:
                return None
            children = node + sibling if index % 2 == 0 else sibling + node
            node = sha256(b"\1" + children).digest()
        index //= 2
        size = (size + 1) // 2
    return node if next(siblings, None) is None else None
