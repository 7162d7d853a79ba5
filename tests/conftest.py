"""Property tests are seeded and quick. `--hypothesis-profile thorough` searches afresh, and for much longer."""

from hypothesis import HealthCheck, settings

settings.register_profile("thorough", max_examples=3000, deadline=None, suppress_health_check=list(HealthCheck))
settings.register_profile("quick", settings.get_profile("thorough"), max_examples=60, derandomize=True, database=None)
settings.load_profile("quick")
