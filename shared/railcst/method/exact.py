"""Exact numbers, and how they are written."""

from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Annotated, Any

_PLACES = 40
_SCALE = 10**_PLACES


def exact_text(value: Fraction | int) -> str:
    """Decimal text where that is exact, else `numerator/denominator`."""
    numerator, denominator = value.numerator, value.denominator
    if denominator == 1:
        return str(numerator)
    if _SCALE % denominator:
        return f"{numerator}/{denominator}"
    digits = str(abs(numerator) * (_SCALE // denominator)).rjust(_PLACES + 1, "0")
    sign = "-" if numerator < 0 else ""
    return f"{sign}{digits[:-_PLACES]}.{digits[-_PLACES:].rstrip('0')}"


def _decimal(value: Fraction, digits: int) -> Decimal:
    context = Context(prec=digits, rounding=ROUND_HALF_EVEN)
    return context.divide(Decimal(value.numerator), Decimal(value.denominator))


def significant(value: Fraction, digits: int = 12) -> Fraction:
    return Fraction(_decimal(value, digits))


def scientific(value: Fraction) -> str:
    """A target value with 12 significant digits, or all of its own where it has more."""
    if not value:
        return "0"
    number = _decimal(value, _PLACES)
    digits = len("".join(map(str, number.as_tuple().digits)).rstrip("0"))
    mantissa, exponent = f"{number:.{max(digits, 12) - 1}e}".split("e")
    return f"{mantissa}e{int(exponent):+03d}"


@lru_cache(maxsize=2**14)
def _from_text(text: str) -> Fraction | None:
    """Cached, since a state's events repeat the same numbers, and making a fraction is slow."""
    numerator, slash, denominator = text.partition("/")
    if "e" in text.lower() or (slash and not int(denominator)):
        return None
    return Fraction(int(numerator), int(denominator)) if slash else Fraction(text)


def _parse(value: object) -> Fraction:
    if isinstance(value, str) and (number := _from_text(value)) is not None:
        return number
    if isinstance(value, Fraction | int):
        return Fraction(value)
    raise ValueError("an exact number is decimal text or numerator/denominator")


class _AsText:
    """Tells pydantic how to carry a fraction, without the method having to import it."""

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        from pydantic_core import core_schema as schema

        text = schema.str_schema()
        return schema.no_info_plain_validator_function(
            _parse,
            json_schema_input_schema=text,
            serialization=schema.plain_serializer_function_ser_schema(
                exact_text, return_schema=text, when_used="json"
            ),
        )


Exact = Annotated[Fraction, _AsText()]
