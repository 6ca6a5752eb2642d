"""Why a request failed, or a file proves nothing."""


class OrderlessError(Exception):
    """The base of this package's errors."""


class GatewayError(OrderlessError):
    """A request was refused, or got no answer in time."""

    def __init__(self, code: str, detail: str, status: int | None = None, tx: str | None = None) -> None:
        super().__init__(code, detail, status, tx)
        self.code = code
        """A stable name for programs: the gateway's, or the contract's own."""
        self.detail = detail
        """The cause, for people."""
        self.status = status
        """The HTTP status, if there was an answer."""
        self.tx = tx
        """The call's id, if the gateway named it."""

    def __str__(self) -> str:
        return f"{self.code}: {self.detail}"


class OutcomeUnknownError(OrderlessError):
    """A call may have counted. Make it again with the same `key`, or settle that key.

    It is no `GatewayError`, so that code which handles refusals does not take it for one.
    """

    def __init__(self, key: str, cause: str, tx: str | None = None) -> None:
        super().__init__(key, cause, tx)
        self.key = key
        """The call's idempotency key."""
        self.cause = cause
        """Why the last attempt failed."""
        self.tx = tx
        """The call's id, if the gateway named it."""

    def __str__(self) -> str:
        return (
            f"the call may have counted ({self.cause}); repeat it with key={self.key!r}, or settle that key"
        )


class NetworkError(OrderlessError):
    """A network file or an amendment cannot be used."""


class ProofError(OrderlessError):
    """A file proves nothing. The message says why, for people."""
