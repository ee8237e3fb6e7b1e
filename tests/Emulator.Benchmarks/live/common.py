"""What the live benchmarks share. They need root, and mplsemu on PATH."""
import contextlib
import json
import os
import pathlib
import subprocess
import sys
import urllib.request

HERE = pathlib.Path(__file__).resolve().parent
HTTP = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def mplsemu(*arguments):
    """Its output. A result that breaks an expectation is still a result."""
    done = subprocess.run(["mplsemu", *map(str, arguments)], stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode > 1:
        sys.exit(done.returncode)
    return done.stdout


def document(*arguments):
    return json.loads(mplsemu(*arguments, "--json"))


@contextlib.contextmanager
def up(*arguments):
    name = f"benchmark-{os.getpid()}"
    lab = document("up", *arguments, "--name", name)
    try:
        yield lab
    finally:
        mplsemu("down", name)


def metric(router, name):
    """The sum of a metric's series."""
    page = HTTP.open(f"{router['api']}/metrics").read().decode()
    return sum(float(line.split()[-1]) for line in page.splitlines() if line.startswith(name + "{"))


def processes(config):
    """The process that was started with this file, and its children, which keep BFD going."""
    parent = subprocess.check_output(["pgrep", "-f", "--", f"--config {config}"], text=True).split()[0]
    return [parent, *subprocess.run(["pgrep", "-P", parent], stdout=subprocess.PIPE, text=True, check=False).stdout.split()]


def cpu_seconds(ids):
    files = [file for each in ids for file in pathlib.Path(f"/proc/{each}/task").glob("*/schedstat")]
    return {file: int(file.read_text().split()[0]) / 1e9 for file in files}


def cpu_since(before, ids):
    return sum(seconds - before.get(thread, 0) for thread, seconds in cpu_seconds(ids).items())


def pss_mebibytes(ids):
    lines = [line for each in ids for line in pathlib.Path(f"/proc/{each}/smaps_rollup").read_text().splitlines()]
    return sum(int(line.split()[1]) for line in lines if line.startswith("Pss:")) / 1024


def describe_machine():
    print(f"{os.cpu_count()} cores; load {os.getloadavg()[0]:.2f} at the start.", flush=True)
