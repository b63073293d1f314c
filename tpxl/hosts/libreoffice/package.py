"""Build `tpxl.oxt`, the extension that gives Calc the functions of the table. It needs no SDK."""

import io
import json
import sys
import zipfile
import zlib
from importlib.resources import files
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

import tpxl
from tpxl.formulas.function import Function
from tpxl.formulas.table import FUNCTIONS

FILE_NAME = "tpxl.oxt"
IDENTIFIER = "tpxl.calc"
OLDEST = "24.8"
"""The first LibreOffice with LET, which the extension and the templates use."""

# Saved .ods files spell a function as this, a dot and its name, so it must never change.
SERVICE = "tpxl.Functions"
_SERVE = (
    "import sys; sys.argv[1] in sys.path or sys.path.insert(0, sys.argv[1]); "
    "from tpxl.hosts.libreoffice.worker import serve; serve()"
)
_MEDIA_TYPES = {
    "functions.idl": "uno-typelibrary;type=RDB",
    "component.py": "uno-component;type=Python",
    "CalcAddIns.xcu": "configuration-data",
}
_GRID = "sequence< sequence< any > >"


def extension_file() -> bytes:
    """The content of `tpxl.oxt`, whose worker is the running Python with this tpxl."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in {"description.xml": _description(), **_parts()}.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, text, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def extension_version() -> str:
    """tpxl's version and a checksum, by which an installed extension is known to be what would be built now."""
    return f"{tpxl.__version__}.{zlib.crc32(json.dumps(_parts()).encode())}"


def _parts() -> dict[str, str]:
    """The text of the extension's files, by their paths there."""
    sources = {each.name: each for each in files("tpxl.hosts.libreoffice.extension").iterdir()}
    modules = sorted(name for name in sources if name.endswith(".py"))
    return {
        "META-INF/manifest.xml": _manifest(),
        "functions.idl": _interface(),
        "CalcAddIns.xcu": _wizard_help(),
        "settings.json": _settings(),
        "component.py": sources["component.py.in"].read_text("utf-8"),
        **{f"pythonpath/tpxl_calc/{name}": sources[name].read_text("utf-8") for name in modules},
    }


def _settings() -> str:
    functions = {
        function.name: {
            "single_value": function.single_value,
            "required": sum(not argument.optional for argument in function.arguments),
        }
        for function in FUNCTIONS
    }
    # -E and -P keep Calc's current folder, often a workbook's, off the import path.
    command = [sys.executable, "-E", "-P", "-c", _SERVE, str(Path(tpxl.__file__).parents[1])]
    return json.dumps({"command": command, "functions": functions}, indent=1)


def _manifest() -> str:
    entries = "".join(
        f'<m:file-entry m:full-path="{path}" m:media-type="application/vnd.sun.star.{kind}"/>'
        for path, kind in _MEDIA_TYPES.items()
    )
    return f'<m:manifest xmlns:m="http://openoffice.org/2001/manifest">{entries}</m:manifest>'


def _description() -> str:
    return (
        '<description xmlns="http://openoffice.org/extensions/description/2006" '
        'xmlns:d="http://openoffice.org/extensions/description/2006" '
        'xmlns:l="http://libreoffice.org/extensions/description/2011">'
        f'<dependencies><l:LibreOffice-minimal-version value="{OLDEST}" d:name="LibreOffice {OLDEST}"/></dependencies>'
        f'<identifier value="{IDENTIFIER}"/><version value="{extension_version()}"/>'
        '<display-name><name lang="en">tpxl: the transportation problem as formulas</name></display-name>'
        "</description>"
    )


def _interface() -> str:
    """The functions in UNO IDL. Calc fills in `document` itself, and takes a parameter of type `any` as optional."""
    methods = []
    for function in FUNCTIONS:
        parameters = ["[in] com::sun::star::beans::XPropertySet document"]
        parameters += [
            f"[in] {'any' if argument.optional else _GRID} argument{number}"
            for number, argument in enumerate(function.arguments)
        ]
        methods.append(f"{_GRID} {function.name}({', '.join(parameters)});")
    return "\n".join(["module tpxl { interface XFunctions {", *methods, "}; };", ""])


def _wizard_help() -> str:
    functions = _group("AddInFunctions", *map(_function_help, FUNCTIONS))
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" '
        'oor:name="CalcAddIns" oor:package="org.openoffice.Office">'
        f"{_group('AddInInfo', _entry(SERVICE, functions))}</oor:component-data>"
    )


def _function_help(function: Function) -> str:
    parameters = (
        _entry(f"argument{number}", _text("DisplayName", argument.name), _text("Description", argument.help))
        for number, argument in enumerate(function.arguments)
    )
    return _entry(
        function.name,
        _text("DisplayName", function.name),
        _text("Description", function.description),
        _text("CompatibilityName", function.name),  # The name in an .xlsx file.
        '<prop oor:name="Category"><value>Add-In</value></prop>',
        _group("Parameters", *parameters),
    )


def _group(name: str, *content: str) -> str:
    return f'<node oor:name="{name}">{"".join(content)}</node>'


def _entry(name: str, *content: str) -> str:
    return f'<node oor:name={quoteattr(name)} oor:op="replace">{"".join(content)}</node>\n'


def _text(name: str, value: str) -> str:
    return f'<prop oor:name="{name}"><value xml:lang="en-US">{escape(value)}</value></prop>'
