"""Run each kind of export in its own program."""

import ctypes
import math
import runpy
import shutil
import subprocess

import numpy as np
import openpyxl
import pytest
from python_calamine import CalamineWorkbook

import actuproof as ap
from actuproof.numeric.export import SUFFIXES
from actuproof.numeric.export.source import function_names
from actuproof.numeric.export.to_c import C
from actuproof.numeric.export.to_numpy import NUMPY
from actuproof.numeric.export.to_r import R
from actuproof.numeric.problem import formulate


def program(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def by_numpy(path, calls):
    module = runpy.run_path(str(path))
    names = function_names(NUMPY, list(calls))
    return [module[name](*columns) for name, columns in zip(names, calls.values(), strict=True)]


def by_r(path, calls):
    def vector(column):
        return "c(" + ",".join("NaN" if math.isnan(x) else float(x).hex() for x in column) + ")"

    script = [f"options(warn = 2); source('{path.name}', encoding = 'UTF-8')"]
    for name, columns in zip(function_names(R, list(calls)), calls.values(), strict=True):
        script.append(f"cat(sprintf('%.17g', {name}({','.join(map(vector, columns))})), '\\n')")
    path.with_name("use.R").write_text("\n".join(script))
    printed = run(program("Rscript"), "use.R", cwd=path.parent).replace("NA", "NaN")
    return [np.array(line.split(), dtype=float) for line in printed.splitlines()]


def by_c(path, calls):
    library = path.with_suffix(".so")
    strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
    run(program("cc"), *strict, "-shared", "-fPIC", "-o", library, path, "-lm")
    results = []
    for name, columns in zip(function_names(C, list(calls)), calls.values(), strict=True):
        function = ctypes.CDLL(str(library))[name]
        function.restype, function.argtypes = ctypes.c_double, [ctypes.c_double] * len(columns)
        results.append([function(*point) for point in zip(*columns, strict=True)] or function())
    return results


def recalculated(books, folder):
    """For each (workbook, inputs by name), column B by the name in column A."""
    copies = []
    for number, (path, inputs) in enumerate(books):
        book = openpyxl.load_workbook(path)  # which drops the stored results
        for name, value, *_ in book.active.iter_rows():
            if name.value in inputs:
                value.value = inputs[name.value]
        copies.append(folder / f"copy{number}.xlsx")
        book.save(copies[-1])
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    run(program("soffice"), profile, *convert, *copies)
    sheets = (CalamineWorkbook.from_path(folder / "out" / copy.name) for copy in copies)
    rows = (sheet.get_sheet_by_index(0).to_python() for sheet in sheets)
    return [{row[0]: math.nan if row[1] == "" else row[1] for row in table} for table in rows]


LANGUAGES = dict(zip(SUFFIXES, ("numpy", "r", "c", "excel"), strict=True))
RUNNERS = {".py": by_numpy, ".R": by_r, ".c": by_c}


def check(path, formulas, columns, tolerance, tables=None):
    """The export at `path` gives the compiled function's values at the points `columns`."""
    function = ap.compile(formulas, rtol=1e-13)
    given = columns | (tables or {})
    wanted = function(**{name: given[name] for name in function.arguments})
    if path.suffix == ".xlsx":
        points = [
            dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
        ]
        sheets = recalculated([(path, point) for point in points], path.parent)
        found = [[sheet[name] for sheet in sheets] for name in formulas]
    else:
        needs = {name: formulate(formula)[0].arguments for name, formula in formulas.items()}
        calls = {
            name: [columns[argument] for argument in needs[name] if argument in columns]
            for name in formulas
        }
        found = RUNNERS[path.suffix](path, calls)
    for name, values, exact in zip(formulas, found, wanted, strict=True):
        values = np.broadcast_to(values, exact.shape)
        np.testing.assert_allclose(values, exact, rtol=tolerance(name), atol=1e-300, err_msg=name)
