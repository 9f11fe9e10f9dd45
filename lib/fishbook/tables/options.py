"""How a study says where a table is and how it was typed."""

import codecs
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, field_validator

DateOrder = Literal["day-month-year", "month-day-year", "year-month-day"]


def as_list(given: Any) -> Any:
    """Let one name stand for a list of it."""
    return [given] if isinstance(given, str | int | float) else given


def _each_once(names: list[str]) -> list[str]:
    if not names or len(set(names)) < len(names):
        raise ValueError("the list must name at least one, and each only once")
    return names


Names = Annotated[list[str], BeforeValidator(as_list), AfterValidator(_each_once)]


class TableOptions(BaseModel):
    """``[tables.NAME]``. Each option is needed only where the file itself leaves the matter open."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    file: Names | None = Field(None, description="The file, from the study's folder, or files to stack.")
    sheet: Names | None = Field(None, description="The name of the workbook's sheet, or sheets to stack.")
    header_row: int | None = Field(None, ge=1, description="The row that holds the columns' names.")
    columns: dict[str, Names] = Field(
        {}, description="The file's header for each of fishbook's columns, or headers to add up or join."
    )
    across: dict[str, Names] = Field(
        {}, description="The headers that each stand for a fleet, series or age."
    )
    units: dict[str, str] = Field({}, description="The unit in which each column was typed.")
    ignore: Annotated[list[str], BeforeValidator(as_list)] = Field(
        [], description="Columns, sheets and files that are meant to be left out."
    )
    codes: dict[str, dict[str, str]] = Field({}, description="What each of a column's own codes stands for.")
    missing: list[str] = Field([], description="Further codes that mean a blank cell.")
    encoding: str | None = Field(None, description="The encoding of a text file.")
    delimiter: str | None = Field(None, min_length=1, max_length=1, description="What parts the columns.")
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark.")
    date_order: DateOrder | None = Field(None, description="The order of a date typed in figures.")

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, encoding: str | None) -> str | None:
        try:
            codecs.encode("", encoding or "utf-8").decode(encoding or "utf-8")
        except (LookupError, TypeError, AttributeError):
            raise ValueError("this is not an encoding. Use a name such as utf-8 or cp1252") from None
        return encoding
