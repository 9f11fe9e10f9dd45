import itertools
import json
import re

import pandas as pd
import pytest
import vl_convert

from fishbook import InputError
from fishbook.plots.sliders import slider_chart

RATES, TRIPS = [0.1, 0.2, 0.1 + 0.2], [5, 10, 50]
TABLE = pd.DataFrame(
    [(rate, trips, age, rate * trips * age) for rate, trips, age in itertools.product(RATES, TRIPS, [1, 2])],
    columns=["M (per year)", "trips", "age [years]", "fish"],
)


def chart(frame=TABLE, **changes):
    given = {"x": "age [years]", "y": "fish", "sliders": ["M (per year)", "trips"], "colour": None}
    return slider_chart(frame, **{**given, "mark": "bar", "start": {}, "alt": "", "stamp": "", **changes})


@pytest.mark.parametrize(("rate", "trips"), [(0.1, 5), (0.3, 10), (0.2, 50)])
def test_the_chart_draws_the_rows_at_its_sliders_and_names_their_values(rate, trips):
    spec = chart(start={"M (per year)": rate, "trips": trips})
    spec["mark"]["aria"] = True  # each bar then states its value
    picture = vl_convert.vegalite_to_svg(json.dumps(spec), vl_version="5.21")
    drawn = [float(value) for value in re.findall(r'fish: ([\d.]+)"', picture)]
    assert drawn == pytest.approx([rate * trips, 2 * rate * trips])
    assert f"M (per year): {rate}<" in picture and f"trips: {trips}<" in picture


def test_noise_in_the_last_digits_leaves_the_stored_chart_alone():
    ties = TABLE.assign(fish=0.12345)
    assert chart(ties.assign(fish=0.12345 - 1e-15)) == chart(ties.assign(fish=0.12345 + 1e-15))


@pytest.mark.parametrize(
    ("frame", "changes", "message"),
    [
        (TABLE, {"y": "weight"}, "no column"),
        (TABLE, {"sliders": ["trips"]}, "more than one row"),
        (TABLE[2:], {}, "every combination"),
        (TABLE.query("trips == 5"), {}, "two values or more"),
        (TABLE, {"start": {"fish": 1}}, "only the sliders"),
    ],
)
def test_a_table_that_would_draw_wrongly_is_refused(frame, changes, message):
    with pytest.raises(InputError, match=message):
        chart(frame, **changes)
