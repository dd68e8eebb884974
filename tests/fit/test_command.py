import json
import re
import subprocess
import sys

import numpy as np
import pytest

from fishproof import InputError, fit_file


def run(folder, *arguments):
    command = [sys.executable, "-m", "fishproof", "fit", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_the_example_prints_what_python_returns(tmp_path):
    done = run(tmp_path, "--example", "--json", "--bootstrap", "20")
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout) == fit_file(bootstrap=20)


def test_the_text_has_the_columns_the_estimates_and_the_warnings(tmp_path, table):
    table(catch=np.arange(1, 16), odd=np.arange(20, 35))
    done = run(tmp_path, "stock.csv", "--column", "index=odd", "--bootstrap", "20")
    assert done.returncode == 0
    assert "'odd' as index" in done.stdout
    assert re.search(r"MSY +\S+ +\(\S+ to \S+\)", run(tmp_path, "--example").stdout)
    assert "WARNING: K is not identified" in done.stdout


def test_bad_input_has_status_2(tmp_path):
    done = run(tmp_path, "absent.csv")
    assert (done.returncode, done.stdout) == (2, "")
    assert "cannot read absent.csv" in done.stderr


def test_the_example_is_the_audited_table(root):
    printed = (root / "derivations/schaefer1954/table1.py").read_text(encoding="utf-8")
    rows = np.array(re.findall(r'Row\((\d+), "(\d+)", "([\d.]+)"', printed), float)
    series = fit_file(bootstrap=0)["series"]
    columns = [series["year"], series["catch"], series["indices"]["cpue"]["observed"]]
    assert rows.T.tolist() == columns


@pytest.mark.parametrize("kind", ["png", "pdf", "svg"])
def test_a_plot_replaces_only_a_plot(tmp_path, kind):
    path = tmp_path / f"fit.{kind}"
    fit_file(plot=path, bootstrap=0)
    first = path.read_bytes()
    fit_file(plot=path, bootstrap=0, method="schaefer1954", inverse_q=778)
    assert kind.encode() in first[:400].lower()
    assert path.read_bytes() != first
    path.write_text("mine")
    with pytest.raises(InputError, match="not written by fishproof"):
        fit_file(plot=path)
    assert path.read_text() == "mine"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "logistic"}, "the model is one of"),
        ({"shape": 3}, "--shape is for"),
        ({"model": "pella", "shape": 0}, "--shape is a number from"),
        ({"start_depletion": "nan"}, "--start-depletion is a number from"),
        ({"method": "schaefer1954"}, "needs 1/k2"),
        ({"recovery_f": -1}, "--recovery-f"),
        ({"bootstrap": -1}, "--bootstrap"),
        ({"columns": {"index": "survey"}}, "no file has a column 'survey'"),
        ({"plot": "fit.txt"}, "must be a .png"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(InputError, match=message):
        fit_file(**options)


def test_a_method_refuses_data_that_it_cannot_use(table):
    with pytest.raises(InputError, match=r"row 5: .* too few points"):
        fit_file(table(catch=[1, 2, 3, 4], index=[4, 3, 2, 1]))
    with pytest.raises(InputError, match="row 3: the index of 1981 is missing"):
        fit_file(table(catch=[1, 2, 3], index=[4, -1, 2]), method="cadima")
