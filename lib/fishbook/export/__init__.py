"""An assessment's data, written for Stock Synthesis and for Casal2. Neither program was run on them."""

from fishbook.export.saving import export_study

__all__ = ["export_study"]
