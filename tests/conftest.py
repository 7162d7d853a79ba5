"""Property tests are seeded and quick. `--hypothesis-profile thorough` searches afresh, and for much longer."""

import json
import os
import tempfile

from hypothesis import HealthCheck, settings

from simlab.case.model import Case

settings.register_profile("thorough", max_examples=3000, deadline=None, suppress_health_check=list(HealthCheck))
settings.register_profile("quick", settings.get_profile("thorough"), max_examples=60, derandomize=True, database=None)
settings.load_profile("quick")

# A failing example prints as a case file, ready to open.
Case._repr_pretty_ = lambda case, printer, cycle: printer.text(f"CASE {json.dumps(case.to_dict())}")

# No test, nor any server that one starts, touches the games in the user's own data folder.
_games = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
os.environ["SIMLAB_DATABASE"] = f"sqlite:///{_games.name}/games.sqlite"
