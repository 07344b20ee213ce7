"""Map scenes with this checkout and with another install by turns: the rules' time, and the maps.

    python benchmarks/release.py OTHER_OBIA SCENE... [--six-bands] [--side N] [--runs 3] [--neo4j]

OTHER_OBIA is the `obia` command of the other install. The rules' time is the whole stage but for
tracing roads, so it includes methods and patches; the least of the runs counts. The exit status is
1 if any table of the graph differs, beyond the last digits of floats.

With --neo4j, the times are those of `obia push` and `obia map --store`, on the server in NEO4J_URI.
Each loads a scene that is not there. Every run is printed, as a new server starts slowly.
"""

import argparse
import json
import os
import sys
import tempfile
from pathlib import Path

from engines import difference
from processes import OBIA, run, write_mirrored

from graphstore import Graph

QUERY = "MATCH (r:Region) RETURN r.cover AS cover, sum(r.area_m2) AS area_m2"


def compare(scene: Path, commands: list[tuple[str, ...]], work: Path, runs: int) -> bool:
    outs = [work / "other", work / "ours"]
    seconds: dict[str, list[list[float]]] = {}
    for _ in range(runs):
        for side, (command, out) in enumerate(zip(commands, outs, strict=True)):
            whole = run(*command, "map", scene, "-o", out, "--overwrite").seconds
            manifest = json.loads((out / "project.json").read_text())
            for name, taken in {
                "rules": manifest["timings"]["rules"] - manifest["timings"]["roads"],
                "their queries": sum(rule["seconds"] for rule in manifest["rules"]),
                "obia map": whole,
                "obia query": run(*command, "query", out, QUERY).seconds,
            }.items():
                seconds.setdefault(name, [[], []])[side].append(taken)
    faults = differences(*outs)
    print(f"{manifest['regions']:,} regions; {'; '.join(faults) or 'all tables are the same'}")
    print_ratios(seconds)
    return not faults


def compare_on_neo4j(scene: Path, commands: list[tuple[str, ...]], work: Path, runs: int) -> bool:
    url, outs = os.environ["NEO4J_URI"], [work / "other", work / "ours"]
    mapping, stored = (
        ("map", scene, "--name", "release-benchmark", "--overwrite", "-o"),
        work / "in",
    )
    for command, out in zip(commands, outs, strict=True):
        run(*command, *mapping, out)
    print(" and ".join(f"{Graph.open(out / 'graph').count('Region'):,}" for out in outs), "regions")
    seconds: dict[str, list[list[float]]] = {"obia push": [[], []], "map --store": [[], []]}
    for name, taken in seconds.items():
        for side, (command, out) in [*enumerate(zip(commands, outs, strict=True))] * runs:
            folder = stored / out.name
            words = (
                ("push", out, url) if name == "obia push" else (*mapping, folder, "--store", url)
            )
            cost = run(*command, *words)
            run(*OBIA, "drop", "release-benchmark", url)
            print(f"  {name}, {out.name}: {cost}", flush=True)
            taken[side].append(cost.seconds)
    faults = differences(outs[1], stored / "ours")
    print(f"Here, on both engines: {'; '.join(faults) or 'all tables are the same'}")
    print_ratios(seconds)
    return not faults


def differences(*outs: Path) -> list[str]:
    other, ours = (Graph.open(out / "graph") for out in outs)
    parts = [*other.labels, *other.edge_keys]
    return [f"{p}: {d}" for p in parts if (d := difference(other.table(p), ours.table(p)))]


def print_ratios(seconds: dict[str, list[list[float]]]) -> None:
    for name, (before, after) in seconds.items():
        ratio = min(before) / min(after)
        print(
            f"  {name:14}{min(before):7.2f} s, here {min(after):6.2f} s: {ratio:.2f} times as fast"
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other")
    parser.add_argument("scenes", nargs="+", type=Path)
    parser.add_argument("--six-bands", action="store_true", help="map only the usual six bands")
    parser.add_argument("--side", type=int, help="mirror those to so many pixels a side")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--neo4j", action="store_true", help="time loading, and rules, on a server")
    options = parser.parse_args()
    same, method = [], compare_on_neo4j if options.neo4j else compare
    for scene in options.scenes:
        print(scene, end=": ", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            if options.six_bands or options.side:
                scene = write_mirrored(scene, Path(folder, "scene.tif"), options.side)
            same.append(method(scene, [(options.other,), OBIA], Path(folder), options.runs))
    return int(not all(same))


if __name__ == "__main__":
    sys.exit(main())
