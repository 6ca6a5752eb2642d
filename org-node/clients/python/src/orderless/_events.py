"""A ledger's server-sent events, resumed after every break."""

import json
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self

import httpx

from ._attempts import FIRST_PAUSE_SECONDS, Attempts
from ._errors import GatewayError


@dataclass(frozen=True)
class Event:
    """What a contract has announced. It is provisional until its scope is closed."""

    id: int
    """Pass it as `after` to go on from here."""
    name: str
    data: Any
    tx: str
    """The transaction, ordered call or seal that emitted it."""
    client: str | None
    """Who called. A private ledger may leave this out, and `function` with it."""
    function: str | None
    to: str | None
    """The client that it is addressed to, unless it is for all."""
    time: datetime | None


class Events:
    """An endless iterator of events, with no gap or repeat. Close it, or use it in a `with`."""

    _response: httpx.Response
    _frames: Iterator[dict[bytes, bytes]]
    _last_id: int

    def __init__(self, request: httpx.Request, attempts: Callable[[], Attempts], after: int | None) -> None:
        self._request = request
        self._attempts = attempts
        self._is_closed = False
        self._resume(after)

    @property
    def last_id(self) -> int:
        """The id of the last event that was returned, or else the one that the stream started after."""
        return self._last_id

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Event:
        while not self._is_closed:
            try:
                fields = next(self._frames)
            except (StopIteration, httpx.RequestError):
                self._response.close()
                time.sleep(FIRST_PAUSE_SECONDS)
                self._resume(self._last_id)
                continue
            try:
                event = _event(fields) if b"data" in fields else None
                self._last_id = int(fields.get(b"id", self._last_id))
            except (ValueError, KeyError, TypeError) as cause:
                raise GatewayError("bad_answer", f"an event is not a gateway's: {cause!r}") from cause
            if event is not None:
                return event
        raise StopIteration

    def close(self) -> None:
        """Ends the stream."""
        self._is_closed = True
        self._response.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _resume(self, after: int | None) -> None:
        if after is not None:
            self._request.headers["Last-Event-ID"] = str(after)
        self._attempts().send(self._request, self._start)

    def _start(self, response: httpx.Response) -> None:
        """A stream starts with the id that it goes on from, so it can be resumed before its first event."""
        if not response.headers.get("Content-Type", "").startswith("text/event-stream"):
            raise ValueError("it is not a stream of events")
        frames = _frames(response.iter_bytes())
        greeting = next((fields for fields in frames if b"id" in fields), None)
        if greeting is None:
            raise httpx.ReadError("the stream ended at once")
        self._last_id = int(greeting[b"id"])
        self._response = response
        self._frames = frames


def _frames(chunks: Iterator[bytes]) -> Iterator[dict[bytes, bytes]]:
    """The fields of each whole frame. Lines are split as bytes: text has more line ends, such as U+2028."""
    fields: dict[bytes, bytes] = {}
    unfinished = b""
    for chunk in chunks:
        *lines, unfinished = (unfinished + chunk).split(b"\n")
        for line in lines:
            name, _, value = line.partition(b":")
            if line:
                fields[name] = value.removeprefix(b" ")
            else:
                yield fields
                fields = {}


def _event(fields: dict[bytes, bytes]) -> Event:
    notice = json.loads(fields[b"data"])
    return Event(
        id=int(fields[b"id"]),
        name=notice["name"],
        data=notice["data"],
        tx=notice["tx"],
        client=notice.get("client"),
        function=notice.get("function"),
        to=notice.get("to"),
        time=datetime.fromisoformat(notice["time"]) if "time" in notice else None,
    )
