"""Clean environments with the latest commit installed, far from the checkout."""

import os
import subprocess
import sys
import venv
from hashlib import sha256
from pathlib import Path

CHECKOUT = Path(__file__).parents[1]


class Environment:
    """A virtual environment that sees nothing of ours."""

    def __init__(self, folder):
        venv.create(folder / "venv", with_pip=True)
        self.folder, self.source = folder, None
        self.scripts = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")

    def run(self, program, *arguments):
        variables = {
            k: v
            for k, v in os.environ.items()
            if not k.startswith(("PYTHON", "FISHBOOK", "VIRTUAL_ENV", "CI"))
        }
        installing = arguments[:2] == ("-m", "pip")  # which may use its own cache
        variables |= {} if installing else {"XDG_CACHE_HOME": str(self.folder / "cache")}
        command = [self.scripts / program, *arguments]
        done = subprocess.run(command, cwd=self.folder, env=variables, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        self.complaints = done.stderr
        return done.stdout

    def install(self, source):
        if source == self.source:
            return
        self.source = source
        self.run("python", "-m", "pip", "uninstall", "--yes", "fishbook")
        self.run("python", "-m", "pip", "install", "--constraint", CHECKOUT / "requirements.txt", source)

    def package_files(self):
        package = Path(self.run("python", "-c", "import fishbook; print(fishbook.__path__[0])").strip())
        assert package.is_relative_to(self.folder.resolve())
        files = (file for file in package.rglob("*") if file.is_file())
        return {file.relative_to(package): sha256(file.read_bytes()).hexdigest() for file in files}


def build_wheel(clone):
    subprocess.run(["git", "clone", "--quiet", CHECKOUT, clone], check=True)
    subprocess.run(
        [sys.executable, "-m", "build", "--no-isolation", clone], check=True
    )  # by way of the sdist
    return next((clone / "dist").glob("*.whl"))


def run_example(environment, method, name):
    environment.run("fishbook", "new", method, name)
    environment.run("fishbook", "run", name)
    assert "<figure>" in (environment.folder / name / "results" / "report.html").read_text(encoding="utf-8")
