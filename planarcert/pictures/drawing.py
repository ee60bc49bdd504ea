"""The graph with an answer on it, as SVG, PNG or PDF."""

from importlib.util import find_spec

from planarcert.pictures.scene import Scene, scene_of
from planarcert.pictures.sheet import Sheet
from planarcert.pictures.svg import svg_of
from planarcert.result import Result
from planarcert.tally import Tally
from planarmodel.errors import InputError
from planarmodel.numbers import ratio, readable, upward
from planarmodel.storage.reading import FilePath
from planarmodel.storage.writing import format_for, write_file


class Picture:
    """A drawing that a notebook shows by itself. `svg` is its text."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene

    @property
    def svg(self) -> str:
        return svg_of(self._scene)

    def _repr_svg_(self) -> str:
        return self.svg

    def save(self, path: FilePath) -> None:
        """As .svg, or as .png or .pdf with the `png` extra."""
        if (name := picture_format(path)) == "svg":
            write_file(path, self.svg)
        else:
            from planarcert.pictures.figure import file_of

            write_file(path, file_of(self._scene, name))


def picture_format(path: FilePath) -> str:
    name = format_for(path, None, ("svg", "png", "pdf"))
    if name != "svg" and not find_spec("matplotlib"):
        raise InputError(
            f"{path}: {name.upper()} needs matplotlib; run pip install matplotlib, or write .svg"
        )
    return name


def caption_of(result: Result) -> tuple[str, str]:
    counts = [(len(result.edges), "edge")] if result.edges else []
    if not counts or (result.nodes and not result.problem.connects):
        counts.insert(0, (len(result.nodes), _noun(result)))
    chosen = " and ".join(f"{count} {noun}{'' if count == 1 else 's'}" for count, noun in counts)
    if getattr(result.problem.source.geography, "by_distance", False):
        chosen = "a route"  # Its steps include free ones that are not drawn.
    certified, claim = ratio(result.cost, result.lower_bound), "The certificate was rejected"
    if result.verified:
        # A bound that equals the cost is rounded like it, or the two would seem to differ.
        claim = f"Checked lower bound {readable(result.lower_bound, 7, down=certified != 1)}"
    if certified:
        claim += (
            ", so it is optimal"
            if certified == 1
            else f", so the cost is at most {upward(certified)} × the optimum"
        )
    if result.verdict.assumption:
        claim += f", assuming that {result.verdict.assumption}"
    if tally := Tally.of(result):
        plan, lost = tally.in_words(7).capitalize(), readable(result.cost, 7)
        if result.collected_bound is None:
            return plan, f"Spent plus prizes lost: {lost}. {claim}"
        return plan, f"Checked: {tally.bound_in_words(7)}"
    return (
        f"{result.problem.title} by {result.method}: {chosen}, cost {readable(result.cost, 7)}",
        claim,
    )


def _noun(result: Result) -> str:
    return str(getattr(result.problem.source.geography, "node_word", "node").split()[-1])


def picture_of(result: Result, title: str | None = None) -> Picture:
    solution = result.certificate.solution or ()
    return Picture(scene_of(Sheet(result.problem), set(solution), caption_of(result), None, title))
