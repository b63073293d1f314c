"""Build the command line from the subcommand modules and run it."""

import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from tpxl import __version__
from tpxl.cli.terminal import say
from tpxl.model.errors import TpxlError

COMMANDS = (
    "solve",
    "compare",
    "explain",
    "exercises",
    "calc",
    "new",
    "install",
    "uninstall",
    "doctor",
    "lite",
    "study",
)
"""Each is a module of this package with a typer function `command`, which imports heavy libraries when it runs."""

INTERRUPTED = 130


def main() -> None:
    """Exit with 0; with 1 and one message for a fault in the user's data; with 2 for wrong usage."""
    try:
        try:
            _application(sys.argv[1:2])(prog_name="tpxl")
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except TpxlError as error:
        _fail(str(error))
    except MemoryError:
        _fail("There is not enough memory for this problem.")
    except OSError as error:
        # Python flushes stdout once more as it ends, which would fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        if isinstance(error, BrokenPipeError):
            sys.exit(1)
        _fail(f"{error.filename or 'Cannot write the output'}: {error.strerror or error}.")
    except Exception as error:
        if os.environ.get("TPXL_DEBUG"):
            raise
        _fail(f"tpxl failed, through a fault of its own: {error!r}. Set TPXL_DEBUG=1 to see where.")


def _application(first_argument: list[str]) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["--help", "-h"]},
    )
    app.callback()(_options)
    for name in [name for name in COMMANDS if name in first_argument] or COMMANDS:
        app.command(name)(import_module(f"tpxl.cli.{name}").command)
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"tpxl {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """The transportation problem as Excel formulas, and from the command line."""


def _fail(message: str) -> None:
    say(message, error=True)
    sys.exit(1)
