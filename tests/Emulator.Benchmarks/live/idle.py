#!/usr/bin/env python3
"""What each daemon of an idle COST 239 costs, with its keeper. Flags go to `up`."""
import statistics
import sys
import tempfile
import time

from common import HERE, cpu_seconds, cpu_since, describe_machine, document, processes, pss_mebibytes, up

SECONDS = 8


def measure(title, *flags):
    with up(*flags, *sys.argv[1:]) as lab:
        links = [row["router"] for row in document("show", "interfaces", "--lab", lab["lab"])["interfaces"]]
        daemons = [processes(f"{lab['folder']}/{router['name']}.router.yaml") for router in lab["routers"]
                   if links.count(router["name"]) == 5]
        time.sleep(10)
        before = [cpu_seconds(ids) for ids in daemons]
        time.sleep(SECONDS)
        shares = [cpu_since(start, ids) / SECONDS for start, ids in zip(before, daemons)]
        print(f"{title}: {len(daemons)} daemons with five links take {statistics.mean(shares):.2%} of a core each "
              f"({min(shares):.2%} to {max(shares):.2%}), and {statistics.mean(map(pss_mebibytes, daemons)):.1f} MiB", flush=True)


def main():
    describe_machine()
    network = HERE.parents[2] / "labs/networks/cost239.yaml"
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as bare:
        bare.write(network.read_text().replace("tunnels: full-mesh", ""))
        bare.flush()
        measure("No tunnels", bare.name)
    measure("A full mesh, with 2,000 probes a second", network)


main()
