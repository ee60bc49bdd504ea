"""Certificates from JSON. The dataclasses' annotations are the schema.

Reading is strict: a field that we do not know could be a claim that nobody checks. A certificate
that was built in Python goes through the same code, since a numpy integer can overflow and a float
can be NaN.
"""

import re
import types
from array import array
from fractions import Fraction
from functools import cache
from itertools import chain
from typing import Any, cast, get_args, get_type_hints

from planarmodel.certificate.evidence import Branch, Leaf, Row
from planarmodel.errors import InputError, brief, listing
from planarmodel.limits import MAX_CERTIFICATE_DIGITS

KINDS: dict[type, str] = {kind: kind.__name__.lower() for kind in (*get_args(Row), Branch, Leaf)}
_DIGITS = f"[0-9]{{1,{MAX_CERTIFICATE_DIGITS}}}"
_TOO_LONG, _SHORT_ENOUGH = 10**MAX_CERTIFICATE_DIGITS, f"at most {MAX_CERTIFICATE_DIGITS} digits"
_NUMBER = re.compile(f"(-?{_DIGITS})(?:/({_DIGITS}))?")


@cache
def fields_of(shape: type) -> dict[str, Any]:
    return {name: hint for name, hint in get_type_hints(shape).items() if name[0] != "_"}


def decode(value: Any, shape: Any, where: str, native: bool) -> Any:
    """`native` values are dataclasses and fractions, where JSON has objects and strings."""
    if shape is str:
        if type(value) is not str:
            raise _expected("a string", value, where)
        return value
    if shape is int:
        if not _are_whole([value]):
            raise _expected(f"a whole number of {_SHORT_ENOUGH}", value, where)
        return value
    if shape is Fraction:
        return _native_fraction(value, where) if native else _written_fraction(value, where)
    if isinstance(shape, types.GenericAlias):
        return _decode_list(value, get_args(shape)[0], where, native)
    if isinstance(shape, types.UnionType):
        return _decode_choice(value, get_args(shape), where, native)
    return _decode_record(value, shape, where, native)


def _are_whole(values: list[Any]) -> bool:
    return set(map(type, values)) <= {int} and max(map(abs, values), default=0) < _TOO_LONG


def _native_fraction(value: Any, where: str) -> Fraction:
    # A Fraction keeps a numpy integer as its numerator.
    if type(value) not in (int, Fraction) or not _are_whole([value.numerator, value.denominator]):
        raise _expected(f"a Fraction with {_SHORT_ENOUGH} a side", value, where)
    return value if type(value) is Fraction else Fraction(value)


def _written_fraction(value: Any, where: str) -> Fraction:
    match = _NUMBER.fullmatch(value) if isinstance(value, str) else None
    if not match or int(match[2] or 1) == 0:
        raise _expected(f'a string like "12/5" with {_SHORT_ENOUGH} a side', value, where)
    return Fraction(int(match[1]), int(match[2] or 1))


def _decode_list(value: Any, item: Any, where: str, native: bool) -> list[Any]:
    if not isinstance(value, (list, tuple, range, array) if native else list):
        raise _expected("a list", value, where)
    entries: list[Any] = list(value)
    if item is int and _are_whole(entries):
        return entries
    is_table = item == list[int] and set(map(type, entries)) <= {list}
    if is_table and _are_whole(list(chain.from_iterable(entries))):
        return list(map(list, entries))
    return [decode(entry, item, f"{where}[{at}]", native) for at, entry in enumerate(entries)]


def _decode_choice(value: Any, choices: tuple[Any, ...], where: str, native: bool) -> Any:
    if value is None and types.NoneType in choices:
        return None
    if choices[0] not in KINDS:
        return decode(value, choices[0], where, native)
    kinds = {KINDS[choice]: choice for choice in choices if choice in KINDS}
    if native:
        kind, fields = KINDS.get(type(value)), value
    else:
        fields = dict(value) if isinstance(value, dict) else {}
        kind = fields.pop("kind", None)
    if not isinstance(kind, str) or kind not in kinds:
        raise _expected(f"an object whose kind is one of {listing(list(kinds))}", value, where)
    return _decode_record(fields, kinds[kind], where, native)


def _decode_record(value: Any, shape: type, where: str, native: bool) -> Any:
    if not isinstance(value, shape if native else dict):
        raise _expected(f"a {shape.__name__}" if native else "an object", value, where)
    schema = fields_of(shape)
    fields = {key: getattr(value, key) for key in schema} if native else cast(dict[str, Any], value)
    if unknown := [key for key in fields if key not in schema]:
        raise InputError(f"{where} has the unknown field {brief(unknown[0])}")
    if missing := [key for key in schema if key not in fields]:
        raise InputError(f"{where} lacks the field {missing[0]!r}")
    return shape(**{k: decode(fields[k], schema[k], f"{where}.{k}", native) for k in schema})


def _expected(what: str, value: object, where: str) -> InputError:
    return InputError(f"{where} should be {what}, not {brief(value)}")
