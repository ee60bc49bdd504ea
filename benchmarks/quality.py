"""How close the costs and bounds come to the listed optima."""

from statistics import mean

from benchmarks.catalogue import Catalogue, Entry, Line, verified
from planarcert.suites.batch.worker import Outcome


def ratios(entry: Entry, method: str) -> Outcome:
    result, optimum = verified(entry.read(), method), entry.optimum
    assert result.cost is not None and result.lower_bound is not None
    if optimum is not None and not result.lower_bound <= optimum <= result.cost:
        raise AssertionError(f"the listed optimum {optimum} is outside {result!r}")
    return (
        {"cost": float(result.cost / optimum), "bound": float(result.lower_bound / optimum)}
        if optimum
        else {}
    )


def measure(catalogue: Catalogue) -> list[Line]:
    small = catalogue.entries("steiner-tree", "steiner-forest", "fvs", "directed-fvs", "census")
    outcomes = catalogue.run(
        ratios, [(e, "three-pocket") for e in small if e.planar and e.nodes <= 1000]
    )
    sound = sum("failure" not in outcome for outcome in outcomes)
    what = "`three-pocket` verified, planar instances up to 1,000 nodes"
    lines: list[Line] = [(what, f"{sound} of {len(outcomes)}", "all", sound == len(outcomes))]

    trees = catalogue.run(ratios, [(entry, "auto") for entry in catalogue.entries("steiner-tree")])
    cycles = [
        entry for entry in catalogue.entries("fvs", "directed-fvs", "census") if entry.optimum
    ]
    others = catalogue.run(ratios, [(entry, "auto") for entry in cycles])
    for name, results, most, least in (
        ("steiner-tree", trees, 1.015, 0.96),
        ("fvs, directed-fvs and census", others, 1.02, 0.9),
    ):
        costs, bounds = ([outcome[key] for outcome in results] for key in ("cost", "bound"))
        worst = 1.05 if results is trees else None
        lines += [
            (
                f"`auto` cost ÷ optimum, {name}: mean",
                f"{mean(costs):.4f}",
                f"≤ {most}",
                mean(costs) <= most,
            ),
            (
                "the same, worst",
                f"{max(costs):.4f}",
                f"≤ {worst}" if worst else "",
                max(costs) <= worst if worst else None,
            ),
            (
                f"`auto` bound ÷ optimum, {name}: mean",
                f"{mean(bounds):.4f}",
                f"≥ {least}",
                mean(bounds) >= least,
            ),
        ]
    return lines
