import pytest
from hypothesis import given
from hypothesis import strategies as st

from simlab import CaseError
from simlab.case.fields import fields_of
from simlab.case.model import Offer
from simlab.editing.typed import as_typed, read_number, read_typed

PRICE = fields_of(Offer)["price"]
READINGS = {
    "70": 70, " $70.50 ": 70.5, "12,5": 12.5, "0,125": 0.125, "1,200.5": 1200.5, "1.200,5": 1200.5, "1 200": 1200,
    "1,200,000": 1.2e6, "\u221230": -30, "(30)": -30, "-$5": -5, "250 MW": 250, "70 €/MWh": 70, "3e-5": 3e-5, ".5": 0.5,
}  # fmt: skip


@pytest.mark.parametrize(("text", "value"), READINGS.items())
def test_numbers_are_read_as_people_type_them(text, value):
    assert read_number(text) == value


@pytest.mark.parametrize("text", ["abc", "nan", "inf", "1e999", "1.2.3", "5 kW", "--5", "1,200", "1 2", "."])
def test_what_is_unclear_is_refused(text):
    with pytest.raises(CaseError, match="Type one"):
        read_number(text)


@pytest.mark.parametrize("text", ["1, 2.5, -3", "1\t2,5\t-3", "1\n2.5\n-3\n", "1 2.5 -3", "1,2.5,-3", "1; 2,5; -3"])
def test_a_row_of_numbers(text):
    assert read_typed(PRICE, text, 3) == [1, 2.5, -3]


@given(st.lists(st.decimals(-1e6, 1e6, places=4).map(float), min_size=2, max_size=5))
def test_what_a_field_shows_reads_back_unchanged(values):
    assert read_typed(PRICE, as_typed(tuple(values)), len(values)) == values
