"""A cell is read as the number that it shows, or refused: never as another number."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hazmap import InputError
from hazmap.io.numbers import to_degrees, to_number
from hazmap.io.phenomena.cells import to_distance


@pytest.mark.parametrize("zero", "0٠۰０")
@given(whole=st.integers(0, 89_999), cents=st.integers(0, 99), mark=st.sampled_from(".,٫"))
def test_the_digits_of_any_script_keep_their_value(zero, whole, cents, mark):
    def typed(text):
        return "".join(chr(ord(zero) + int(letter)) if letter.isdigit() else letter for letter in text)

    assert to_number(typed(f"{whole}"), set(), "mass_kg") == whole
    assert to_number(typed(f"{whole}{mark}{cents:02} t"), set(), "mass_kg") == pytest.approx(1000 * whole + 10 * cents)
    assert to_distance(typed(f"< {whole}{mark}{cents:02}"), set(), 1).metres == pytest.approx(whole + cents / 100)
    assert to_degrees(typed(f"{whole % 90}{mark}{cents:02}"), "NS") == pytest.approx(whole % 90 + cents / 100)


@settings(max_examples=300)
@given(st.text("∞+><✓*…!=%~°•()é١５7 ", min_size=1, max_size=4))
def test_no_sign_but_a_dash_is_taken_as_not_reached(cell):
    try:
        metres = to_distance(cell, set(), 1).metres
    except InputError:
        return
    assert metres > 0 or math.isnan(metres)


def test_a_raised_digit_is_a_footnote_or_a_power_and_no_digit_of_the_number():
    assert to_distance("35¹", set(), 1).metres == 35 and to_number("2×10⁻⁵", set()) == 2e-5
    with pytest.raises(InputError):
        to_number("12⁴", set(), "height_m")
