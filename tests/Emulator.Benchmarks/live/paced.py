#!/usr/bin/env python3
"""A paced backbone between two hosts: what it costs when idle, what it forwards, and what a failure loses.

    paced.py germany50.txt [FROM TO FRR]

Needs gcc, ping, iperf3 and FRRouting too.
"""
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time

from common import HERE, cpu_seconds, cpu_since, describe_machine, document, metric, mplsemu, processes, up

NETWORK, HEAD, TAIL, FRR = sys.argv[1:] if len(sys.argv) > 2 else (sys.argv[1], "Kiel", "Muenchen", "Kassel")
IPERF_RATE = 5000
URGENT = ("chrt", "-f", "10")


def start(host, *command, **more):
    return subprocess.Popen(["ip", "netns", "exec", host["namespace"], *map(str, command)], stdout=subprocess.PIPE, text=True, **more)


def with_return_tunnel(folder):
    """An imported demand runs one way, and the hosts need a tunnel in each direction."""
    lab = f"{folder}/lab.yaml"
    tunnels = "".join(f"  - {{name: {name}, from: {a}, to: {b}}}\n" for name, a, b in (("there", HEAD, TAIL), ("back", TAIL, HEAD)))
    with open(lab, "w", encoding="utf-8") as file:
        file.write(mplsemu("import", NETWORK).replace("\ntunnels:\n", f"\ntunnels:\n{tunnels}"))
    return lab


def idle(lab):
    ids = processes(f"{lab['folder']}/whole.yaml")
    time.sleep(3)
    before = cpu_seconds(ids)
    time.sleep(4)
    print(f"Ready after {lab['readyAfterMs']} ms. Idle: {cpu_since(before, ids) / 4:.1%} of a core; {slip(lab)}", flush=True)


def slip(lab):
    return f"slipped {1000 * metric(lab['routers'][0], 'mplsemu_paced_slip_seconds_total'):.0f} ms so far"


def rate(lab, near, far, folder):
    probe = f"{folder}/probe"
    subprocess.run(["gcc", "-O2", "-o", probe, HERE / "probe.c"], check=True)
    ids = processes(f"{lab['folder']}/whole.yaml")
    before = cpu_seconds(ids)
    environment = {**os.environ, "RATE": "50000"}
    receiver = start(far, *URGENT, probe, "rx", far["address"], 5000, env=environment)
    time.sleep(0.1)
    start(near, *URGENT, probe, "tx", near["address"], far["address"], 5000, env=environment).wait()
    print(f"50,000 frames/s for 5 s: {receiver.communicate()[0].strip()}; {cpu_since(before, ids) / 5:.0%} of a core; {slip(lab)}", flush=True)


def failure(lab, near, far, *mode):
    path = next(row["working"] for row in document("show", "tunnels", "--router", HEAD, "--lab", lab["lab"])["tunnels"] if row["tunnel"] == "there")
    link = "link:" + ",".join(path[len(path) // 2:][:2])
    server = start(far, "iperf3", "--server", "--one-off", "--json")
    time.sleep(0.3)
    began = time.monotonic()
    ping = start(near, *URGENT, "ping", "-n", "-i", 0.01, "-l", 3, "-w", 60, far["address"])
    client = start(near, *URGENT, "iperf3", "--client", far["address"], "--udp", "--length", 1000, "--bitrate", 8000 * IPERF_RATE,
                   "--pacing-timer", 200, "--window", "4M", "--time", 60)
    time.sleep(1)
    mplsemu("fail", link, *mode, "--lab", lab["lab"])
    time.sleep(2)
    for program in ping, client:
        program.send_signal(signal.SIGINT)
    seconds = time.monotonic() - began
    answered = {int(number) for number in re.findall(r"bytes from .* icmp_seq=(\d+)", ping.communicate()[0])}
    client.communicate()
    lost = sum(interval["sum"]["lost_packets"] for interval in json.loads(server.communicate()[0])["intervals"])
    mplsemu("repair", link, "--lab", lab["lab"])
    return link, mode, (f"ping lost {max(answered) - len(answered)} at {max(answered) / seconds:.0f} a second, "
                        f"iperf3 {1000 * lost / IPERF_RATE:.1f} ms; {slip(lab)}")


def main():
    describe_machine()
    with tempfile.TemporaryDirectory() as folder:
        file = with_return_tunnel(folder)
        with up(file, "--paced", "--hosts", f"{HEAD},{TAIL}", "--set", "protection.wait-to-restore=100ms") as lab:
            near, far = sorted(lab["hosts"], key=lambda host: host["router"] != HEAD)
            idle(lab)
            start(near, "ping", "-c", 1, far["address"]).communicate()
            rate(lab, near, far, folder)
            carrier = failure(lab, near, far)
            time.sleep(6)
            silent = failure(lab, near, far, "--silent")
        for link, mode, measured in carrier, silent:
            result = document("run", file, "--fail", link, *mode)
            outages = {tunnel["name"]: tunnel["outageMs"] for tunnel in result["events"][0]["tunnels"]}
            print(f"{link} {' '.join(mode)}: {measured}. Virtual time: {outages.get('there')} ms there, {outages.get('back', 0)} ms back", flush=True)
        print(f"The routers settle after {result['settledAfterMs']:.0f} ms of virtual time.")
        with up(file, "--paced", "--frr", FRR) as lab:
            vtysh = ["vtysh", "--vty_socket", f"{lab['folder']}/{FRR}.frr", "-c"]
            full = subprocess.check_output([*vtysh, "show ip ospf neighbor"], text=True).count("Full/")
            peers = [peer["status"] for peer in json.loads(subprocess.check_output([*vtysh, "show bfd peers json"]))]
            print(f"FRRouting as {FRR}, after {lab['readyAfterMs']} ms: {full} neighbours Full, BFD {peers}; {slip(lab)}")


main()
