"""The VBA of a built file: a wrapper for each function of the table, and the way from there to Python.

Of xlwings' VBA only the notice and the DLL's declaration are taken. The rest would let an open workbook choose the
interpreter, and would offer RunPython to every worksheet formula.
"""

import re
from importlib import resources
from string import Template

from tpxl.formulas.function import MAX_TEXT, Function
from tpxl.formulas.table import FUNCTIONS
from tpxl.hosts.excel.runtime import Runtime, xlwings_file
from tpxl.hosts.excel.vba_text import assignment, help_literal
from tpxl.model.errors import InputError
from tpxl.model.inputs import MAX_ROUTES

ADDIN_NAME = "tpxl.xlam"
WORKBOOK, CONNECTION, BRIDGE, WRAPPERS = "ThisWorkbook", "XlwingsServer", "TpxlBridge", "TpxlFunctions"

MOST_CELLS = MAX_ROUTES * 6 // 5
"""In one range: the most routes that a problem may have, and room for their labels."""

_DECLARATION = re.compile(r'Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings(\d\d)-.*')


def vba_modules(runtime: Runtime) -> dict[str, str]:
    """The code of each module by name, with the line ends that VBA stores."""
    modules = {
        WORKBOOK: _filled("workbook.vba", descriptions="\n".join(map(_description, FUNCTIONS))),
        CONNECTION: _connection(runtime),
        BRIDGE: _filled(
            "bridge.vba",
            record=runtime.record(),
            addin_name=ADDIN_NAME,
            most_cells=MOST_CELLS,
            most_cells_text=f"{MOST_CELLS:,}",
            max_text=MAX_TEXT,
        ),
        WRAPPERS: "\n".join(["Option Explicit\n", *map(_wrapper, FUNCTIONS)]),
    }
    return {name: code.replace("\n", "\r\n") for name, code in modules.items()}


def _wrapper(function: Function) -> str:
    name = function.name
    parameters = ", ".join(f"{'Optional ' if each.optional else ''}{each.name}" for each in function.arguments)
    names = ", ".join(each.name for each in function.arguments)
    return (
        f"Public Function {name}({parameters})\n"
        f"Attribute {name}.VB_Description = {help_literal(function.description)}\n"
        f'    {name} = TpxlCall("{name}", {function.single_value}, Array({names}))\n'
        "End Function\n"
    )


def _description(function: Function) -> str:
    texts = [function.name, function.description, *(argument.help for argument in function.arguments)]
    return "    Describe " + ", _\n        ".join(map(help_literal, texts))


def _connection(runtime: Runtime) -> str:
    source = xlwings_file("xlwings_custom_addin.bas").decode("latin-1").replace("\r", "")
    notice = re.search(r"^'xlwings is distributed under.*(?:\n'.*)+", source, re.MULTILINE)
    declared = {found[1]: found[0] for found in _DECLARATION.finditer(source)}
    if notice is None or declared.keys() != {"32", "64"}:
        raise InputError(f"tpxl cannot build from xlwings {runtime.xlwings_version}. Install tpxl again with pip.")
    return _filled(
        "connection.vba",
        notice=notice[0],
        declarations=f"#If Win64 Then\nPrivate {declared['64']}\n#Else\nPrivate {declared['32']}\n#End If",
        dll_folder=assignment("folder", runtime.dll_folder.rstrip("\\")),
        dll64=runtime.dll_name(64),
        dll32=runtime.dll_name(32),
        command=assignment("commandLine", runtime.server_command()),
    )


def _filled(template: str, **values: object) -> str:
    return Template(resources.files(__package__).joinpath(template).read_text(encoding="ascii")).substitute(values)
