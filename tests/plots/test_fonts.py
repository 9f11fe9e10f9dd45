import warnings

import pytest

from fishbook.plots import fonts
from fishbook.plots.style import axes

pytestmark = pytest.mark.filterwarnings("ignore:Glyph")


def chart(label):
    ax = axes()
    ax.bar([label, "south"], [1, 2])
    ax.set_title(label)
    return ax.figure


def draws_every_glyph(figure):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure.canvas.draw()
    return not any("Glyph" in str(warning.message) for warning in caught)


def test_latin_greek_and_cyrillic_need_no_other_font():
    assert fonts.add_fonts(chart("Ōtākou σ Треска 20\u202f000")) == ""
    assert fonts.font_advice(["Ōtākou σ\nТреска"]) == ""


def test_a_label_falls_back_on_a_font_that_has_its_characters():
    script_letters = "\u210a\u210b"  # the first is in the STIX fonts that come with matplotlib
    assert not draws_every_glyph(chart(script_letters))
    figure = chart(script_letters)
    assert fonts.add_fonts(figure) == ""
    assert draws_every_glyph(figure)


def test_chinese_is_drawn_or_else_reported():
    figure = chart("东海")
    assert (fonts.add_fonts(figure) == "") == draws_every_glyph(figure) == (fonts.font_advice(["东海"]) == "")


@pytest.mark.parametrize(
    ("label", "font"), [("东海", "Noto Sans CJK"), ("マグロ", "Noto Sans CJK"), ("ปลา", "Noto Sans Thai")]
)
def test_the_advice_names_the_font_for_the_script(monkeypatch, label, font):
    monkeypatch.setattr(fonts, "_installed", list)
    assert set(fonts.add_fonts(chart(label))) == set(label)
    assert f"Install {font} (" in fonts.font_advice(["north", label])
