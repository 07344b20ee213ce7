"""Map scenes with this checkout and with another install by turns: the rules' time, and the maps.

    python benchmarks/release.py OTHER_OBIA SCENE... [--six-bands] [--side 3340] [--runs 3]

OTHER_OBIA is the `obia` command of the other install. The rules' time is the whole stage but for
tracing roads, so it includes methods and patches; the least of the runs counts. The exit status is
1 if any table of the graph differs, beyond the last digits of floats.
"""

import argparse
import json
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
    other, ours = (Graph.open(out / "graph") for out in outs)
    parts = [*other.labels, *other.edge_keys]
    faults = [f"{p}: {d}" for p in parts if (d := difference(other.table(p), ours.table(p)))]
    print(f"{manifest['regions']:,} regions; {'; '.join(faults) or 'all tables are the same'}")
    for name, (before, after) in seconds.items():
        ratio = min(before) / min(after)
        print(
            f"  {name:14}{min(before):7.2f} s, here {min(after):6.2f} s: {ratio:.2f} times as fast"
        )
    return not faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other")
    parser.add_argument("scenes", nargs="+", type=Path)
    parser.add_argument("--six-bands", action="store_true", help="map only the usual six bands")
    parser.add_argument("--side", type=int, help="mirror those to so many pixels a side")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    same = []
    for scene in options.scenes:
        print(scene, end=": ", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            if options.six_bands or options.side:
                scene = write_mirrored(scene, Path(folder, "scene.tif"), options.side)
            same.append(compare(scene, [(options.other,), OBIA], Path(folder), options.runs))
    return int(not all(same))


if __name__ == "__main__":
    sys.exit(main())
