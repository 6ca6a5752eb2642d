"""Sends one request until it gets an answer that a repeat would not change."""

import random
import ssl
import time
from collections.abc import Callable
from typing import TypeVar

import httpx

from ._errors import GatewayError

T = TypeVar("T")

FIRST_PAUSE_SECONDS = 0.05
LONGEST_PAUSE_SECONDS = 2.0

# After these, no byte of the request has left this machine.
NOT_SENT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout)


class _PassingError(Exception):
    """A failure that the next attempt may not meet."""

    def __init__(self, error: GatewayError, retry_after: float = 0) -> None:
        self.error = error
        self.retry_after = retry_after


class Attempts:
    """The attempts at one request, and what they leave open."""

    def __init__(self, http: httpx.Client, retry_seconds: float) -> None:
        self._http = http
        self._deadline = time.monotonic() + retry_seconds
        self.is_in_doubt = False
        """Whether an attempt that failed may have taken effect."""
        self.tx: str | None = None
        """The call's id, if any answer has named it."""

    def send(self, request: httpx.Request, read: Callable[[httpx.Response], T]) -> T:
        """What `read` makes of the first good answer. It raises `ValueError` for one that is no gateway's."""
        pause = FIRST_PAUSE_SECONDS
        while True:
            try:
                return self._try(request, read)
            except _PassingError as passing:
                # At random, so that clients which failed together do not come back together.
                wait = passing.retry_after + random.uniform(pause / 2, pause)
                if time.monotonic() + wait > self._deadline:
                    raise passing.error from passing.__cause__
            time.sleep(wait)
            pause = min(2 * pause, LONGEST_PAUSE_SECONDS)

    def _try(self, request: httpx.Request, read: Callable[[httpx.Response], T]) -> T:
        origin = f"{request.url.scheme}://{request.url.netloc.decode()}"
        try:
            response = self._http.send(request, stream=True)
            try:
                if not response.is_success:
                    raise self._failure(response)
                return read(response)
            except BaseException:
                response.close()
                raise
        except httpx.RequestError as cause:
            if _is_untrusted(cause):
                detail = f"the certificate of {origin} is not trusted ({cause}); name its issuer in ca_file"
                raise GatewayError("untrusted_certificate", detail) from cause
            self.is_in_doubt |= not isinstance(cause, NOT_SENT)
            detail = f"{origin} did not answer: {str(cause) or type(cause).__name__}"
            raise _PassingError(GatewayError("no_answer", detail)) from cause
        except ValueError as cause:
            self.is_in_doubt = True
            raise GatewayError("bad_answer", f"{origin} did not answer as a gateway does: {cause}") from cause

    def _failure(self, response: httpx.Response) -> Exception:
        error = _problem(response)
        self.tx = error.tx or self.tx
        # A proxy gives a 5xx whether or not it has passed the request on.
        self.is_in_doubt |= response.is_server_error
        if not response.is_server_error and response.status_code not in (408, 429):
            return error
        seconds = response.headers.get("Retry-After", "")
        return _PassingError(error, int(seconds) if seconds.isdecimal() else 0)


def _problem(response: httpx.Response) -> GatewayError:
    response.read()
    try:
        problem = response.json()
        return GatewayError(problem["code"], problem["detail"], response.status_code, problem.get("tx"))
    except (ValueError, KeyError, TypeError):
        detail = f"the answer was {response.status_code} {response.reason_phrase}, and not from a gateway"
        return GatewayError("bad_answer", detail, response.status_code)


def _is_untrusted(error: BaseException | None) -> bool:
    while error is not None and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    return error is not None
