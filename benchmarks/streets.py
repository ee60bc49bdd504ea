"""Towns of streets and houses: the time to make their graphs, and the gaps that follow."""

import numpy as np

import planarcert
from benchmarks.catalogue import Catalogue, Line, timed, verified
from planarcert.suites.batch.worker import Outcome

_BLOCK = 80
"""Metres."""


def on_town(count: int, blind: float) -> Outcome:
    """Streets of four blocks, side streets that end on them, and a house for four lines."""
    import geopandas as gpd
    import shapely

    generator, side = np.random.default_rng(count), 4 * int((count / 1.05) ** 0.5 / 4) + 1
    grid = np.stack(np.meshgrid(np.arange(side), np.arange(side)), axis=-1)
    corners = _BLOCK * (grid + generator.uniform(-0.3, 0.3, grid.shape)) + (400_000, 5_000_000)
    through = np.concatenate([corners[:, at : at + 5] for at in range(0, side - 1, 4)])
    mouths = (corners[:, :-1] + corners[:, 1:]) / 2
    sides = np.stack([mouths[:-1], mouths[1:]], axis=2).reshape(-1, 2, 2)
    kept = sides[generator.permutation(len(sides))[: count - len(through)]]
    stops_short = np.random.default_rng(0).random(len(kept)) < blind
    kept[stops_short, 1] = (kept[stops_short, 0] + 2 * kept[stops_short, 1]) / 3
    lines = gpd.GeoSeries([*shapely.linestrings(through), *shapely.linestrings(kept)], crs=32632)
    places = generator.uniform(corners.min((0, 1)), corners.max((0, 1)), (count // 4, 2))
    houses = gpd.GeoSeries(shapely.points(places), crs=32632)
    problem, building = timed(lambda: planarcert.SteinerTree(lines, houses, streets=True))
    result, solving = timed(lambda: verified(problem))
    return {"building": building, "solving": solving, "gap": float(result.gap)}


def _growth(what: str, small: Outcome, large: Outcome) -> Line:
    if "failure" in small or "failure" in large:
        return what, f"failed: {small.get('failure') or large['failure']}"
    building, solving = (large[key] / small[key] for key in ("building", "solving"))
    gaps = f"gap {small['gap']:.4f} and {large['gap']:.4f}"
    return what, f"{gaps}; making the graph × {building:.1f}; solving × {solving:.1f}"


def measure(catalogue: Catalogue) -> list[Line]:
    towns = {"no dead ends": 0, "a third of the side streets are dead ends": 1 / 3}
    cases = [(count, blind) for blind in towns.values() for count in (20_000, 200_000)]
    found = catalogue.run(on_town, cases)
    return [
        _growth(f"streets, 20,000 and 200,000 lines, {name}", *found[2 * at : 2 * at + 2])
        for at, name in enumerate(towns)
    ]
