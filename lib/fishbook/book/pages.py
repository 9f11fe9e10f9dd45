"""Finding the book's notebooks and executing them together."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from queue import LifoQueue
from tempfile import TemporaryDirectory

from nbformat import NotebookNode

from fishbook.book.execution import Kernel, read_notebook, result_of
from fishbook.content import content_path

_MOST_KERNELS = 4  # each holds a few hundred megabytes
_QUICK = ("method", "your-data")
# These wait until assessment/bridge has compiled the model, or each would compile it too.
_ASSESSING = {"assessment/method", "assessment/your-data", "chapters/chain"}


def chapter_files(sources: Path | None = None) -> list[Path]:
    """Return the book's files, without the hidden copies that Jupyter and editors leave beside them."""
    folder = (sources or content_path()) / "chapters"
    files = sorted(file for file in folder.rglob("*") if file.is_file())
    return [file for file in files if not any(part[0] == "." for part in file.relative_to(folder).parts)]


def is_notebook(page: Path) -> bool:
    """Tell a page with code from one of prose alone."""
    if page.suffix != ".md":
        return page.suffix == ".ipynb"
    text = page.read_text(encoding="utf-8-sig")
    return text.startswith("---") and "```{code-cell}" in text


def notebook_pages() -> list[Path]:
    """Return the Markdown side of every pair."""
    return [file for file in chapter_files() if file.suffix == ".md" and is_notebook(file)]


def _turn(page: Path) -> int:
    """Start the quick pages last, so that no core is left waiting for one long page at the end."""
    if f"{page.parent.name}/{page.stem}" in _ASSESSING:
        return 1
    return 2 if page.stem.startswith(_QUICK) else 0


@contextmanager
def executing(pages: Sequence[Path]) -> Iterator[dict[Path, Future[NotebookNode]]]:
    """Execute ``pages`` side by side while the block runs, sharing one fresh store of fits.

    The pages come back in the order in which they start.

    A kernel runs page after page, since importing the libraries takes longer than many pages do. The tests
    run each page in a kernel of its own, which shows that none depends on another.
    """
    from joblib import cpu_count

    from fishbook.reproductions.store import STORE_VARIABLE

    count = min(cpu_count() + 1, _MOST_KERNELS)  # one extra, for when another is waiting on a shared fit
    threads = ThreadPoolExecutor(count)
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch, threads, ExitStack() as running:
        environment = {STORE_VARIABLE: scratch, "OPENBLAS_NUM_THREADS": "1"}
        idle: LifoQueue[Kernel] = LifoQueue()
        for _ in range(min(count, len(pages))):
            idle.put(running.enter_context(Kernel(Path(scratch), environment)))
        running.callback(threads.shutdown, wait=False, cancel_futures=True)

        def run(page: Path) -> NotebookNode:
            kernel = idle.get()
            try:
                return kernel.execute(read_notebook(page))
            except Exception as error:
                error.add_note(f"in {page.parent.name}/{page.name}")
                raise
            finally:
                idle.put(kernel)

        yield {page: threads.submit(run, page) for page in sorted(pages, key=_turn)}


def execute_pages(pages: Sequence[Path]) -> Iterator[tuple[Path, NotebookNode]]:
    """Execute ``pages`` side by side, and yield each with its outputs."""
    with executing(pages) as running:
        for page, future in running.items():
            yield page, result_of(future)
