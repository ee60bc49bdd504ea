"""The straight lines from the user's places to the streets. They are no part of the cost."""

from collections.abc import Collection

from planarmodel.maps.lists.site import AVOIDED, EXISTING, Site
from planarmodel.problem import Problem


def served_sites(problem: Problem, solution: Collection[int]) -> list[Site]:
    """A place that is listed again, as in two pairs, has one line."""
    sites, chosen = dict[tuple[float, ...], Site](), set(solution)
    for site in _on_streets(problem):
        if site.nodes[0] in chosen:
            sites.setdefault((*site.point, site.nodes[0]), site)
    return list(sites.values())


def service_length(problem: Problem, solution: Collection[int]) -> float | None:
    """None unless places were joined to streets. To the millimetre, like the streets' lengths."""
    if not _on_streets(problem):
        return None
    total = sum(site.service or 0 for site in served_sites(problem, solution))
    return float(problem.source.geography.ruler.rounded(total))


def _on_streets(problem: Problem) -> list[Site]:
    sites = problem.source.sites if problem.connects else ()
    return [s for s in sites if s.service is not None and s.role not in (EXISTING, AVOIDED)]
