"""Print each part's figures as rows of a Markdown table."""

import argparse
import subprocess
import sys
from pathlib import Path

from benchmarks import first_run, large, peers, prizes, quality, rasters, reach, scaling, streets
from benchmarks.catalogue import Catalogue

PARTS = {
    "gaps": quality.measure_gaps,
    "quality": quality.measure,
    "peers": peers.measure,
    "igraph": reach.measure_beside_igraph,
    "roads": large.measure_roads,
    "rasters": rasters.measure,
    "growth": rasters.measure_growth,
    "first-run": first_run.measure,
    "streets": streets.measure,
    "edges": large.measure_edges,
    "prizes": prizes.measure,
    "budgets": prizes.measure_budgets,
    "prize-reach": prizes.measure_reach,
    "prize-growth": prizes.measure_growth,
    "weighted": reach.measure_weighted,
    "reach": reach.measure,
    "beside-auto": reach.measure_beside_auto,
    "steinerpy": reach.measure_steinerpy,
    "proofs": reach.measure_proofs,
    "scaling": scaling.measure,
    "pockets": scaling.measure_pockets,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("folder", type=Path, help="the instances, with their index.csv")
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--jobs", type=int, default=0, help="cases at a time (default: one a core)")
    arguments = parser.parse_args()
    if not (arguments.folder / "index.csv").is_file() or set(arguments.parts) - PARTS.keys():
        parser.error(f"give a folder with an index.csv, and parts among {', '.join(PARTS)}")
    catalogue = Catalogue(arguments.folder.resolve(), arguments.jobs)
    # Otherwise the first case to need a kernel would be timed with its compiling.
    subprocess.run([sys.executable, "-m", "planarcert", "warm-up"], stdout=sys.stderr, check=True)
    print("| what | measured |\n| --- | --- |")
    for part in arguments.parts or PARTS:
        for what, figure in PARTS[part](catalogue):
            print(f"| {what} | {figure} |", flush=True)


if __name__ == "__main__":
    main()
