"""How large a case may be. Each limit is far above what a course needs."""

MAX_MAGNITUDE = 1e9
MAX_NAME_LENGTH = 200
MAX_TEXT_LENGTH = 20_000
MAX_PERIODS = 35_136
"""A leap year of quarter hours."""
MAX_COMPONENTS = 30_000
MAX_BLOCKS = 1_000
MAX_STAGES = 50
MAX_SIZE = 2_000_000
"""Components, blocks and loss segments, times periods, times markets cleared: roughly the program's variables."""
