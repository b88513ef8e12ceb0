import pytest
from fitting.reading.one_line_logs import options

from wearout.fitting.reading._log import read_log
from wearout.tables import read_table


@pytest.fixture
def read(tmp_path):
    def read(text, **given):
        (tmp_path / "log.csv").write_text(text.replace(" / ", "\n"), encoding="utf-8")
        return read_log(read_table(tmp_path / "log.csv"), options(**given))

    return read
