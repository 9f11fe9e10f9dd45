"""The workbooks that a study has opened, and the sheets that its tables have taken."""

from dataclasses import dataclass, field
from pathlib import Path

from fishbook.tables.workbooks import Workbook

Sheet = tuple[Path, str]


@dataclass
class Inventory:
    """Shared by a study's tables, so that a workbook is unpacked once and each sheet is accounted for.

    Attributes
    ----------
    found
        The sheet that was found for a table by its headers, where nothing is named for the table.
    spare
        The message on each sheet that no table has taken so far.
    """

    found: dict[str, str] = field(default_factory=dict)
    taken: set[Sheet] = field(default_factory=set)
    spare: dict[Sheet, str] = field(default_factory=dict)
    _workbooks: dict[Path, Workbook] = field(default_factory=dict)

    def workbook(self, file: Path, content: bytes) -> Workbook:
        """Return the workbook that ``file`` holds."""
        if file.resolve() not in self._workbooks:
            self._workbooks[file.resolve()] = Workbook(content)
        return self._workbooks[file.resolve()]
