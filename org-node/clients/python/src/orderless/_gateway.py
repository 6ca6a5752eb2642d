"""Calls and queries through a gateway."""

import json
import os
import re
import secrets
import ssl
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any, Self
from urllib.parse import quote

import httpx

from ._attempts import Attempts
from ._errors import GatewayError, OutcomeUnknownError
from ._events import Events

KEY = re.compile(r"[!-~]([ -~]{0,253}[!-~])?")
KEY_WITHDRAWN = "idempotency_key_withdrawn"
CONNECT_SECONDS = 5.0
# A gateway writes to an idle stream every 5 seconds.
STREAM_SILENCE_SECONDS = 15.0


@dataclass(frozen=True)
class Called:
    """A call that has been committed, on the gateway's word."""

    tx: str
    result: Any
    """What the function returned; for a close, the final result."""
    proof: str
    """The text of its receipt file, or for a close of the result certificate. Empty unless it was asked for."""
    warnings: list[str]
    is_replayed: bool
    """Whether an earlier request with this key had made the call."""


class Gateway:
    """A gateway, used as the identity of one token. Threads may share it. Close it, or use it in a `with`."""

    def __init__(
        self,
        url: str,
        token: str,
        *,
        ca_file: str | os.PathLike[str] | None = None,
        timeout_seconds: float = 45,
        retry_seconds: float = 60,
    ) -> None:
        """`timeout_seconds` is for one attempt, and no new one starts after `retry_seconds`."""
        if not re.match(r"https?://[^/]", url):
            raise ValueError(f"write the gateway's address as https://host:port, and not as {url!r}")
        if not re.fullmatch(r"[!-~]+", token.strip()):
            raise ValueError("that is not a token; `orderless identity token NAME` prints one")
        self._retry_seconds = retry_seconds
        self._timeout_seconds = timeout_seconds
        self._http = httpx.Client(
            base_url=url,
            headers={"Authorization": f"Bearer {token.strip()}"},
            timeout=_timeout(timeout_seconds),
            limits=httpx.Limits(max_connections=None),
            verify=True if ca_file is None else ssl.create_default_context(cafile=ca_file),
        )

    def call(
        self,
        ledger: str,
        function: str,
        arguments: Mapping[str, object] | None = None,
        *,
        key: str | None = None,
        proof: bool = False,
        certain: bool = False,
    ) -> Called:
        """Makes a call on either lane. It counts once, however often it has to be sent.

        Calls with one `key` are one call. Without it, each gets a random key. `certain` waits until any close
        is certain to count the call. Raises `GatewayError` if this made no call, and `OutcomeUnknownError`
        if it may have.
        """
        key = secrets.token_hex(16) if key is None else _checked(key)
        request = self._http.build_request(
            "POST",
            _path("ledgers", ledger, "calls", function),
            params={"proof": proof, "certain": certain},
            headers={"Idempotency-Key": key, "Content-Type": "application/json"},
            content=_json(dict(arguments or {})),
        )
        attempts = self._attempts()
        try:
            return attempts.send(request, _called)
        except GatewayError as error:
            # These would have met every attempt alike.
            if not attempts.is_in_doubt or error.status in (400, 413, 422):
                raise
            if error.status != 409:
                raise OutcomeUnknownError(key, str(error), attempts.tx) from error
            # This attempt was refused, but an earlier one may still be on its way, and meet another state.
            settled = self.settle(key, proof=proof, certain=certain)
            if settled is None:
                raise
            return settled

    def settle(self, key: str, *, proof: bool = False, certain: bool = False) -> Called | None:
        """Ends the doubt about a key: returns the call that it has made, or `None` if it never will make one.

        Raises `GatewayError` if its call was refused, and `OutcomeUnknownError` if the doubt remains.
        """
        path = _path("me", "keys", _checked(key), "settle")
        request = self._http.build_request("POST", path, params={"proof": proof, "certain": certain})
        attempts = self._attempts()
        try:
            return attempts.send(request, _called)
        except GatewayError as error:
            if error.code == KEY_WITHDRAWN:
                return None
            if error.status in (400, 409):
                raise
            raise OutcomeUnknownError(key, str(error), attempts.tx) from error

    def query(
        self,
        ledger: str,
        function: str,
        arguments: Mapping[str, object] | None = None,
        *,
        after: Iterable[str] = (),
        org: str | None = None,
    ) -> Any:
        """One organisation's answer. It reflects the transactions in `after`, or comes from `org`."""
        given = {name: _text(value) for name, value in (arguments or {}).items() if value is not None}
        headers = {"Orderless-After": ",".join(_texts(after)), "Orderless-Org": org}
        request = self._http.build_request(
            "GET",
            _path("ledgers", ledger, "queries", function),
            params=given,
            headers={name: value for name, value in headers.items() if value},
        )
        return self._attempts().send(request, lambda response: json.loads(response.read()))

    def events(self, ledger: str, *, after: int | None = None, lots: Iterable[str] = ()) -> Events:
        """Follows a ledger from now, or from `after` an event's id. 0 gives the whole history."""
        request = self._http.build_request(
            "GET",
            _path("ledgers", ledger, "events"),
            params={"lot": _texts(lots)},
            timeout=_timeout(max(self._timeout_seconds, STREAM_SILENCE_SECONDS)),
        )
        return Events(request, self._attempts, after)

    def receipt(self, ledger: str, tx: str) -> str:
        """The text of a call's receipt file."""
        return self._file(_path("ledgers", ledger, "transactions", tx, "receipt"), {})

    def certificate(self, ledger: str, scope: str, *, counted: str | None = None) -> str:
        """The text of a closed scope's result certificate, with the fate of the transaction `counted`."""
        wanted = {"scope": scope} if counted is None else {"scope": scope, "counted": counted}
        return self._file(_path("ledgers", ledger, "certificate"), wanted)

    def close(self) -> None:
        """Closes its connections."""
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _attempts(self) -> Attempts:
        return Attempts(self._http, self._retry_seconds)

    def _file(self, path: str, wanted: dict[str, str]) -> str:
        request = self._http.build_request("GET", path, params=wanted)
        return self._attempts().send(request, lambda response: response.read().decode())


