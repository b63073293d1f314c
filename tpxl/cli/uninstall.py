"""`tpxl uninstall`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[
        Path | None, typer.Option("--from", metavar="DIR", help="The folder that was given to install --to.")
    ] = None,
) -> None:
    """Remove the add-in that `tpxl install` built."""
    from tpxl.cli.terminal import say
    from tpxl.hosts.excel import install, runtime

    if folder is None and not runtime.on_windows():
        say("Nothing to remove: the add-in is installed only on Windows. For a file built with --to, give --from.")
        return
    path = install.addin_path(folder)
    say(f"Removed {path}" if install.uninstall(path) else f"Nothing to remove: there is no {path}")
