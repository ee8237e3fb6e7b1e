#!/usr/bin/env python3
"""Plays cost239.yaml live and in virtual time, compares the outages, and counts false alarms.

Needs root, and mplsemu on PATH. MPLSEMU_DAEMON chooses the daemon.
"""
import json
import os
import pathlib
import statistics
import subprocess
import tempfile
import time
import urllib.request

RUN = ["mplsemu", "run", str(pathlib.Path(__file__).with_suffix(".yaml")), "--json"]
HTTP = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def neighbour_losses(process):
    """What the run's daemons have counted since they booted; None while they cannot be asked."""
    try:
        [listing] = pathlib.Path("/run/mplsemu").glob(f"cost239-{process.pid}-*.json")
        pages = [HTTP.open(f"http://{target}/metrics").read().decode() for target in json.loads(listing.read_text())[0]["targets"]]
    except (OSError, ValueError):
        return None
    return sum(int(line.split()[-1]) for page in pages for line in page.splitlines() if line.startswith("mplsemu_neighbour_losses"))


def summary(events):
    tunnels = [tunnel for event in events for tunnel in event["tunnels"]]
    outages = [tunnel["outageMs"] for tunnel in tunnels] or [0]
    return (f"{len(tunnels):4} tunnels, {sum(not tunnel['restored'] for tunnel in tunnels)} not restored; "
            f"outage median {statistics.median(outages):5.1f} ms, worst {max(outages):5.1f} ms")


def main():
    print(f"{os.cpu_count()} cores; load {os.getloadavg()[0]:.2f} at the start.", flush=True)
    with tempfile.TemporaryFile() as output:
        process, losses = subprocess.Popen([*RUN, "--live"], stdout=output), None
        while process.poll() is None:
            time.sleep(3)
            losses = neighbour_losses(process) or losses
        output.seek(0)
        live = json.load(output)
    for result in live, json.loads(subprocess.run(RUN, stdout=subprocess.PIPE, check=False).stdout):
        events = result["events"]
        for name, chosen in ("carrier", events[0::4]), ("silent", events[2::4]), ("repair", events[1::2]):
            print(f"{result['mode']:8} {name:8} {summary(chosen)}")
        print(f"{result['mode']:8} violations: {result['violations']}")

    # Each failure is one loss at either end of its link.
    due = 2 * sum(event["kind"] == "fail" for event in live["events"])
    print(f"Neighbours lost: {losses}, of which the failures explain {due}.")


main()
