"""Runs a command on the core that CTest has given it.

Ranks that share one core hand it to each other at once. Beside another test, each would wait out
that test's time slices.
"""
import os
import re
import sys

given = re.match(r"id:(\d+)", os.environ.get("CTEST_RESOURCE_GROUP_0_CORES", ""))
if given and hasattr(os, "sched_setaffinity"):
    cores = sorted(os.sched_getaffinity(0))
    os.sched_setaffinity(0, {cores[int(given[1]) % len(cores)]})
os.execvp(sys.argv[1], sys.argv[1:])
