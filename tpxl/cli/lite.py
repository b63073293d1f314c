"""`tpxl lite`."""

import os
from pathlib import Path
from typing import Annotated

import typer


def command(
    out: Annotated[Path, typer.Argument(metavar="[OUT]", help="The file to write, or its folder.")] = Path("main.py"),
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Write the formulas for Excel on a Mac or the web (experimental)."""
    from tpxl.cli.terminal import say
    from tpxl.hosts.lite.script import REQUIREMENTS, main_script
    from tpxl.model.errors import InputError
    from tpxl.workbooks.atomic import write_atomically

    path = out / "main.py" if out.is_dir() else out
    if os.path.lexists(path) and not force:
        raise InputError(f"{path} exists. Give another name, or --force to replace it.")
    write_atomically(path, main_script().encode("ascii"))
    say(
        f"Wrote {path}. This is experimental: it has not run in xlwings Lite itself.\n"
        "1. In Excel, add xlwings Lite under Home > Add-ins.\n"
        f"2. Add {' and '.join(REQUIREMENTS)} to its requirements.txt, a line each.\n"
        "3. Replace the text of its main.py with the text of this file.\n"
        "4. Type =TP_METHODS() in a cell."
    )
