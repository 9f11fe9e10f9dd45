"""Starts an IPython kernel that reads no configuration and runs no start-up file."""

import gc
import sys
from typing import Any

import matplotlib
from ipykernel.kernelapp import IPKernelApp


class BareKernel(IPKernelApp):
    """A kernel that behaves alike for every user, whatever their profile or their system's holds."""

    def load_config_file(self, *_: Any, **__: Any) -> None:
        """Leave every setting at its default."""

    def init_code(self) -> None:
        """Run nothing before the first cell, and let the cells import from their own folder."""
        sys.path.append("")


if __name__ == "__main__":
    gc.set_threshold(20_000)  # imports and figures make many objects, and little garbage
    matplotlib.rcdefaults()  # importing it read the first matplotlibrc that it found
    BareKernel.launch_instance()
