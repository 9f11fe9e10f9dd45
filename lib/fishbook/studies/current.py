"""Which study a notebook is about."""

import os
import pickle
from dataclasses import replace
from pathlib import Path

from fishbook.errors import require
from fishbook.studies.grouping import group_name
from fishbook.studies.loading import example_study, load_study
from fishbook.studies.method import StudyResults
from fishbook.studies.methods import find_method
from fishbook.studies.selection import folded
from fishbook.studies.study import Study
from fishbook.tables.wording import listed

_STUDY_VARIABLE = "FISHBOOK_REPORTED_STUDY"


class _ReportedStudy(Study):
    """A study that the report's writer has run already."""

    def run(self) -> StudyResults:
        assert self._latest is not None
        return self._latest


def current_study(method: str, *, group: object = None, whole: bool = False) -> Study:
    """Return the study that a notebook on ``method`` should show.

    That is the study that ``fishbook run`` is reporting on, whose ``run()`` hands back the results already
    computed. Otherwise it is the study in the working directory, and failing that the method's example.

    Parameters
    ----------
    group
        A notebook shows one group of a study that has ``by``: the one with this label, or these labels. By
        default it is the first, with a warning that says so.
    whole
        Return such a study with all its groups.

    Examples
    --------
    >>> current_study("stock-reduction").method
    'stock-reduction'
    """
    if handed_over := os.environ.get(_STUDY_VARIABLE):
        study: Study = _ReportedStudy(**pickle.loads(Path(handed_over).read_bytes()))
    else:
        study = load_study(".") if Path("study.toml").exists() else example_study(method)
    require(
        study.method == find_method(method).name,
        f"This notebook is for the method {method}, but study.toml asks for {study.method}. "
        f"Use the notebook that `fishbook new {study.method}` makes.",
    )
    return study if whole or not study.groups else _one_group(study, group)


def _one_group(study: Study, group: object) -> Study:
    by_labels = {tuple(map(folded, labels)): part for labels, part in study.groups.items()}
    choices = listed([repr(labels if len(labels) > 1 else labels[0]) for labels in study.groups], last="or")
    if group is None:
        labels, first = next(iter(study.groups.items()))
        notice = (
            f"This is {group_name(study.settings.by, labels)} alone. For another group, give current_study a "
            f"group: {choices}."
        )
        return replace(first, _warnings=(notice, *first._warnings))
    wanted = tuple(map(folded, group if isinstance(group, list | tuple) else [group]))
    require(wanted in by_labels, f"There is no group {group!r}. Choose {choices}.")
    return by_labels[wanted]


def hand_over(study: Study, private_folder: Path) -> dict[str, str]:
    """Store ``study`` with its results, and return the environment in which a kernel finds it."""
    file = private_folder / "study.pickle"
    file.write_bytes(pickle.dumps({**vars(study), "_latest": study.results}))
    return {_STUDY_VARIABLE: str(file)}
