from itertools import combinations, pairwise

import pytest

from simlab.drawing.layout import place


def mesh(columns, rows):
    buses = [f"{column},{row}" for column in range(columns) for row in range(rows)]
    links = [(f"{column},{row}", f"{column + 1},{row}") for column in range(columns - 1) for row in range(rows)]
    links += [(f"{column},{row}", f"{column},{row + 1}") for column in range(columns) for row in range(rows - 1)]
    return buses, links


def assert_roomy(points):
    for (x, y), (other_x, other_y) in combinations(points.values(), 2):
        assert abs(x - other_x) >= 400 or abs(y - other_y) >= 200


NAMES = [str(number) for number in range(25)]
NETWORKS = {
    "empty": ([], []),
    "unconnected": (NAMES, []),
    "chain": (NAMES, list(pairwise(NAMES))),
    "star": (NAMES, [("0", name) for name in NAMES[1:]]),
    "complete": (NAMES[:6], list(combinations(NAMES[:6], 2))),
    "loops, repeats and strays": (NAMES[:4], [("0", "0"), ("0", "1"), ("1", "0"), ("2", "nowhere")]),
    "mesh": mesh(5, 6),
    "large mesh": mesh(20, 20),
}


@pytest.mark.parametrize("name", NETWORKS)
def test_every_bus_gets_its_own_room_on_the_grid_and_the_same_each_time(name):
    buses, links = NETWORKS[name]
    points = place(buses, links, {}, {})
    assert list(points) == buses
    assert all(x % 20 == 0 and y % 20 == 0 for x, y in points.values())
    assert_roomy(points)
    assert place(buses, links, {}, {}) == points


def test_a_triangle_stands_on_its_point():
    points = place(["A", "B", "C"], [("A", "B"), ("B", "C"), ("C", "A")], {}, {})
    assert points == {"A": (0, 0), "B": (440, 0), "C": (220, 220)}


@pytest.mark.parametrize("shape", [(3, 10), (2, 7), (6, 20)])
def test_a_long_network_takes_the_shape_of_the_pane(shape):
    xs, ys = zip(*place(*mesh(*shape), {}, {}).values(), strict=True)
    assert 1 < (max(xs) - min(xs)) / (max(ys) - min(ys)) < 2


def crossings(points, links):
    def straddles(line, other):
        start, end = line
        first, second = (((end - start).conjugate() * (point - start)).imag for point in other)
        return first * second < 0

    lines = [[complex(*points[bus]) for bus in link] for link in links]
    return sum(straddles(one, other) and straddles(other, one) for one, other in combinations(lines, 2))


RTS_24 = (
    "1-2 1-3 1-5 2-4 2-6 3-9 3-24 4-9 5-10 6-10 7-8 8-9 8-10 9-11 9-12 10-11 10-12 11-13 11-14 12-13 12-23 13-23 "
    "14-16 15-16 15-21 15-24 16-17 16-19 17-18 17-22 18-21 19-20 20-23 21-22"
)


def test_the_24_bus_grid_has_few_crossings():
    links = [tuple(link.split("-")) for link in RTS_24.split()]
    assert crossings(place(NAMES[1:], links, {}, {}), links) <= 2


def test_known_buses_stay_put_and_new_ones_join_them():
    known = {"A": (1003.5, -77.0), "B": (1500.0, -80.0)}
    points = place(["A", "B", "C", "D"], [("A", "C"), ("B", "C")], known, {})
    assert {bus: points[bus] for bus in known} == known
    assert 1000 < points["C"][0] < 1500
    assert_roomy(points)


def test_islands_stand_side_by_side():
    points = place(["A", "B", "C", "D"], [("A", "C"), ("B", "D")], {}, {})
    assert len({y for _, y in points.values()}) == 1
    assert max(points["A"][0], points["C"][0]) < min(points["B"][0], points["D"][0])


def test_a_bus_with_many_devices_gets_more_room():
    points = place(["A", "B"], [("A", "B")], {}, {"A": 8})
    assert points["B"][0] - points["A"][0] >= 8 * 120 / 2 + 220
