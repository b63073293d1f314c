"""The built files, read back with other people's tools."""

import re
import zipfile

import olefile
import openpyxl
import pyopenvba
import pytest
import pyvbaanalysis
from oletools.olevba import VBA_Parser

from tests.hosts.excel.simulated_excel import Excel
from tpxl.formulas.table import FUNCTIONS
from tpxl.hosts.excel.runtime import Runtime


@pytest.fixture(scope="module", params=["addin", "live"])
def built(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="module")
def vba(built):
    parser = VBA_Parser(str(built))
    code = "".join(code for *_, code in parser.extract_macros())
    parser.close()
    return code


def test_the_public_functions_of_standard_modules_are_the_table_with_descriptions(vba):
    names = [function.name for function in FUNCTIONS]
    assert re.findall(r"^Public Function (TP_\w+)", vba, re.MULTILINE) == names
    assert re.findall(r'^Attribute (\w+)\.VB_Description = "[^"]', vba, re.MULTILINE) == names


def test_the_xlwings_notice_is_kept_whole(vba):
    assert "Zoomer Analytics" in vba
    assert "EVEN IF ADVISED OF THE POSSIBILITY OF SUCH DAMAGE" in vba


def test_nothing_reads_settings_from_a_workbook_or_offers_formulas_a_command(vba):
    assert not re.search(r"ActiveWorkbook|GetConfig|\.conf|FullName|Environ\(|RunPython|Shell|cmd\.exe", vba)
    assert re.findall(r"^(\w+ )?Declare ", vba, re.MULTILINE) == ["Private "] * 3


def test_the_source_keeps_within_what_the_vba_editor_takes(vba):
    assert vba.isascii()
    assert not re.search(r"(?<!\r)\n", vba)
    assert max(map(len, vba.splitlines())) < 1023
    assert not re.search(r"(.* _\r\n){25}", vba)


def test_static_analysis_finds_nothing(built):
    assert {name: found for name, found in pyvbaanalysis.analyze_workbook(built).items() if found} == {}


def test_the_package_is_sound(built):
    assert not pyopenvba.check_file(built).issues
    with pyopenvba.ExcelFile(built) as file:
        assert file.validate() == []


def test_the_addin_is_marked_as_one_and_records_its_python(addin, runtime):
    with zipfile.ZipFile(addin) as package:
        assert b"ms-excel.addin.macroEnabled" in package.read("[Content_Types].xml")
    with pyopenvba.ExcelFile(addin) as file:
        assert Runtime.from_record("".join(file.vba_modules().values())) == runtime


def test_a_live_workbook_has_a_document_module_for_each_code_name(live):
    workbook = openpyxl.load_workbook(live)
    code_names = [workbook.code_name, *(sheet.sheet_properties.codeName for sheet in workbook)]
    with zipfile.ZipFile(live) as package, olefile.OleFileIO(package.read("xl/vbaProject.bin")) as project:
        declared = re.findall(r"Document=(\w+)", project.openstream("PROJECT").read().decode())
    assert declared == code_names == ["ThisWorkbook", "Sheet1", "Sheet2", "Sheet3"]


def test_a_live_workbook_calculates_on_its_own(live):
    assert Excel(live).evaluate("TP_COST(Array(4, 6), 30, Array(25, 5))") == 130
