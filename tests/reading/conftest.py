import pytest

from tests.problem_files import write_csv, write_xlsx


@pytest.fixture(params=["xlsx", "csv"])
def save(request, tmp_path):
    """Writes rows to a file of each kind in turn."""
    return lambda rows: {"xlsx": write_xlsx, "csv": write_csv}[request.param](tmp_path / f"a.{request.param}", rows)
