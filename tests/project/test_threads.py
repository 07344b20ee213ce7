"""One project object, used from many threads."""

import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

from stripes import column


def test_changes_take_turns_beside_busy_readers_and_closes(stripes, tmp_path):
    finished = threading.Event()

    def read(number):
        while not finished.is_set():
            assert column(stripes, "id") == [1, 2, 3, 4, 5, 6]
            if number == 0:
                stripes.close()
            if number == 1:
                stripes.export(tmp_path / "a.tif")

    filters = list(warnings.filters)
    with ThreadPoolExecutor(8) as pool:
        readers = [pool.submit(read, number) for number in range(4)]
        try:
            list(pool.map(lambda n: stripes.set_property(f"p{n}", {1: n}), range(4), timeout=200))
        finally:
            finished.set()
        for reader in readers:
            reader.result()
    assert [column(stripes, f"p{n}")[0] for n in range(4)] == [0, 1, 2, 3]
    general = [one for one in warnings.filters if one[3] is None]
    assert [one for one in general if "Georeferenced" in str(one) and one not in filters] == []
