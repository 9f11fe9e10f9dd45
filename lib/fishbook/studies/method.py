"""What a method declares so that it can run as a study."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Annotated, Any, Generic, Protocol, TypeVar

import pandas as pd
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from fishbook.arguments import declared
from fishbook.results import Result
from fishbook.tables.spec import TableSpec

Tables = Mapping[str, pd.DataFrame]
"""A study's tables by name. An optional table that was not given is absent.

Each frame's index holds the row numbers that its author sees in the file.
"""


class Section(BaseModel):
    """A group of settings. Give each field a ``description``: the book's reference is made from them."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def setting_of(function: Callable[..., Any], name: str, **changes: Any) -> Any:
    """Return the field for a setting that ``function``, or a dataclass, declares in its signature.

    ``changes`` are further arguments of pydantic's ``Field``, such as a default that the function lacks.
    """
    setting, default = declared(function)[name], inspect.signature(function).parameters[name].default
    given: dict[str, Any] = {"description": setting.description, **setting.limits}
    if setting.cap is not None:
        given["le"] = setting.cap
    if default is not inspect.Parameter.empty:
        given["default"] = default
    return Field(**given | changes)


_Label = str | bool | int | float | date
_ONE_OR_MORE = BeforeValidator(lambda given: given if isinstance(given, list | tuple) else [given])


class Settings(Section):
    """The settings that every method has."""

    title: str = Field("", description="The heading of the report.")
    seed: Annotated[int, Field(ge=0, description="The seed of every random draw.")] = 1
    simulated: bool = Field(False, description="Label every table and figure as simulated data.")
    keep: dict[str, Annotated[tuple[_Label, ...], _ONE_OR_MORE, Field(min_length=1)]] = Field(
        {},
        description='Use only the rows with these values, as in { species = "cod", year = [2021, 2022] }. '
        "A table that lacks the column follows its tows, or else is used whole.",
    )
    by: Annotated[tuple[str, ...], _ONE_OR_MORE, AfterValidator(lambda by: tuple(dict.fromkeys(by)))] = Field(
        (), description='Run the whole study once for each group in these columns, as in ["lake", "year"].'
    )
    include: Annotated[tuple[str, ...], _ONE_OR_MORE] = Field(
        (), description="Files of further settings, such as a growth study's biology.toml."
    )


class Problems(Protocol):
    """Collects mistakes, so that all of them are reported at once."""

    def in_table(
        self, table: str, cause: str, remedy: str, *, rows: Iterable[int] = (), column: str = ""
    ) -> None:
        """Record a mistake in ``table``. ``rows`` are values of its frame's index."""

    def in_setting(self, setting: str, cause: str, remedy: str) -> None:
        """Record a mistake in a setting, named as in ``biology.steepness``."""

    def warn(self, table: str, text: str) -> None:
        """Record a doubt about ``table`` that, if founded, makes the results wrong."""

    def note(self, table: str, text: str) -> None:
        """Record something that was left out of ``table``, or assumed about it."""

    def header(self, table: str, column: str) -> str:
        """Return what the table's author calls ``column``."""

    def refused_labels(self, table: str, column: str) -> list[object]:
        """Return the labels of rows that are in the file, but left ``table`` because of a mistake."""


class StudyResults(Result):
    """What a study gives back.

    Attributes
    ----------
    estimates
        The headline quantities: ``quantity, estimate, se, lower, upper``.
    tables
        The other result tables, by the stem of the file each is saved to.
    notes
        What was left out, filled in or assumed, with counts, as whole sentences.
    details
        The methods' own result objects, by name.
    settings_files
        Settings for another study to ``include``, by the stem of the TOML file each is saved to.
    groups
        With ``by``, each group's own results, by its labels. ``details`` are then found there.
    """

    estimates: pd.DataFrame
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    settings_files: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    groups: Mapping[tuple[str, ...], "StudyResults"] = field(default_factory=dict)

    def summary(self) -> pd.DataFrame:
        """Return the headline estimates."""
        return self.estimates


MethodSettings = TypeVar("MethodSettings", bound=Settings)


@dataclass(frozen=True)
class Method(Generic[MethodSettings]):
    """A method as a study sees it.

    Attributes
    ----------
    name
        As typed in ``study.toml``.
    chapter
        The folder under ``chapters`` whose ``your-data`` notebook reports on it.
    check
        Looks for mistakes that span rows, tables and settings, without computing. Once the settings and
        required tables are there it is called, whatever other mistakes were found, with the readable rows.
    analyse
        Runs the analysis on inputs that passed every check.
    outputs
        A sentence on each result file, by its stem.
    glance
        One or two main numbers, by a name in plain words, with no resampling and in milliseconds. It is given
        parts of the tables, to show what pooling hides, and may raise ``InputError`` for too small a part.
    densities
        The ``stratum`` and ``density`` of each row of ``tows``, where the answer is a survey's index.
    completed
        Adds the columns that the method works out for itself, such as strata from a column of the user's.
    """

    name: str
    description: str
    chapter: str
    settings: type[MethodSettings]
    tables: tuple[TableSpec, ...]
    check: Callable[[MethodSettings, Tables, Problems], None]
    analyse: Callable[[MethodSettings, Tables], StudyResults]
    outputs: Mapping[str, str]
    glance: Callable[[MethodSettings, Tables], Mapping[str, float]] | None = None
    densities: Callable[[MethodSettings, Tables], pd.DataFrame] | None = None
    completed: Callable[[MethodSettings, Tables], Tables] | None = None
