import pytest
from hypothesis import given

from simlab import CaseError
from simlab.files.link import from_link, to_link
from tests.markets import first_market
from tests.strategies import markets

RELEASED = (
    "VczBCsIwEIThd5lzhERQYW-C4ENID0mzkYWmkaTVQ8m7q0FoPc__zYKQcrQTCEXiYN2ut4Wh8ORcJI0go-DmwgV0WyD-E55RO4U7"
    "j5ztlPJmuaLFrVFIIfBvjS_Q_qAVHll6Bp107b4nQ7J-4y9_3olftdGrNsfG6xs"
)


def test_a_link_from_the_first_release_opens_even_after_a_mail_program():
    assert from_link(RELEASED) == from_link(f"{RELEASED[:50]}%0A{RELEASED[50:]}).") == first_market()


@given(markets(most_periods=2, physics=True, through_time=True, designs=True))
def test_a_link_holds_the_whole_case(case):
    assert from_link(to_link(case)) == case


def test_a_link_cut_anywhere_says_so():
    for length in range(len(RELEASED) - 1):
        with pytest.raises(CaseError, match="cut short"):
            from_link(RELEASED[:length])