def _timeout(seconds: float) -> httpx.Timeout:
    return httpx.Timeout(seconds, connect=min(seconds, CONNECT_SECONDS))


def _checked(key: str) -> str:
    if not KEY.fullmatch(key):
        raise ValueError(f"a key has 1 to 255 printable ASCII characters and no space at its ends: {key!r}")
    return key


def _path(*parts: str) -> str:
    # A part such as ".." must stay a name.
    return "/v1/" + "/".join(quote(part, safe="").replace(".", "%2E") for part in parts)


def _texts(given: Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def _json(value: object) -> str:
    return json.dumps(value, default=_spell, allow_nan=False, ensure_ascii=False, separators=(",", ":"))


def _text(value: object) -> str:
    """An argument in a query string."""
    if isinstance(value, Decimal | datetime):
        return _spell(value)
    return value if isinstance(value, str) else _json(value)


def _spell(value: object) -> str:
    """Amounts and times travel as text."""
    if isinstance(value, Decimal):
        return format(value, "f")
    if not isinstance(value, datetime):
        raise TypeError(f"an argument of type {type(value).__name__} cannot be written as JSON")
    if value.utcoffset() is None:
        raise ValueError(f"the time {value} has no zone; give it a tzinfo")
    return value.isoformat()


def _called(response: httpx.Response) -> Called:
    answer = json.loads(response.read())
    if not isinstance(answer, dict) or not {"tx", "result"} <= answer.keys():
        raise ValueError("it names no call")
    return Called(
        tx=answer["tx"],
        result=answer["result"],
        proof=json.dumps(answer["proof"], indent=2) + "\n" if "proof" in answer else "",
        warnings=answer.get("warnings", []),
        is_replayed=response.headers.get("Idempotency-Replayed") == "true",
    )
