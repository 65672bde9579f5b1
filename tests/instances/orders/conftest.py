import pytest

from anticipo.instances.orders import Dialect, read_orders


@pytest.fixture
def saved(tmp_path):
    def save(text, name="orders.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


@pytest.fixture
def read(saved):
    """Read CSV text with a small fleet. The fields of `Dialect` may be given directly."""

    def read_text(text, **options):
        dialect = {k: options.pop(k) for k in Dialect.__dataclass_fields__ if k in options}
        fleet = {} if "fleet" in options else {"vehicles": 2, "depot": 0, "shift": "08:00-17:00"}
        if fleet and not {"durations", "distances"} & set(options):
            fleet["depot"] = (0, 0)
        return read_orders(saved(text), **fleet | options, dialect=Dialect(**dialect))

    return read_text
