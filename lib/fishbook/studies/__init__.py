"""Study folders: load, check, run and save."""

from fishbook.studies.current import current_study
from fishbook.studies.loading import example_study, load_study, make_study
from fishbook.studies.method import StudyResults
from fishbook.studies.study import Study
from fishbook.tables.sources import Input

__all__ = ["Input", "Study", "StudyResults", "current_study", "example_study", "load_study", "make_study"]
