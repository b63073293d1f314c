import sys

import pytest

from tpxl.exact.core import lemon


@pytest.fixture(params=["with pylmcf", "without pylmcf"])
def engine(request, monkeypatch):
    if request.param == "without pylmcf":
        monkeypatch.setitem(sys.modules, "pylmcf", None)
    lemon._graph_class.cache_clear()
    assert lemon.can_carry(1) == (request.param == "with pylmcf")
    yield
    lemon._graph_class.cache_clear()
