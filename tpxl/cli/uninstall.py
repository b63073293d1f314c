"""`tpxl uninstall`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[
        Path | None, typer.Option("--from", metavar="DIR", help="The folder that was given to install --to.")
    ] = None,
    libreoffice: Annotated[bool, typer.Option("--libreoffice", help="From LibreOffice Calc.")] = False,
) -> None:
    """Remove the add-in that `tpxl install` built."""
    if libreoffice:
        _remove_from_calc(folder)
    else:
        _remove_from_excel(folder)


def _remove_from_calc(folder: Path | None) -> None:
    from tpxl.cli.terminal import say
    from tpxl.hosts.libreoffice import install, package

    if folder is None:
        say(
            "Removed tpxl from LibreOffice."
            if install.uninstall()
            else "Nothing to remove: tpxl is not in LibreOffice."
        )
    else:
        path = folder / package.FILE_NAME
        say(f"Removed {path}" if install.remove_built(folder) else f"Nothing to remove: there is no {path}")


def _remove_from_excel(folder: Path | None) -> None:
    from tpxl.cli.terminal import say
    from tpxl.hosts.excel import install, runtime

    if folder is None and not runtime.on_windows():
        say("Nothing to remove: the add-in is installed only on Windows. For a file built with --to, give --from.")
        say("For the extension in LibreOffice, give --libreoffice.")
        return
    path = install.addin_path(folder)
    say(f"Removed {path}" if install.uninstall(path) else f"Nothing to remove: there is no {path}")
