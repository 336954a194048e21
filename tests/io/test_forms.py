"""One data set in random combinations of forms gives the clean numbers, or a refusal. Never a third outcome."""

import csv
import io
import math

import numpy as np
import openpyxl
import pandas as pd
from hypothesis import HealthCheck, event, given, settings
from hypothesis import strategies as st
from pytest import approx

import hotfluid as hf
from hotfluid.fitting.measured.data import read_measurements
from hotfluid.fitting.measured.shots import Ahead
from hotfluid.io.reading.sources import Options

#: In SI, with their errors.
CLEAN = {
    "T": ([800, 1200, 1600, 2000], [10, 20, 40, 50]),
    "p": ([1e9, 2.125e9, 6.5e9, 12e9], [2e7, 5e7, 1e8, 2e8]),
    "V": ([27.34e-6, 23.5e-6, 17.125e-6, 15e-6], [0.08e-6, 0.05e-6, 0.05e-6, 0.1e-6]),
}
NAMES = {
    "T": ["T", "Temperature", "Sample T", "temp."],
    "p": ["P", "p", "Pressure", "P_calc"],
    "V": ["V", "Vm", "Molar volume"],
}
UNITS = {
    "T": [("K", 1, 0), ("°C", 1, 273.15), ("10^3 K", 1e3, 0)],
    "p": [("GPa", 1e9, 0), ("kbar", 1e8, 0), ("MPa", 1e6, 0), ("barg", 1e5, 101325), ("1e8 Pa", 1e8, 0)],
    "V": [("cm3/mol", 1e-6, 0), ("cm³ mol⁻¹", 1e-6, 0), ("J/bar", 1e-5, 0), ("L/mol", 1e-3, 0)],
}
TITLES = ["{} [{}]", "{} ({})", "{} / {}", "{}, {}", "{}_{}", "unit row", "log {} [{}]", "{} x10^3 [{}]"]
ERRORS = ["{}_err", "{}err", "σ({})", "d{}", "u({})", "±", "esd", "{} error [%]", "2σ", "(", " ± ", "percent signs"]
COLUMNS = st.tuples(
    *(st.tuples(*map(st.sampled_from, (NAMES[q], UNITS[q], TITLES[:-1] * 3 + TITLES, ERRORS))) for q in CLEAN)
)
EXTRAS = st.sets(st.sampled_from(["labels", "title", "comment", "blank", "note", "header again", "commas", "groups"]))


def written(value, extras):
    text = f"{value:,.12f}".rstrip("0").rstrip(".").replace(",", "," * ("groups" in extras))
    return text.translate(str.maketrans(".,", ",.")) if "commas" in extras else text


def columns(quantity, form, extras, typed):
    """Each as its title, its cell in the row of units, and its cells."""
    name, (unit, scale, offset), pattern, how = form
    values, errors = (np.array(own, dtype=float) for own in CLEAN[quantity])
    shares, values, errors = errors / values, (values - offset) / scale, errors / scale
    if pattern.startswith("log"):
        values, errors = np.log10(values), shares / math.log(10)

    def cells(numbers):
        return [float(x) if typed else written(x, extras) for x in numbers]

    own = (name, unit) if pattern == "unit row" else (pattern.format(name, unit), "")
    if how in ("(", " ± "):
        joined = "{}({})" if how == "(" else "{} ± {}"
        # A whole number in brackets would count in the last digits.
        bracketed = [
            written(e, extras) + ("" if how != "(" or round(e, 12) % 1 else ",0" if "commas" in extras else ".0")
            for e in errors
        ]
        return [(*own, [joined.format(written(v, extras), e) for v, e in zip(values, bracketed)])]
    if how == "percent signs":
        return [(*own, cells(values)), (f"{quantity} error", "", [f"{written(100 * x, extras)}%" for x in shares])]
    numbers = 100 * shares if "%" in how else errors * (2 if how == "2σ" else 1)
    return [(*own, cells(values)), (how.format(quantity), "", cells(numbers))]


def rows_of(forms, order, extras, typed):
    found = [column for k in order for column in columns([*CLEAN][k], forms[k], extras, typed)]
    found = [("shot", "", ["#12", "A 3, top", "14", "x"])] * ("labels" in extras) + found
    header, units, cells = zip(*found)
    rows = [list(row) for row in zip(*cells)]
    middle = [["# the cell was reloaded"]] * ("comment" in extras) + [[]] * ("blank" in extras)
    middle += [list(header)] * ("header again" in extras)
    top = [["Table 2. Our results"], []] * ("title" in extras) + [list(header)] + [list(units)] * any(units)
    return [*top, *rows[:2], *middle, *rows[2:], *[["Errors are one sigma"]] * ("note" in extras)]


@settings(max_examples=2 * settings().max_examples, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    COLUMNS,
    st.permutations(range(3)),
    EXTRAS,
    st.sampled_from([",", ";", "\t", "xlsx", "frame"]),
    st.sampled_from(["utf-8", "utf-16"]),
)
def test_the_clean_numbers_or_a_refusal(tmp_path, forms, order, extras, kind, encoding):
    source = tmp_path / "data"
    rows = rows_of(forms, order, extras & {"labels"} if kind == "frame" else extras, kind in ("xlsx", "frame"))
    if kind == "frame":
        titles = [
            f"{title} [{unit}]" if unit else title
            for title, unit in zip(rows[0], rows[1] if len(rows) > 5 else [""] * 9)
        ]
        source = pd.DataFrame(rows[-4:], columns=titles)
    elif kind == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(source)
    else:
        csv.writer(text := io.StringIO(), delimiter=kind).writerows(rows)
        source.write_bytes(text.getvalue().encode(encoding))
    try:
        sets, _ = read_measurements(hf.Fluid("Ar"), source, Ahead(), Options())
    except hf.InputError as error:
        event("refused")
        has_factor = any(
            "x10" in form[2] or (form[2] in ("{}, {}", "{}_{}") and form[1][0][0] == "1") for form in forms
        )
        assert (
            "--decimal" in str(error)
            or "does not start at zero" in str(error)
            or (
                has_factor
                and ("times or divided by" in str(error) or "unit" in str(error) or "no header" in str(error))
            )
        )
        return
    (data,) = sets
    for name, values, errors in (
        ("T", data.T, data.errors[1, 2]),
        ("p", data.p, data.errors[0, 1]),
        ("V", data.values, data.errors[2, 0]),
    ):
        assert values == approx(CLEAN[name][0], rel=1e-8, abs=0)
        assert errors * values == approx(CLEAN[name][1], rel=1e-5, abs=0)
