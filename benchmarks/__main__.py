"""Run the ``measure`` function of each benchmark, and print the results as a Markdown table."""

import pkgutil
import platform
import sys
from importlib import import_module

from joblib import cpu_count

import benchmarks

HELPERS = {"__main__", "assessment_numpyro", "clean_studies", "timing"}
VERDICTS = {True: "met", False: "**missed**", None: ""}


def main(names: list[str]) -> None:
    available = sorted({module.name for module in pkgutil.iter_modules(benchmarks.__path__)} - HELPERS)
    if unknown := {name.partition(".")[0] for name in names} - set(available):
        sys.exit(f"There is no benchmark {', '.join(sorted(unknown))}. Choose from {', '.join(available)}.")
    print(
        f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {cpu_count()} cores\n"
    )
    print("| benchmark | what | measured | baseline | target | |\n|---|---|---|---|---|---|")
    for name in names or available:
        for line in import_module(f"benchmarks.{name}").measure():
            print(f"| {name} | {' | '.join(line[:4])} | {VERDICTS[line.met]} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
