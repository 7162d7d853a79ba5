from simlab.program.notation import as_text, equation, with_numbers
from tests.markets import cleared, first_market


def test_a_constraint_is_written_with_symbols_and_with_its_numbers():
    solution = cleared(first_market()).solution
    (balance,) = solution.program.rows
    assert as_text(equation(balance, solution.program)) == "p[G,1] − d[D,1] = 0"
    assert with_numbers(balance, solution) == "100 − 100 = 0"
