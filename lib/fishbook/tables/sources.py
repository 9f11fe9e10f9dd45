"""Where a study's inputs came from."""

from hashlib import sha256
from pathlib import Path
from typing import NamedTuple, Self

import pandas as pd

Source = Path | pd.DataFrame | list[Path | pd.DataFrame]
"""Where a table is. The parts of a list are stacked."""


class Input(NamedTuple):
    """A file or data frame that was read: what its author calls it, and a digest of what it held."""

    source: str
    sha256: str
    path: Path | None = None

    @classmethod
    def of_file(cls, source: str, content: bytes, path: Path) -> Self:
        """Describe a file by the very bytes that were read."""
        return cls(source, sha256(content).hexdigest(), path.resolve())

    @classmethod
    def of_frame(cls, frame: pd.DataFrame) -> Self:
        """Describe a data frame by its columns' names and values."""
        mixed = [name for name, kind in frame.dtypes.items() if pd.api.types.is_object_dtype(kind)]
        rows = pd.util.hash_pandas_object(frame.astype(dict.fromkeys(mixed, str)), index=False).to_numpy()
        return cls("data frame", sha256(repr(list(frame.columns)).encode() + rows.tobytes()).hexdigest())
