"""Readers for the two formats, written from the manuals and sharing no code with the writers."""

from collections import deque
from types import SimpleNamespace

import numpy as np


def read_stock_synthesis(text):
    """Take the values one after another, as the program does, so that one too many or too few shows."""
    words = deque(word for line in text.splitlines() for word in line.partition("#")[0].split())

    def take(count):
        return [float(words.popleft()) for _ in range(count)]

    def whole():
        return int(words.popleft())

    def until_the_end(width):
        rows = []
        while (values := take(width))[0] != -9999:
            rows.append(values)
        return np.array(rows).reshape(-1, width)

    data = SimpleNamespace(years=(whole(), whole()), months=take(whole()))
    data.subseasons, data.spawning, data.sexes, data.max_age, data.areas = (whole() for _ in range(5))
    data.fleets = [(*take(5), words.popleft()) for _ in range(whole())]
    data.catches = until_the_end(5)
    data.index_kinds = np.array([take(4) for _ in data.fleets])
    data.indices = until_the_end(5)
    assert whole() == 0, "discards"
    data.mean_sizes = (take(1), until_the_end(7))[1] if whole() else None
    assert whole() == 2, "length bins"
    data.length_bins = take(3)
    assert whole() == 0, "length compositions"
    data.age_bins = take(whole())
    if data.age_bins:
        data.ageing = [(take(data.max_age + 1), take(data.max_age + 1)) for _ in range(whole())]
        data.age_options = np.array([take(7) for _ in data.fleets])
        assert whole() in {1, 2, 3}
        data.ages = until_the_end(9 + data.sexes * len(data.age_bins))
    assert take(7) == [0, 0, 0, 0, 0, 0, 999]
    assert not words
    return data


def read_casal2(text):
    """Return each block's subcommands and tables, by its command and label."""
    blocks, table = {}, None
    for first, *rest in filter(None, (line.partition("#")[0].split() for line in text.splitlines())):
        if first.startswith("@"):
            assert table is None and (first, *rest) not in blocks
            block = blocks[first, *rest] = {}
        elif first == "end_table":
            assert len({len(values) for values in table}) == 1
            table = None
        elif table is not None:
            table.append([first, *rest])
        elif first == "table":
            table = block[f"table {rest[0]}"] = []
        else:
            block[first] = rest
    assert table is None
    return blocks
