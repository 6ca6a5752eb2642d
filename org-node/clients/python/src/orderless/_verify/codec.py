"""A dataclass's annotations give both of its forms: the JSON of files, and the canonical bytes (BCS).

Reading is strict, since one value must have one encoding and so one hash. Unknown fields are refused.
"""

import dataclasses
import re
import typing
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO
from typing import Annotated, Any, NoReturn, TypeVar

T = TypeVar("T")


class MalformedError(Exception):
    """Bytes or JSON that are not what was expected."""


def expected(what: str) -> NoReturn:
    raise MalformedError(f"expected {what}")


@contextmanager
def _within(place: object) -> Iterator[None]:
    """Says where in a file an error lies."""
    try:
        yield
    except MalformedError as error:
        raise MalformedError(f"{place}: {error}") from None


def _take(source: BytesIO, size: int) -> bytes:
    taken = source.read(size)
    if len(taken) < size:
        raise MalformedError("it ends too soon")
    return taken


def _write_count(count: int) -> bytes:
    """A length or a variant's index, as ULEB128."""
    return bytes([count]) if count < 0x80 else bytes([count & 0x7F | 0x80]) + _write_count(count >> 7)


def _read_count(source: BytesIO) -> int:
    count = 0
    for shift in range(0, 32, 7):
        byte = _take(source, 1)[0]
        count |= (byte & 0x7F) << shift
        if byte == 0 and shift > 0:
            break
        if byte < 0x80 and count < 2**31:
            return count
    raise MalformedError("a length is too large, or not in its shortest form")


class Codec(ABC):
    @abstractmethod
    def parse(self, json: object) -> Any: ...

    @abstractmethod
    def write(self, value: Any) -> bytes: ...

    @abstractmethod
    def read(self, source: BytesIO) -> Any: ...


class Integer(Codec):
    def __init__(self, size: int) -> None:
        self.size = size

    def parse(self, json: object) -> int:
        if type(json) is not int or not 0 <= json < 256**self.size:
            expected(f"a whole number of {8 * self.size} bits")
        return json

    def write(self, value: int) -> bytes:
        return self.parse(value).to_bytes(self.size, "little")

    def read(self, source: BytesIO) -> int:
        return int.from_bytes(_take(source, self.size), "little")


class Flag(Codec):
    def parse(self, json: object) -> bool:
        return json if isinstance(json, bool) else expected("true or false")

    def write(self, value: bool) -> bytes:
        return bytes([value])

    def read(self, source: BytesIO) -> bool:
        byte = _take(source, 1)[0]
        return byte == 1 if byte < 2 else expected("0 or 1")


class Bytes(Codec):
    """Hexadecimal in JSON. Without a fixed size, the bytes follow their length."""

    def __init__(self, size: int | None = None) -> None:
        self.size = size

    def parse(self, json: object) -> bytes:
        if not isinstance(json, str) or len(json) % 2 or re.search("[^0-9a-fA-F]", json):
            expected("hexadecimal bytes")
        if self.size is not None and len(json) != 2 * self.size:
            expected(f"{2 * self.size} hexadecimal digits")
        return bytes.fromhex(json)

    def write(self, value: bytes) -> bytes:
        return _write_count(len(value)) + value if self.size is None else value

    def read(self, source: BytesIO) -> bytes:
        return _take(source, _read_count(source) if self.size is None else self.size)


class Text(Codec):
    def parse(self, json: object) -> str:
        # JSON can spell half of a surrogate pair, which is no character.
        if not isinstance(json, str) or re.search(r"[\ud800-\udfff]", json):
            expected("text")
        return json

    def write(self, value: str) -> bytes:
        return Bytes().write(value.encode())

    def read(self, source: BytesIO) -> str:
        try:
            return Bytes().read(source).decode()
        except UnicodeDecodeError:
            expected("UTF-8")


class Many(Codec):
    def __init__(self, item: Codec) -> None:
        self.item = item

    def parse(self, json: object) -> tuple[Any, ...]:
        if not isinstance(json, list):
            expected("a list")
        return Parts([self.item] * len(json)).parse(json)

    def write(self, value: tuple[Any, ...]) -> bytes:
        return _write_count(len(value)) + b"".join(map(self.item.write, value))

    def read(self, source: BytesIO) -> tuple[Any, ...]:
        return tuple(self.item.read(source) for _ in range(_read_count(source)))


class Parts(Codec):
    def __init__(self, parts: list[Codec]) -> None:
        self.parts = parts

    def parse(self, json: object) -> tuple[Any, ...]:
        if not isinstance(json, list) or len(json) != len(self.parts):
            expected(f"a list of {len(self.parts)}")
        values = []
        for index, part in enumerate(self.parts):
            with _within(index):
                values.append(part.parse(json[index]))
        return tuple(values)

    def write(self, value: tuple[Any, ...]) -> bytes:
        return b"".join(part.write(one) for part, one in zip(self.parts, value, strict=True))

    def read(self, source: BytesIO) -> tuple[Any, ...]:
        return tuple(part.read(source) for part in self.parts)


