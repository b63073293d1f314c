"""Run a researcher's Python file that registers methods, and say where in it a fault lies."""

import os
import sys
import traceback
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from types import ModuleType

from tpxl.analysis.compare import chosen_methods
from tpxl.heuristics.catalogue import methods
from tpxl.heuristics.method import Method
from tpxl.model.errors import InputError, TpxlError

# A user's code that calls sys.exit has failed; it has not asked for tpxl to end.
FAULTS = (Exception, SystemExit)

_loaded: dict[Path, list[Method]] = {}


def load_methods(paths: Iterable[Path]) -> list[Method]:
    """Run each file as a module and return the methods that it registers. Raises InputError if there are none."""
    found: dict[str, Path] = {}
    loaded = []
    for path in dict.fromkeys(Path(os.path.realpath(os.path.expanduser(path))) for path in paths):
        for method in _load(path):
            if (other := found.setdefault(method.name, path)) != path:
                raise InputError(f"{other} and {path} both register {method.name}. Give one of them another name.")
            loaded.append(method)
    return loaded


def with_loaded(names: Sequence[str] | None, loaded: Sequence[Method]) -> list[str] | None:
    """The methods to run. A list that names none of the `loaded` methods gets them all, as the default list does."""
    if not names:
        return None
    chosen = {method.name for method in chosen_methods(names)}
    own = [method.name for method in loaded]
    return [*names, *own] if chosen.isdisjoint(own) else list(names)


@contextmanager
def methods_from(paths: Sequence[Path] | None) -> Iterator[list[Method]]:
    """Load the files for a command. What their code prints goes to stderr, and what it raises is an InputError."""
    if not paths:
        yield []
        return
    with redirect_stdout(sys.stderr):
        loaded = load_methods(paths)
        try:
            yield loaded
        except FAULTS as error:
            for path in filter(None, map(file_of, loaded)):
                if _place(error, path):
                    raise InputError(error_text(error, path)) from None
            raise


def file_of(method: Method) -> Path | None:
    """The file that registered the method, if it was loaded here."""
    return next((path for path, own in _loaded.items() if any(method is each for each in own)), None)


def method_in(path: Path, name: str) -> Method:
    """The file's method of that name. A worker process runs the file the first time that it asks."""
    with redirect_stdout(sys.stderr):
        own = _loaded.get(path) or _load(path)
    for method in own:
        if method.name == name:
            return method
    raise InputError(f"it did not register {name} when a worker process ran it. Use --workers 1.")


def error_text(error: BaseException, path: Path | None = None) -> str:
    """The error in one message that is never empty, after its place in the file at `path`."""
    detail = error.msg if path and isinstance(error, SyntaxError) else str(error)
    text = detail if isinstance(error, TpxlError) and detail else f"{type(error).__name__}: {detail}".removesuffix(": ")
    return f"{_place(error, path) or path.name}: {text}" if path else text


def _load(path: Path) -> list[Method]:
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from None
    # Under its own name, a file such as random.py would take the place of a library.
    module = ModuleType(f"tpxl_method_file_{zlib.crc32(os.fsencode(path)):08x}")
    module.__file__, sys.modules[module.__name__] = str(path), module
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    before = methods()
    try:
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    except FAULTS as error:
        raise InputError(error_text(error, path)) from None
    own = [method for method in methods() if not any(method is earlier for earlier in before)]
    if not own:
        raise InputError(
            f'{path.name} registers no method. Add a line such as tpxl.register_method("Mine", algorithm=my_function), '
            'outside any if __name__ == "__main__" block.'
        )
    _loaded[path] = own
    return own


def _place(error: BaseException, path: Path) -> str | None:
    """The last line that was reached in the file, or in a module beside it."""
    lines = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        lines.append((error.filename, error.lineno))
    places = [f"{Path(name).name}, line {line}" for name, line in lines if Path(name).parent == path.parent]
    return places[-1] if places else None
