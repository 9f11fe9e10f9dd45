"""The ``fishbook`` command. Each command imports what it needs, so that ``--help`` answers at once."""

import io
import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

import fishbook
from fishbook.errors import InputError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Jobs = Annotated[
    int | None,
    typer.Option(metavar="N", help="Use N cores, or -1 for all of them. The results are the same."),
]


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"fishbook {fishbook.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Run fisheries methods on your own data, from reading ages to assessing a stock, and build the book.

    Start with `fishbook new mortality my-study`, then `fishbook run my-study`.
    """


@app.command()
def new(
    method: Annotated[
        str,
        typer.Argument(
            metavar="METHOD",
            help="readers, growth, survey, age-length, catch-at-age, mortality, indicators, stock-reduction "
            "or assessment.",
        ),
    ],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to make.")],
) -> None:
    """Start a study from a method's example.

    Copies its tables, a commented study.toml and a notebook that you may edit. Nothing is overwritten.
    """
    from fishbook.cli.studies import start_study

    start_study(method, folder.expanduser())


@app.command()
def run(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder that holds study.toml.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the results go. The default is DIR/results.")
    ] = None,
    no_report: Annotated[
        bool, typer.Option("--no-report", help="Write the tables and run.json alone, which is quicker.")
    ] = False,
    own_notebook: Annotated[
        bool | None,
        typer.Option(
            "--own-notebook/--standard-notebook",
            help="Report with the folder's analysis.ipynb, whose code you trust, or ignore that file.",
            show_default=False,
        ),
    ] = None,
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Spread replicates over the Dask cluster at ADDRESS."),
    ] = None,
) -> None:
    """Run a study and write its results and report.

    The report follows the folder's analysis.ipynb if you have edited it and `fishbook new` made it for you
    in that very folder. Code in a folder that you were sent runs only with `--own-notebook`.
    """
    from fishbook.cli.studies import run_study
    from fishbook.cli.workers import workers

    with workers(jobs, scheduler):
        run_study(folder.expanduser(), out, with_report=not no_report, use_own_notebook=own_notebook)


@app.command()
def export(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of an assessment study.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the files go. The default is DIR/export.")
    ] = None,
) -> None:
    """Write an assessment's data for Stock Synthesis and Casal2.

    Nothing is fitted, and neither program is needed.
    """
    from fishbook.cli.studies import export_data

    export_data(folder.expanduser(), out)


@app.command()
def check(
    report: Annotated[
        str | None,
        typer.Argument(metavar="[REPORT]", help="One report, such as roughy-1995. The default is all."),
    ] = None,
    csv: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Also write every comparison, with its status and kind of evidence, to FILE."
        ),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="The seed of every random draw.")] = 1,
    jobs: Jobs = None,
) -> None:
    """Recompute the reports' published numbers.

    Prints the scorecard, and exits with 1 if any number has another status than the book gives it.
    """
    from fishbook.cli.workers import workers
    from fishbook.ledger.check import run_check

    with workers(jobs):
        as_expected = run_check(report, csv, seed)
    raise typer.Exit(0 if as_expected else 1)


@app.command()
def build(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the book goes.")] = Path("_build/html"),
    pdf: Annotated[
        bool, typer.Option("--pdf", help="Also print the whole book to fishbook.pdf, beside its pages.")
    ] = False,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Execute every page, as is always done where CI=true is set.")
    ] = False,
) -> None:
    """Execute the notebooks and build the HTML book.

    A page's outputs are reused while its code, the library and the data are unchanged. In a folder that
    `fishbook sources` wrote, it builds that copy.
    """
    from fishbook.book.build import build_book

    build_book(out, fresh=fresh, pdf=pdf)


@app.command()
def sources(folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to make.")]) -> None:
    """Write a copy of the book's sources, to edit for a course.

    Build it there with `jupyter-book build .` or `fishbook build`. Nothing is overwritten.
    """
    from fishbook.book.sources import write_sources

    write_sources(folder.expanduser())
    typer.echo(f"The book's sources are in {folder}. In that folder, run: jupyter-book build .")


def main() -> None:
    """Run the command line. Bad input exits with 2 and one plain message."""
    signal.signal(
        signal.SIGTERM, lambda number, _: sys.exit(128 + number)
    )  # so that scratch files are removed
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows pipe cannot carry every letter
    try:
        app(prog_name="fishbook")
    except InputError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(2)
