#!/usr/bin/env python3
"""Plays cost239.yaml live and in virtual time, and compares the outages.

    cost239.py [--hog] [FLAGS OF RUN]

--hog keeps every core busy with other programs during the live run.
"""
import os
import statistics
import subprocess
import sys

from common import HERE, describe_machine, document


def summary(events):
    tunnels = [tunnel for event in events for tunnel in event["tunnels"]]
    outages = [tunnel["outageMs"] for tunnel in tunnels] or [0]
    return (f"{len(tunnels):4} tunnels, {sum(not tunnel['restored'] for tunnel in tunnels)} not restored; "
            f"outage median {statistics.median(outages):5.1f} ms, worst {max(outages):5.1f} ms")


def main():
    describe_machine()
    run = ["run", HERE / "cost239.yaml", *(flag for flag in sys.argv[1:] if flag != "--hog")]
    hogs = [subprocess.Popen(["sha256sum", "/dev/zero"]) for _ in range(2 * os.cpu_count() * ("--hog" in sys.argv))]
    try:
        live = document(*run, "--live")
    finally:
        for hog in hogs:
            hog.kill()
    for result in live, document(*run):
        for kind in "fail", "repair":
            print(f"{result['mode']:8} {kind:7} {summary([event for event in result['events'] if event['kind'] == kind])}")
        print(f"{result['mode']:8} violations: {result['violations']}; caveats: {result['caveats']}")


main()
