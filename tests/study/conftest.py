import pytest

from headrace.errors import InputError
from headrace.study.load import load_study


@pytest.fixture
def write(tmp_path):
    """Writes study.yaml, and each keyword as a CSV file beside it."""

    def written(study, **tables):
        for name, content in tables.items():
            (tmp_path / f"{name}.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        (tmp_path / "study.yaml").write_bytes(study.encode() if isinstance(study, str) else study)
        return tmp_path / "study.yaml"

    return written


@pytest.fixture
def load(write):
    return lambda study, **tables: load_study(write(study, **tables))


@pytest.fixture
def refusal(load, tmp_path):
    """The lines of the error, with the folder taken out of their paths."""

    def lines(study, **tables):
        with pytest.raises(InputError) as error:
            load(study, **tables)
        return str(error.value).replace(f"{tmp_path}/", "").split("\n")

    return lines
