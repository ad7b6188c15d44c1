from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of real records and recorded replies that lies beside the checkout."""
    if not (SHARED / "real").is_dir():
        pytest.skip("the real records in ../shared are not here")
    return SHARED
