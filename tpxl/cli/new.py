"""`tpxl new`: write a template workbook."""

import os
from pathlib import Path
from typing import Annotated

import typer

from tpxl.cli.terminal import say
from tpxl.model.errors import InputError
from tpxl.workbooks.atomic import write_atomically
from tpxl.workbooks.templates import TEMPLATES, build_template

_OUT_HELP = (
    "Default: NAME.xlsx, and on Windows also NAME.xlsm. "
    "An .xlsx uses the add-in; an .xlsm has the functions built in, for this computer."
)


def command(
    name: Annotated[str, typer.Argument(metavar="NAME", help=f"One of: {', '.join(TEMPLATES)}.")],
    output: Annotated[Path | None, typer.Argument(metavar="[OUT]", help=_OUT_HELP, show_default=False)] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace OUT if it exists.")] = False,
) -> None:
    """Write a template workbook to start from."""
    from tpxl.hosts.excel.runtime import on_windows

    name = name.lower().replace("-", "_").removesuffix(".xlsx")
    paths = [output or Path()]
    if os.path.isdir(paths[0]):
        paths = [paths[0] / f"{name}{suffix}" for suffix in ((".xlsx", ".xlsm") if on_windows() else (".xlsx",))]
    contents = {path: _content(name, path) for path in paths}
    for path in paths:
        if os.path.lexists(path) and not force:
            raise InputError(f"{path} exists. Choose another name, or add --force to replace it.")
    for path, content in contents.items():
        write_atomically(path, content)
        say(f"Wrote {path}")
    if len(paths) > 1:
        say(f"In Excel, open {paths[1]} and allow macros: it carries the TP_ functions, for this computer.")
        say(f"{paths[0]} is for LibreOffice Calc, for python -m tpxl calc, and for sending to others.")


def _content(name: str, path: Path) -> bytes:
    if path.suffix.lower() == ".xlsx":
        return build_template(name)
    if path.suffix.lower() != ".xlsm":
        raise InputError(f"{path} must end in .xlsx, or in .xlsm for a workbook with the functions built in.")
    from tpxl.hosts.excel.build import make_live

    return build_template(name, make_live)
