import random
from itertools import combinations

from pytest import approx

from simlab.drawing.geography import on_the_map
from simlab.drawing.layout import COLUMN, ROW, with_positions
from tests.markets import bus, market


def placed(coordinates, *others):
    case = on_the_map(market(*map(bus, [*coordinates, *others])), coordinates)
    return {each.id: (each.x, each.y) for each in with_positions(case).buses}


def test_north_is_up_and_a_degree_of_longitude_is_half_as_long_at_sixty_north():
    spots = placed({f"{x} {y}": (x, y) for x in range(0, 21, 2) for y in range(55, 66)})
    (west, north), (east, south) = spots["0 65"], spots["20 55"]
    assert north < south and east - west == approx(south - north, rel=0.05)


def test_buses_at_one_place_or_at_none_are_kept_apart():
    chance = random.Random(0)
    spots = placed({f"N{n}": (chance.randrange(4), chance.randrange(3)) for n in range(60)}, "Nowhere")
    for (x, y), (other_x, other_y) in combinations(spots.values(), 2):
        assert abs(x - other_x) >= COLUMN - 20 or abs(y - other_y) >= ROW - 20


def test_coordinates_that_are_all_alike_say_nothing():
    case = market(bus("A"), bus("B"))
    assert on_the_map(case, {"A": (1, 2), "B": (1, 2)}) == case
