"""Building blocks of the scenario and plan documents."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

MAX_ID_LENGTH = 100
MAX_NAME_LENGTH = 200
MAX_NOTES_LENGTH = 2000
MAX_MINUTES = 1_000_000

_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f-\x9f]")


class Record(BaseModel):
    """An immutable part of a document, which refuses keys that it does not know."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


def _printable(text: str) -> str:
    if found := _CONTROL_CHARACTER.search(text):
        raise ValueError(f"contains the control character U+{ord(found.group()):04X}; remove it")
    return text


def _printable_lines(text: str) -> str:
    _printable(text.replace("\n", ""))
    return text


def _not_blank(text: str) -> str:
    if not text.strip():
        raise ValueError("is blank; give it some text")
    return text


def _whole_as_int(value: object) -> object:
    # JSON has one number type, and many tools write 4 as 4.0.
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 2**53 else value


def tidy_numbers(value: Any) -> Any:
    """Write whole numbers without a fraction throughout a document, as people type them."""
    if isinstance(value, dict):
        return {key: tidy_numbers(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [tidy_numbers(item) for item in value]
    return _whole_as_int(value)


Number = Annotated[float, Field(strict=True)]
Whole = Annotated[int, Field(strict=True), BeforeValidator(_whole_as_int)]
Flag = Annotated[bool, Field(strict=True)]
Minutes = Annotated[Number, Field(ge=0, le=MAX_MINUTES)]
Name = Annotated[str, Field(strict=True, max_length=MAX_NAME_LENGTH), AfterValidator(_printable)]
Notes = Annotated[str, Field(strict=True, max_length=MAX_NOTES_LENGTH), AfterValidator(_printable_lines)]
Title = Annotated[Name, AfterValidator(_not_blank)]
Identifier = Annotated[
    str, Field(strict=True, max_length=MAX_ID_LENGTH), AfterValidator(_printable), AfterValidator(_not_blank)
]
