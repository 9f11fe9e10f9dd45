"""Reader agreement: how closely, and how even-handedly, readings of the same otoliths agree.

Taught in ``readers/your-data`` and ``mortality-1997/checks``.
"""

from fishbook.methods.ageing.agreement import ReaderAgreement, reader_agreement
from fishbook.methods.ageing.error_curve import ErrorCurve
from fishbook.methods.ageing.readers import AgeingError, estimate_ageing_error
from fishbook.methods.ageing.simulation import simulate_readings

__all__ = [
    "AgeingError",
    "ErrorCurve",
    "ReaderAgreement",
    "estimate_ageing_error",
    "reader_agreement",
    "simulate_readings",
]
