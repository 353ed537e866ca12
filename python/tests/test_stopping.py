"""Stopping a search that would not end for years. Each test waits for its news, not for the clock."""

import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import kappasat
import pytest


def endless(**limits):
    return kappasat.maximum("reverse", "left-ideal", n=16, k=2, **limits)


def test_another_thread_runs_and_cancels():
    running, cancel = threading.Event(), threading.Event()
    with ThreadPoolExecutor() as pool:
        search = pool.submit(endless, progress=lambda _: running.set(), cancel=cancel)
        search.add_done_callback(lambda _: running.set())
        running.wait()
        cancel.set()
        bounds = search.result()
    assert (bounds.status, bounds.reason) == ("unknown", "interrupted")
    with pytest.raises(kappasat.CancelledError):
        kappasat.Language.from_regex("a*b", cancel=cancel)


def test_an_exception_in_progress_ends_the_search():
    with pytest.raises(ZeroDivisionError):
        endless(progress=lambda _: 1 / 0)


def test_ctrl_c_raises_and_the_interpreter_goes_on():
    script = """
import kappasat, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    kappasat.maximum("reverse", "left", n=16, k=2, progress=lambda _: print("running", flush=True))
except KeyboardInterrupt:
    print(kappasat.maximum("reverse", "left", n=4, k=3).upper)
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout.readline() == "running\n"
        child.send_signal(signal.SIGINT)
        assert child.stdout.read().split()[-1] == "9"
    assert child.returncode == 0
