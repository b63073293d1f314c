"""`tpxl doctor`."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from tpxl.hosts.excel.doctor import Finding


def command(
    folder: Annotated[
        Path | None, typer.Option("--in", metavar="DIR", help="The folder that was given to install --to.")
    ] = None,
    libreoffice: Annotated[bool, typer.Option("--libreoffice", help="Check LibreOffice Calc, not Excel.")] = False,
) -> None:
    """Check the add-in and its Python, and say how to mend each fault."""
    if libreoffice:
        _check_calc(folder)
    else:
        _check_excel(folder)


def _check_calc(folder: Path | None) -> None:
    from tpxl.cli.terminal import say
    from tpxl.hosts.libreoffice import doctor

    show(doctor.examine(folder))
    say("No fault found.")


def _check_excel(folder: Path | None) -> None:
    from tpxl.cli.terminal import say
    from tpxl.model.errors import InputError

    try:
        from tpxl.hosts.excel import doctor, install, runtime

        current = runtime.Runtime.current()
    except ImportError as error:
        fix = f'In the tpxl source folder, run: "{sys.executable}" -m pip install --force-reinstall .'
        raise InputError(f"A package that tpxl needs is missing or broken: {error}\n{fix}") from None
    path = install.addin_path(folder) if folder is not None or runtime.on_windows() else None
    install_command = "python -m tpxl install" + ("" if folder is None else f' --to "{folder}"')
    show(doctor.examine(path, current, install_command))
    say("No fault found." if runtime.on_windows() else f"No fault found. {install.ELSEWHERE}")


def show(findings: Iterable["Finding"]) -> None:
    """Print each finding as it comes. Raises at the end if any is a fault."""
    from tpxl.cli.terminal import say
    from tpxl.model.errors import InputError
    from tpxl.model.wording import counted

    faults = 0
    for finding in findings:
        say(f"{'FAULT' if finding.fix else 'ok':<6} {finding.subject}: {finding.detail}")
        if finding.fix:
            say(f"       Fix: {finding.fix}")
            faults += 1
    if faults:
        raise InputError(f"{counted(faults, 'fault')} found.")
