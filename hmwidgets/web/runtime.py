"""The files that run Python in a browser: Pyodide, and the packages in as few bytes and steps as can be."""

from __future__ import annotations

import io
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from collections.abc import Iterator, Mapping
from importlib.metadata import distribution
from importlib.resources import files
from pathlib import Path

from . import registries

Files = dict[str, bytes]
_PACKAGE = Path(__file__).parents[1]
_OF_PYODIDE = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json", "python_stdlib.zip")
_RUNS = re.compile(r"\.(py|so)$|^hmwidgets/|^anywidget-.*/METADATA$")  # anywidget looks up its own version
_NOT_RUN = re.compile(r"(^|/)(tests?|f2py|_pyinstaller|_examples)/")
_OF_OURS = (".py", ".js", ".css", ".toml")
_LICENCE = re.compile(r"\.dist-info/(licenses/.*[^/]|(LICEN[CS]E|AUTHORS)[^/]*)$")


def _unzipped(content: bytes) -> Files:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist() if not name.endswith("/")}


def zipped(content: Mapping[str, bytes]) -> bytes:
    """The same files always give the same bytes, so that a release is named by what it holds."""
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name in sorted(content):
            archive.writestr(zipfile.ZipInfo(name), content[name], zipfile.ZIP_DEFLATED, 9)
    return buffer.getvalue()


def pyodide_files() -> Files:
    with tarfile.open(fileobj=io.BytesIO(registries.pyodide())) as archive:
        return {name: (archive.extractfile(f"package/{name}") or io.BytesIO()).read() for name in _OF_PYODIDE}


def _ours() -> Files:
    own = (path for path in _PACKAGE.rglob("*") if path.suffix in _OF_OURS)
    return {path.relative_to(_PACKAGE.parent).as_posix(): path.read_bytes() for path in own}


def _compiled(pyodide: Files, archives: Mapping[str, Files]) -> Mapping[str, Files]:
    """A browser would compile every module at every start. Only Pyodide's own Python can do it beforehand."""
    if node := shutil.which("node"):
        print("Compiling the Python for the browser", flush=True)
        with tempfile.TemporaryDirectory() as name:
            for file, content in {**pyodide, **{f"todo-{n}": zipped(c) for n, c in archives.items()}}.items():
                Path(name, file).write_bytes(content)
            Path(name, "compile.mjs").write_bytes(files(__package__).joinpath("compile.mjs").read_bytes())
            done = subprocess.run(
                [node, "compile.mjs", *archives], cwd=name, capture_output=True, check=False
            )
            if done.returncode == 0:
                return {file: _unzipped(Path(name, f"done-{file}").read_bytes()) for file in archives}
    print(
        "The site will work, but start slowly. For a quick start, install Node.js 20 or later and build "
        "again."
    )
    return archives


def _licences(wheels: Mapping[str, Files]) -> Iterator[tuple[str, bytes]]:
    version = registries.pins()["pyodide"]["version"]
    source = f"Its source is at https://github.com/pyodide/pyodide, version {version}.\n\n"
    yield "Pyodide", source.encode() + files(__package__).joinpath("MPL-2.0.txt").read_bytes()
    places = (Path(folder, "LICENSE.txt") for folder in (sysconfig.get_path("stdlib"), sys.base_prefix))
    found = (place.read_bytes() for place in places if place.is_file())
    yield "Python", next(found, b"See https://docs.python.org/3/license.html")
    yield "hmwidgets", (distribution("hmwidgets").read_text("licenses/LICENSE") or "BSD 3-Clause").encode()
    for wheel, content in wheels.items():
        yield from ((f"{wheel}: {name}", text) for name, text in content.items() if _LICENCE.search(name))


def runtime() -> tuple[Files, bytes]:
    """The files by name, and the text of their licences."""
    pyodide = pyodide_files()
    wheels = {name: _unzipped(content) for name, content in registries.wheels().items()}
    packages = {name: code for content in (*wheels.values(), _ours()) for name, code in content.items()}
    needed = {
        name: code for name, code in packages.items() if _RUNS.search(name) and not _NOT_RUN.search(name)
    }
    # Python imports from a zip file without unpacking it, but for compiled modules such as numpy's.
    archives = {
        "python_stdlib.zip": _unzipped(pyodide["python_stdlib.zip"]),
        "numpy.zip": {name: code for name, code in needed.items() if name.startswith("numpy/")},
        "packages.zip": {name: code for name, code in needed.items() if not name.startswith("numpy/")},
    }
    ready = pyodide | {name: zipped(content) for name, content in _compiled(pyodide, archives).items()}
    licences = b"\n\n".join(
        b"===== %s =====\n\n%s" % (name.encode(), text) for name, text in _licences(wheels)
    )
    # Many hosts do not know .mjs as a script, and a browser then refuses it.
    return {name.replace(".mjs", ".js"): content for name, content in ready.items()}, licences
