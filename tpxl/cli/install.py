"""`tpxl install`."""

import sys
from pathlib import Path
from typing import Annotated

import typer


def command(
    to: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Build the file in this folder instead. Works on any system.")
    ] = None,
    libreoffice: Annotated[bool, typer.Option("--libreoffice", help="For LibreOffice Calc, on any system.")] = False,
) -> None:
    """Add the TP_ formulas to Excel for Windows, or to LibreOffice Calc."""
    if libreoffice:
        _add_to_calc(to)
    else:
        _add_to_excel(to)


def _add_to_calc(to: Path | None) -> None:
    from tpxl.cli.terminal import say
    from tpxl.hosts.libreoffice import install

    if to is None:
        install.install()
        say("Added tpxl to LibreOffice. Restart Calc, then type =TP_METHODS() in a cell.")
    else:
        say(f"Built {install.build(to)}")
        say(f"The file starts {sys.executable}, so it works only on this computer.")
        say(f"Add it in LibreOffice under {install.BY_HAND}, restart Calc, then type =TP_METHODS() in a cell.")


def _add_to_excel(to: Path | None) -> None:
    from tpxl.cli.doctor import show
    from tpxl.cli.terminal import say
    from tpxl.hosts.excel import doctor, install, runtime

    path = install.addin_path(to)
    current = runtime.Runtime.current()
    say(f"Built {path}" if install.install(path, current) else f"{path} is up to date.")
    if not runtime.on_windows():
        say(f"The file starts {current.python}, so build it again on the computer that will use it.")
        say(install.ELSEWHERE)
        return
    show(finding for finding in doctor.runtime_findings(current) if finding.fix)
    step = "Restart Excel" if to is None else "Add it in Excel under File > Options > Add-ins > Go > Browse"
    say(f"{step}, then type =TP_METHODS() in a cell.")
