"""Certificates to and from JSON. The dataclasses' annotations are the schema.

Reading is strict: a field that we do not know could be a claim that nobody checks.
"""

import dataclasses
import re
import types
from fractions import Fraction
from functools import cache
from typing import Any, get_args, get_origin, get_type_hints

from planarmodel.certificate import (
    Branch,
    Certificate,
    Cut,
    Cycle,
    Dense,
    Leaf,
    Moat,
    Rounded,
    Spread,
)
from planarmodel.errors import InputError, brief, listing
from planarmodel.limits import MAX_CERTIFICATE_DIGITS

FORMAT = "planarcert-certificate"
VERSION = 1

_KINDS: dict[type, str] = {
    kind: kind.__name__.lower() for kind in (Cycle, Cut, Dense, Rounded, Moat, Spread, Branch, Leaf)
}
_DIGITS = f"[0-9]{{1,{MAX_CERTIFICATE_DIGITS}}}"
_NUMBER = re.compile(f"(-?{_DIGITS})(?:/({_DIGITS}))?")


def encode(certificate: Certificate) -> dict[str, Any]:
    return {"format": FORMAT, "version": VERSION, **_encode(certificate)}


def decode(data: object) -> Certificate:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f'not a certificate: it lacks "format": "{FORMAT}"')
    fields = {key: value for key, value in data.items() if key not in ("format", "version")}
    version = data.get("version")
    if type(version) is not int or version != VERSION:
        raise InputError(
            f"certificate version {brief(version)} is not known: this planarcert reads version "
            f"{VERSION}; upgrade it"
        )
    certificate: Certificate = _decode(fields, Certificate, "certificate")
    return certificate


def _encode(value: Any) -> Any:
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, list):
        return list(value) if set(map(type, value)) <= {int} else [_encode(v) for v in value]
    if dataclasses.is_dataclass(value):
        kind = {"kind": _KINDS[type(value)]} if type(value) in _KINDS else {}
        return kind | {f.name: _encode(getattr(value, f.name)) for f in dataclasses.fields(value)}
    return value


@cache
def _schema(shape: type) -> dict[str, Any]:
    return get_type_hints(shape)


def _decode(value: Any, shape: Any, where: str) -> Any:
    if shape in (int, str):
        if type(value) is not shape:
            raise _expected("a whole number" if shape is int else "a string", value, where)
        return value
    if shape is Fraction:
        match = _NUMBER.fullmatch(value) if isinstance(value, str) else None
        if not match or int(match[2] or 1) == 0:
            wanted = f'a string like "12/5" with at most {MAX_CERTIFICATE_DIGITS} digits a side'
            raise _expected(wanted, value, where)
        return Fraction(int(match[1]), int(match[2] or 1))
    if get_origin(shape) is list:
        if not isinstance(value, list):
            raise _expected("a list", value, where)
        (item,) = get_args(shape)
        if item is int and set(map(type, value)) <= {int}:
            return list(value)
        return [_decode(entry, item, f"{where}[{at}]") for at, entry in enumerate(value)]
    if isinstance(shape, types.UnionType):
        return _decode_choice(value, get_args(shape), where)
    return _decode_record(value, shape, where)


def _decode_choice(value: Any, choices: tuple[Any, ...], where: str) -> Any:
    if value is None and types.NoneType in choices:
        return None
    if choices[0] not in _KINDS:
        return _decode(value, choices[0], where)
    kinds = {_KINDS[choice]: choice for choice in choices if choice in _KINDS}
    kind = value.get("kind") if isinstance(value, dict) else None
    if not isinstance(kind, str) or kind not in kinds:
        raise _expected(f"an object whose kind is one of {listing(list(kinds))}", value, where)
    return _decode_record({k: v for k, v in value.items() if k != "kind"}, kinds[kind], where)


def _decode_record(value: Any, shape: type, where: str) -> Any:
    if not isinstance(value, dict):
        raise _expected("an object", value, where)
    schema = _schema(shape)
    if unknown := [key for key in value if key not in schema]:
        raise InputError(f"{where} has the unknown field {brief(unknown[0])}")
    if missing := [key for key in schema if key not in value]:
        raise InputError(f"{where} lacks the field {missing[0]!r}")
    return shape(**{key: _decode(value[key], schema[key], f"{where}.{key}") for key in schema})


def _expected(what: str, value: object, where: str) -> InputError:
    return InputError(f"{where} should be {what}, not {brief(value)}")