class Option(Codec):
    def __init__(self, some: Codec) -> None:
        self.some = some

    def parse(self, json: object) -> Any:
        return None if json is None else self.some.parse(json)

    def write(self, value: Any) -> bytes:
        return b"\0" if value is None else b"\1" + self.some.write(value)

    def read(self, source: BytesIO) -> Any:
        return self.some.read(source) if Flag().read(source) else None


class Record(Codec):
    """A dataclass. JSON may leave out a field that has a default."""

    def __init__(self, kind: Any) -> None:
        self.kind = kind
        fields = dataclasses.fields(kind)
        self.fields = {field.name: codec_of(field.type) for field in fields}
        self.defaulted = {field.name for field in fields if field.default is not dataclasses.MISSING}

    def parse(self, json: object) -> Any:
        if not isinstance(json, dict):
            expected("an object")
        for name in json:
            if name not in self.fields:
                raise MalformedError(f"unknown field {name[:60]!r}")
        values = {}
        for name, field in self.fields.items():
            if name in json or isinstance(field, Option):
                with _within(name):
                    values[name] = field.parse(json.get(name))
            elif name not in self.defaulted:
                raise MalformedError(f"the field {name!r} is missing")
        return self.kind(**values)

    def write(self, value: Any) -> bytes:
        return b"".join(field.write(getattr(value, name)) for name, field in self.fields.items())

    def read(self, source: BytesIO) -> Any:
        return self.kind(**{name: field.read(source) for name, field in self.fields.items()})


@dataclass(frozen=True)
class Variant:
    """One of several cases, with its contents if it has any."""

    kind: str
    value: Any = None


class OneOf(Codec):
    """Variants, numbered in this order, with the types of their contents. `None` stands for no contents."""

    def __init__(self, variants: dict[str, Any]) -> None:
        self.kinds = list(variants)
        self.contents = {kind: codec_of(inner) for kind, inner in variants.items() if inner is not None}

    def parse(self, json: object) -> Variant:
        if isinstance(json, str) and json in self.kinds and json not in self.contents:
            return Variant(json)
        if not isinstance(json, dict) or len(json) != 1 or not json.keys() <= self.contents.keys():
            expected(f"one of {', '.join(self.kinds)}")
        [(kind, inner)] = json.items()
        with _within(kind):
            return Variant(kind, self.contents[kind].parse(inner))

    def write(self, value: Variant) -> bytes:
        index = _write_count(self.kinds.index(value.kind))
        return index + self.contents[value.kind].write(value.value) if value.kind in self.contents else index

    def read(self, source: BytesIO) -> Variant:
        index = _read_count(source)
        if index >= len(self.kinds):
            expected(f"one of {', '.join(self.kinds)}")
        kind = self.kinds[index]
        return Variant(kind, self.contents[kind].read(source) if kind in self.contents else None)


U8 = Annotated[int, Integer(1)]
U16 = Annotated[int, Integer(2)]
U32 = Annotated[int, Integer(4)]
U64 = Annotated[int, Integer(8)]
Hash = Annotated[bytes, Bytes(32)]
Key = Annotated[bytes, Bytes(32)]
Signature = Annotated[bytes, Bytes(64)]

_CODECS: dict[Any, Codec] = {bool: Flag(), bytes: Bytes(), str: Text()}


def codec_of(kind: Any) -> Codec:
    """The codec of an annotation."""
    if kind not in _CODECS:
        _CODECS[kind] = _make_codec(kind)
    return _CODECS[kind]


def _make_codec(kind: Any) -> Codec:
    origin = typing.get_origin(kind)
    inner = typing.get_args(kind)
    if origin is Annotated:
        return typing.cast(Codec, inner[1])
    if origin is tuple and inner[-1] is ...:
        return Many(codec_of(inner[0]))
    if origin is tuple:
        return Parts([codec_of(part) for part in inner])
    if type(None) in inner:
        return Option(codec_of(inner[0]))
    return Record(kind)


def parse(kind: type[T], json: object) -> T:
    """From parsed JSON."""
    return typing.cast(T, codec_of(kind).parse(json))


def encode(value: object, kind: Any = None) -> bytes:
    """The canonical bytes. A dataclass needs no `kind`."""
    return codec_of(kind or type(value)).write(value)


def decode(kind: type[T], data: bytes) -> T:
    """From canonical bytes."""
    source = BytesIO(data)
    value = codec_of(kind).read(source)
    if source.read(1):
        raise MalformedError("bytes follow its end")
    return typing.cast(T, value)
