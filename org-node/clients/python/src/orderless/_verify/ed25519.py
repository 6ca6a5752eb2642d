"""Ed25519 signatures under the network's one rule, ZIP 215, from libsodium's operations on points.

libsodium's own `crypto_sign_verify` refuses some signatures that the ledger accepts: it does not multiply by the
cofactor, and takes no point of small order or in a second spelling. One member could then sign an amendment so that
the nodes apply it and this package refuses the network file. ZIP 215 asks only that the key A and the signature's R
are points, that its S is below the group's order, and that [8][S]B = [8]R + [8][k]A.
"""

import hashlib

from nacl import bindings
from nacl.exceptions import CryptoError

ORDER = 2**252 + 27742317777372353535851937790883648493
NEUTRAL = (1).to_bytes(32, "little")


def verifies(key: bytes, message: bytes, signature: bytes) -> bool:
    commitment = signature[:32]
    response = int.from_bytes(signature[32:], "little")
    key_8 = _times_8(key)
    commitment_8 = _times_8(commitment)
    if key_8 is None or commitment_8 is None or response >= ORDER:
        return False
    challenge = int.from_bytes(hashlib.sha512(commitment + key + message).digest(), "little")
    right = bindings.crypto_core_ed25519_add(commitment_8, _times(challenge, key_8))
    return _times_base(8 * response) == right


def is_sound(key: bytes) -> bool:
    """Whether this is a point that is not of small order. Anyone can sign for a key that is."""
    return _times_8(key) not in (None, NEUTRAL)


def _times_8(point: bytes) -> bytes | None:
    """`None` unless it is a point. libsodium adds any points, but multiplies only those of prime order."""
    try:
        for _ in range(3):
            point = bindings.crypto_core_ed25519_add(point, point)
    except CryptoError:
        return None
    return point


# libsodium refuses to multiply where the product is the neutral point.
def _times(scalar: int, point: bytes) -> bytes:
    if scalar % ORDER == 0 or point == NEUTRAL:
        return NEUTRAL
    return bindings.crypto_scalarmult_ed25519_noclamp((scalar % ORDER).to_bytes(32, "little"), point)


def _times_base(scalar: int) -> bytes:
    if scalar % ORDER == 0:
        return NEUTRAL
    return bindings.crypto_scalarmult_ed25519_base_noclamp((scalar % ORDER).to_bytes(32, "little"))
