#!/usr/bin/env python3
"""Runs `calibrate`, and then checks its block against fresh runs of a ring with 10, 100 and 1,000 tunnels."""
import json
import statistics
import tempfile

from common import describe_machine, document


def ring(tunnels, **more):
    events = []
    for second in range(1, 8, 3):
        events += [{"at": f"{second}s", "fail": {"link": ["B", "C"]}}, {"at": f"{second}.5s", "repair": {"link": ["B", "C"]}}]
    return {
        "name": "calibrated",
        "defaults": {"delay": "1ms"},
        "links": [["A", "B"], ["B", "C"], {"ends": ["C", "D"], "metric": 2}, {"ends": ["D", "A"], "metric": 2}],
        "tunnels": [{"name": f"t{number}", "from": "A", "to": "C"} for number in range(tunnels)],
        "protection": {"wait-to-restore": "100ms"},
        "probes": {"interval": "250us", "sample": 3},
        "events": events[:-1],
        **more,
    }


def worst_outages(lab, *flags):
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as file:
        json.dump(lab, file)
        file.flush()
        result = document("run", file.name, *flags)
    return [max(tunnel["outageMs"] for tunnel in event["tunnels"]) for event in result["events"][::2]]


def main():
    describe_machine()
    calibration = document("calibrate")
    print(calibration, flush=True)
    for tunnels in 10, 100, 1000:
        live = worst_outages(ring(tunnels), "--live")
        virtual = worst_outages(ring(tunnels, processing=calibration["processing"]))
        print(f"{tunnels:5} tunnels: live {statistics.median(live):.1f} ms ({min(live):.1f} to {max(live):.1f}), "
              f"virtual {statistics.median(virtual):.1f} ms", flush=True)


main()
