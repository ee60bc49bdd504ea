"""The straight lines from the user's places to the streets. They are no part of the cost."""

from planarmodel.maps.lists.site import AVOIDED, EXISTING, Site
from planarmodel.problem import Problem


def served_sites(problem: Problem) -> list[Site]:
    """A place that is listed again, as in two pairs, has one line."""
    sites: dict[tuple[float, ...], Site] = {}
    for site in problem.source.sites if problem.connects else ():
        if site.service is not None and site.role not in (EXISTING, AVOIDED):
            sites.setdefault((*site.point, site.nodes[0]), site)
    return list(sites.values())


def service_length(problem: Problem) -> float | None:
    """None unless places were joined to streets. To the millimetre, like the streets' lengths."""
    if not (sites := served_sites(problem)):
        return None
    return float(problem.source.geography.ruler.rounded(sum(site.service or 0 for site in sites)))
