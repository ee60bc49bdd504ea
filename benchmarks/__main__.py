"""Print each part's figures as rows of a Markdown table."""

import argparse
from pathlib import Path

from benchmarks import quality, reach, scaling, speed
from benchmarks.catalogue import Catalogue

PARTS = {
    "quality": quality.measure,
    "speed": speed.measure,
    "roads": speed.measure_roads,
    "scaling": scaling.measure,
    "pockets": scaling.measure_pockets,
    "reach": reach.measure,
    "others": reach.measure_others,
    "proofs": reach.measure_proofs,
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
    print("| what | measured | target | |\n| --- | --- | --- | --- |")
    for part in arguments.parts or PARTS:
        for what, figure, target, met in PARTS[part](catalogue):
            verdict = "" if met is None else "met" if met else "**missed**"
            print(f"| {what} | {figure} | {target} | {verdict} |", flush=True)


if __name__ == "__main__":
    main()
