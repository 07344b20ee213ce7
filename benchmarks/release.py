"""Map scenes with this checkout and with another install by turns: the time, and the maps.

    python benchmarks/release.py OTHER_OBIA SCENE... [--six-bands] [--side N] [--runs 3] [--neo4j]

OTHER_OBIA is the `obia` command of the other install. The median of the runs counts. With --same,
the exit status is 1 if any table of the graph differs, beyond the last digits of floats.

With --neo4j, the times are those of `obia push` and `obia map --store`, on the server in NEO4J_URI.
Each loads a scene that is not there. Every run is printed, as a new server starts slowly. The
tables compared are this checkout's on the two engines.
"""

import argparse
import json
import os
import shutil
import sys
import tempfile
from pathlib import Path
from statistics import median

from engines import difference
from processes import OBIA, run, write_mirrored

from graphstore import Graph

QUERY = "MATCH (r:Region) RETURN r.cover AS cover, sum(r.area_m2) AS area_m2"


def compare(scene: Path, commands: list[tuple[str, ...]], work: Path, runs: int) -> list[Path]:
    outs, peaks = [work / "other", work / "ours"], [0.0, 0.0]
    seconds: dict[str, list[list[float]]] = {}
    for _ in range(runs):
        for side, (command, out) in enumerate(zip(commands, outs, strict=True)):
            shutil.rmtree(out, ignore_errors=True)
            cost = run(*command, "map", scene, "-o", out)
            manifest = json.loads((out / "project.json").read_text())
            peaks[side] = max(peaks[side], cost.peak_gb)
            for name, taken in {
                "obia map": cost.seconds,
                "its CPU time": cost.cpu_seconds,
                "its rules": manifest["timings"]["rules"] - manifest["timings"]["roads"],
                "obia query": run(*command, "query", out, QUERY).seconds,
            }.items():
                seconds.setdefault(name, [[], []])[side].append(taken)
    size = sum(path.stat().st_size for path in outs[1].rglob("*") if path.is_file())
    print(f"{manifest['regions']:,} regions; the project here takes {size / 1e9:.2f} GB")
    print_ratios(seconds)
    print(f"  peak memory   {peaks[0]:7.2f} GB, here {peaks[1]:.2f} GB")
    return outs


def compare_on_neo4j(
    scene: Path, commands: list[tuple[str, ...]], work: Path, runs: int
) -> list[Path]:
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
    print_ratios(seconds)
    return [outs[1], stored / "ours"]


def differences(*outs: Path) -> list[str]:
    other, ours = (Graph.open(out / "graph") for out in outs)
    parts = [*other.labels, *other.edge_keys]
    return [f"{p}: {d}" for p in parts if (d := difference(other.table(p), ours.table(p)))]


def print_ratios(seconds: dict[str, list[list[float]]]) -> None:
    for name, runs in seconds.items():
        before, after = map(median, runs)
        print(
            f"  {name:14}{before:7.2f} s, here {after:6.2f} s: {before / after:.2f} times as fast"
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other")
    parser.add_argument("scenes", nargs="+", type=Path)
    parser.add_argument("--six-bands", action="store_true", help="map only the usual six bands")
    parser.add_argument("--side", type=int, help="mirror those to so many pixels a side")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--neo4j", action="store_true", help="time loading, and rules, on a server")
    parser.add_argument("--same", action="store_true", help="the other has the same rules")
    options = parser.parse_args()
    same, method = [], compare_on_neo4j if options.neo4j else compare
    for scene in options.scenes:
        print(scene, end=": ", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            if options.six_bands or options.side:
                scene = write_mirrored(scene, Path(folder, "scene.tif"), options.side)
            outs = method(scene, [(options.other,), OBIA], Path(folder), options.runs)
            if options.same or options.neo4j:
                faults = differences(*outs)
                print("; ".join(faults) or "All tables are the same")
                same.append(not faults)
    return int(not all(same))


if __name__ == "__main__":
    sys.exit(main())
