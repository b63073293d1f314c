"""Check each link between Excel and the solvers, and say how to mend a broken one."""

import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from tpxl.hosts import process
from tpxl.hosts.excel.install import REDIRECTED, USE_PYTHON_ORG, BuiltAddin, is_redirected, read_addin
from tpxl.hosts.excel.runtime import ISOLATION, Runtime, excel_environment, on_windows
from tpxl.model.errors import InputError

# By hand: S1 sends 25 to D1 at 4 and 5 to D2 at 6, and S2 sends 20 to D2 at 3.
_SAMPLE_TOTAL = 190.0
_SAMPLE = """
import os, sys
try:
    import xlwings, tpxl.udfs
    if sys.platform == "win32":
        import xlwings.com_server
    answer = tpxl.udfs.TP_COST([[4, 6], [5, 3]], [30, 20], [25, 25])
except Exception as error:
    answer = f"{type(error).__name__}: {error}"
print(*str(answer).encode("ascii", "replace").decode().split(), flush=True)
os._exit(0)  # Skips xlwings' exit hook, which ends hidden Excel processes.
"""
_SECONDS = 120


@dataclass(frozen=True)
class Finding:
    subject: str
    detail: str
    fix: str = ""
    """Empty if nothing is wrong."""


def examine(path: Path | None, current: Runtime, install_command: str = "python -m tpxl install") -> Iterator[Finding]:
    """Check the add-in at `path` and the Python that it starts. Without one, check the Python of `current`."""
    rebuild = f"Close Excel and run: {install_command}"
    runtime = current
    if path is not None and is_redirected(path):
        yield Finding("Add-in", REDIRECTED, USE_PYTHON_ORG)
    elif path is not None:
        try:
            built = read_addin(path)
        except InputError as error:
            yield Finding("Add-in", str(error), rebuild)
        else:
            if built is None:
                yield Finding("Add-in", f"There is no {path}", f"Run: {install_command}")
            else:
                yield Finding("Add-in", str(path))
                runtime = built.runtime
                if _same_folder(runtime.python, current.python):
                    current = replace(current, python=runtime.python)
                yield _versions(built, current, rebuild)
    mend = rebuild if runtime != current else ""
    if not Path(runtime.python).is_file():
        yield Finding("Python", f"{runtime.python} is gone", rebuild)
        return
    yield Finding("Python", runtime.python)
    yield from runtime_findings(runtime, mend)


def runtime_findings(runtime: Runtime, fix: str = "") -> Iterator[Finding]:
    """Whether Excel would find the DLL and get an answer from Python. `fix` replaces the advice for either fault."""
    if on_windows():
        yield _dlls(runtime, fix)
    yield _sample(runtime, fix)


def _same_folder(python: str, other: str) -> bool:
    """One environment's Python has several spellings, which depend on how tpxl was started."""
    return Path(python).parent.resolve() == Path(other).parent.resolve()


def _versions(built: BuiltAddin, current: Runtime, rebuild: str) -> Finding:
    was = built.runtime
    if was.python != current.python:
        return Finding("Versions", f"The add-in starts {was.python}, but this tpxl is in {current.python}", rebuild)
    if (was.xlwings_version, was.tpxl_version) != (current.xlwings_version, current.tpxl_version):
        return Finding("Versions", f"The add-in was built for {_pair(was)}, but {_pair(current)} are here", rebuild)
    if not built.is_current(current):
        return Finding("Versions", "The add-in's functions are not those of this tpxl", rebuild)
    return Finding("Versions", _pair(current))


def _pair(runtime: Runtime) -> str:
    return f"tpxl {runtime.tpxl_version} and xlwings {runtime.xlwings_version}"


def _dlls(runtime: Runtime, fix: str) -> Finding:
    names = [runtime.dll_name(bits) for bits in (64, 32)]
    missing = [name for name in names if not Path(runtime.dll_folder, name).is_file()]
    if missing:
        advice = fix or _reinstall(runtime, f"xlwings=={runtime.xlwings_version}")
        return Finding("xlwings DLL", f"{runtime.dll_folder} lacks {' and '.join(missing)}", advice)
    return Finding("xlwings DLL", str(Path(runtime.dll_folder, names[0])))


def _sample(runtime: Runtime, fix: str) -> Finding:
    """Solve a problem in a Python started the way the add-in starts it."""
    environment = excel_environment()
    answer = _sample_answer(runtime, environment)
    if answer == str(_SAMPLE_TOTAL):
        return Finding("Sample solve", f"TP_COST gives {_SAMPLE_TOTAL:g}, as it should")
    if environment is not None and _sample_answer(runtime, None) == str(_SAMPLE_TOTAL):
        advice = f"It works only in this terminal, as an activated conda environment may. {USE_PYTHON_ORG}"
    elif "pywin" in answer or "win32" in answer:
        advice = _reinstall(runtime, "pywin32")
    else:
        advice = f'In the tpxl source folder, run: "{runtime.python}" -m pip install --force-reinstall .'
    return Finding("Sample solve", f"Expected {_SAMPLE_TOTAL:g}, got {answer}", fix or advice)


def _sample_answer(runtime: Runtime, environment: dict[str, str] | None) -> str:
    """The sample's total as text, or what went wrong."""
    try:
        run = process.run([runtime.python, *ISOLATION, "-c", _SAMPLE], _SECONDS, environment)
    except subprocess.TimeoutExpired:
        return f"no answer in {_SECONDS} s"
    except OSError as error:
        return str(error)
    lines = (run.stdout.strip() or run.stderr.strip()).splitlines()
    return lines[-1] if lines else f"Python ended with code {run.returncode}"


def _reinstall(runtime: Runtime, requirement: str) -> str:
    return f'Close Excel and run: "{runtime.python}" -m pip install --force-reinstall --no-deps {requirement}'
