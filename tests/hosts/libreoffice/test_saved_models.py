"""Solver models in the .xls and .ods files that LibreOffice saves."""

import subprocess

import numpy as np
import pytest

from tests.solver_books import best_total, random_layout, refusal, solved, textbook, write_model

LAYOUTS = ["above", "below", "beside", "interleaved", "lanes", "matrix"]


@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_a_model_gives_the_total_of_highs(soffice, tmp_path, ending):
    totals, signs = {}, ("<=", ">=")
    for seed, layout in enumerate(LAYOUTS * 3):
        rng = np.random.default_rng(seed)
        costs, supply, demand = rng.integers(1, 400, (3, 4)) / 4, [40, 50, 60], rng.integers(5, 35, 4).tolist()
        cells, setup = random_layout(rng, costs, supply, demand, signs, layout)
        totals[write_model(tmp_path / f"{seed}.xlsx", cells, **setup)] = best_total(costs, supply, demand, signs)
    cells = textbook(B16="=100-(7-SUMPRODUCT(Rates,B9:E11))/2")
    totals[write_model(tmp_path / "named.xlsx", cells, {"Rates": "B2:E4"})] = 100 - (7 - best_total()) / 2
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [soffice, profile, "--headless", "--convert-to", ending, "--outdir", tmp_path, *totals]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    for path, total in totals.items():
        data, _ = solved(path.with_suffix(f".{ending}"), "--solver-model")
        assert data["total_cost"] == pytest.approx(total), path.name
    assert "Save this one as .xlsx" in refusal(tmp_path / f"0.{ending}", "--copy", tmp_path / "copy.xlsx")
