import threading

import pytest

from krho.runtime.parallel import map_ranges


@pytest.mark.parametrize("threads", [1, 3, 1000])
@pytest.mark.parametrize("count", [0, 1, 1000])
def test_ranges_cover_everything_once_in_order(count, threads):
    ranges = map_ranges(lambda _, start, stop: range(start, stop), count, threads, list, "")
    assert [item for part in ranges for item in part] == list(range(count))


def test_an_error_on_any_thread_reaches_the_caller_and_leaves_no_thread():
    def work(_, start, stop):
        return 1 / (not start <= 500 < stop)

    before = threading.active_count()
    with pytest.raises(ZeroDivisionError):
        map_ranges(work, 1000, 4, list, "")
    assert threading.active_count() == before
