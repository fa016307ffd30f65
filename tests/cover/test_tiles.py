import math
import threading
import time

import numpy as np
import pytest

from krho.cover.tiles import claim, new_schedule, release, run_pass


def run(touches, task, threads, deadline=math.inf):
    def work(schedule, thread):
        if (tile := claim(schedule)) >= 0:
            task(tile)
            release(schedule, tile)
        return tile

    run_pass(new_schedule(touches), work, threads, deadline)


def random_touches(tiles):
    touches = np.random.default_rng(0).random((tiles, tiles)) < 0.05
    return touches | touches.T | np.eye(tiles, dtype=bool)


def test_tiles_that_touch_keep_one_order_on_any_number_of_threads():
    touches, pasts = random_touches(40), []
    for threads in (1, 8):
        done, past = np.zeros(40, int), {}

        def task(tile, done=done, past=past):
            past[tile] = set(np.flatnonzero(done & touches[tile]))
            time.sleep(0.001)
            done[tile] += 1

        run(touches, task, threads)
        assert (done == 1).all()
        pasts.append(past)
    assert pasts[0] == pasts[1]


def test_tiles_that_do_not_touch_run_at_once():
    meeting, met = threading.Barrier(4, timeout=30), []
    run(np.eye(4, dtype=bool), lambda tile: met.append(meeting.wait()), 4)
    assert sorted(met) == [0, 1, 2, 3]


@pytest.mark.parametrize("error", [KeyboardInterrupt, MemoryError])
def test_an_error_cancels_the_tiles_that_wait(error):
    begun = []

    def task(tile):
        begun.append(tile)
        raise error

    with pytest.raises(error):
        run(np.ones((9, 9), bool), task, 3)
    assert len(begun) == 1


def test_no_tile_begins_after_the_deadline():
    begun = []
    run(random_touches(9), begun.append, 2, deadline=time.monotonic())
    assert not begun
