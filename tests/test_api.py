"""Every public name is documented in full, and the released ones are still there."""

import dataclasses
import inspect
import re

import pytest
from docstring_parser import DocstringStyle, parse

import tpxl
from tests import api_page

RELEASED = """Problem Solution TpxlError InputError InfeasibleError LimitError methods Method register_method
unregister_method steps tie_outcomes solve modi modi_steps compare sensitivity what_if check_plan solve_lanes assign
read_problem examples random_problem study"""


def test_the_released_names_stay():
    assert set(RELEASED.split()) <= set(tpxl.__all__)


@pytest.mark.parametrize("name", tpxl.__all__)
def test_a_docstring_has_an_example_and_names_every_parameter_or_field(name):
    member = getattr(tpxl, name)
    text = inspect.getdoc(member)
    assert "Examples\n--------\n" in text
    if dataclasses.is_dataclass(member):
        inherited = {
            field.name
            for base in member.__mro__[1:]
            if base.__name__ in tpxl.__all__
            for field in dataclasses.fields(base)
        }
        expected = [field.name for field in dataclasses.fields(member) if field.name not in inherited]
    elif not callable(member) or (inspect.isclass(member) and issubclass(member, Exception)):
        expected = []
    else:
        expected = inspect.signature(member).parameters
    listed = re.findall(r"\w+", " ".join(entry.arg_name for entry in parse(text, DocstringStyle.NUMPYDOC).params))
    assert [each for each in expected if each not in listed and not each.startswith("_")] == []


def test_the_api_page_is_up_to_date():
    assert api_page.PAGE.read_text(encoding="utf-8") == api_page.page(), "Run `python -m tests.api_page`."
