"""Calls an Orderless network through a gateway, follows its events, and verifies its receipts offline."""

from ._errors import GatewayError, NetworkError, OrderlessError, OutcomeUnknownError, ProofError
from ._events import Event, Events
from ._gateway import Called, Gateway
from ._verify.network import Network
from ._verify.proof import Proven, verify_proof
from ._verify.statement import Terms

__all__ = [
    "Called",
    "Event",
    "Events",
    "Gateway",
    "GatewayError",
    "Network",
    "NetworkError",
    "OrderlessError",
    "OutcomeUnknownError",
    "ProofError",
    "Proven",
    "Terms",
    "verify_proof",
]
