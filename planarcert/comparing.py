"""Methods side by side with the optimum, and the tables and the plot of that."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from planarcert.files.doubts import doubts_of, require_no_doubt
from planarcert.solving.plugins import Method
from planarcert.suites import exports
from planarcert.suites.batch.runner import Batch
from planarcert.suites.comparison import DEFAULT_TIME_LIMIT, EXACT_FIELDS, Comparer, Row
from planarcert.suites.instances import Problems, instances_in
from planarcert.suites.tables import comparison_text
from planarmodel.numbers import readable
from planarmodel.storage.reading import FilePath
from planarmodel.storage.writing import format_for, write_file, write_json

if TYPE_CHECKING:
    from planarcert.pictures.drawing import Picture

_TABLES = {"csv": exports.as_csv, "md": exports.as_markdown, "tex": exports.as_latex}
TABLE_FORMATS = (*_TABLES, "json")


class Comparison(list[Row]):
    """A list with a dict for each instance and method, which prints as a table.

    The dicts are the `rows` of `planarcert compare --json`, so exact numbers are strings in them.
    """

    def to_json(self) -> dict[str, Any]:
        """What `planarcert compare --json` prints."""
        doubts = [f"{row['instance']}: {doubt}" for row in self for doubt in row["doubts"]]
        return {"rows": list(self), "doubts": list(dict.fromkeys(doubts))}

    def to_dataframe(self) -> Any:
        """The rows as a pandas DataFrame, with floats for the exact numbers. It needs pandas."""
        import pandas  # type: ignore[import-untyped]

        def number(text: str | None) -> float:
            return float("nan" if text is None else readable(text, 20))

        return pandas.DataFrame([row | {k: number(row[k]) for k in EXACT_FIELDS} for row in self])

    def save(self, path: FilePath) -> None:
        """Write the rows as .csv or .json; or as .md or .tex, under a summary by method."""
        if (name := format_for(path, None, TABLE_FORMATS)) == "json":
            write_json(path, self.to_json())
        else:
            write_file(path, _TABLES[name](self))

    def plot(self, path: FilePath | None = None, *, title: str | None = None) -> "Picture":
        """Draw each method's ratios to the optimum. The arguments are those of `Result.plot`."""
        from planarcert.pictures.ratios import ratios_picture

        picture = ratios_picture(self, title)
        if path is not None:
            picture.save(path)
        return picture

    def __str__(self) -> str:
        return comparison_text(self)


def compare(
    problems: Problems,
    methods: Iterable[Method] = (),
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    jobs: int | None = None,
    strict: bool = False,
    solver: str | None = None,
    relaxation: bool = False,
    timeout: float | None = None,
    scheduler: str | None = None,
    cache: FilePath | None = None,
    **options: Any,
) -> Comparison:
    """Run several methods, and set each answer beside the optimum.

    Args:
        problems: A problem, a file or a folder; a list of those; or a dict of problems by name.
        methods: As for `solve`. By default, all that suit the problem.
        time_limit: Seconds for each optimum.
        jobs: If given, the work runs in that many other processes. 0 means one for each core.
        strict: Whether to raise `InputError` if there are doubts about how an input was read.
        solver: For the optimum: `scip`, `highs` or `cbc`.
        relaxation: Whether to find the value of the paper's linear program too.
        timeout: Seconds after which a job is ended. The work then runs in another process.
        scheduler: The address of a Dask cluster on which to run the jobs.
        cache: A folder in which to keep the optima, and the jobs of an interrupted run.
        options: How files are read, as for `read`.

    Returns: A `Comparison`, which is a list with a dict for each problem and method.

    >>> import networkx as nx, planarcert
    >>> problem = planarcert.FeedbackVertexSet(nx.wheel_graph(6))
    >>> [(row["cost"], row["optimum"]) for row in planarcert.compare(problem, ["auto"])]
    [('2', '2')]
    """
    from exact.solvers import require_installed
    from planarcert.solving.methods import resolve_all

    instances, chosen = instances_in(problems, options), resolve_all(methods)
    for instance in instances if strict else ():
        require_no_doubt(doubts_of(instance.problem) if instance.problem else [])
    if solver:
        require_installed(solver)
    batch = Batch.of(jobs, timeout, scheduler, cache, time_limit)
    # The search for an optimum should end by itself, with its best answer, before it is killed.
    time_limit = min(time_limit, timeout / 2) if timeout else time_limit
    return Comparison(Comparer(chosen, time_limit, solver, relaxation, batch).rows(instances))
