"""The hunt: numbered rounds of hill climbing, each a job whose outcome depends on its seed alone."""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import count

from planarcert.batch.cache import function_version, key_of
from planarcert.batch.runner import Batch, Job
from planarcert.batch.worker import Outcome
from planarcert.comparison import method_key
from planarcert.hunting.shrinking import shrink
from planarcert.hunting.specimen import Specimen, mutated
from planarcert.hunting.trial import Quarry, Trial
from planarmodel import random_graphs
from planarmodel.deadline import Deadline
from planarmodel.generators import TIGHT
from planarmodel.problems import PROBLEMS
from planarmodel.tight import EPSILON

_MUTATIONS = 60
_TIGHT_SIZES = (1, 2, 3, 4, 6, 9, 14)
_ROUNDS_AFTER_A_STEP = 40
"""An iteration above γ breaks only the proof, so the search for a bad ratio goes on this long."""


@dataclass(frozen=True)
class Report:
    rounds: int
    trials: int
    lost_rounds: list[str]
    """Why each round that crashed or hung did so."""
    worst_ratio: Fraction
    worst_step: Fraction
    broken: str | None = None
    """`answer`, `factor` or `iteration`."""
    trial: Trial | None = None


@dataclass(frozen=True)
class Hunt:
    quarry: Quarry
    claim: Fraction
    kinds: Sequence[str]
    seed: int = 0
    most_nodes: int = 16
    random_only: bool = False

    def run(self, batch: Batch, deadline: Deadline, most_rounds: int | None = None) -> Report:
        """A quarter of the time is kept for shrinking."""
        searching, numbers = deadline.share(0.75), count()
        first_step: list[int] = []

        def enough(outcome: Outcome) -> bool:
            number = next(numbers)
            if self._figure(outcome, "step") > self.claim:
                first_step.append(number)
            waited = bool(first_step) and number >= first_step[0] + _ROUNDS_AFTER_A_STEP
            return waited or "fault" in outcome or self._figure(outcome, "ratio") > self.claim

        outcomes = batch.run(self._jobs(most_rounds), enough, searching)
        ratios, steps = ([self._figure(o, key) for o in outcomes] for key in ("ratio", "step"))
        report = Report(
            len(outcomes),
            sum(outcome.get("trials", 0) for outcome in outcomes),
            [outcome["reason"] for outcome in outcomes if "failure" in outcome],
            max(ratios, default=Fraction(0)),
            max(steps, default=Fraction(0)),
        )
        tests: list[tuple[str, str, Callable[[Trial], bool]]] = [
            ("answer", "fault", lambda trial: trial.fault is not None),
            ("factor", "ratio", lambda trial: trial.ratio > self.claim),
            ("iteration", "step", lambda trial: trial.step > self.claim),
        ]
        for broken, key, fails in tests:
            for found in (outcome[key] for outcome in outcomes if key in outcome):
                if key == "fault" or Fraction(found["value"]) > self.claim:
                    trial = self.quarry.trial(Specimen.from_json(found["specimen"]), found["rival"])
                    if fails(trial):
                        return replace(
                            report, broken=broken, trial=self._small(trial, fails, deadline)
                        )
                    report.lost_rounds.append(
                        "a failure did not recur; is the method deterministic?"
                    )
        return report

    def _small(self, trial: Trial, fails: Callable[[Trial], bool], deadline: Deadline) -> Trial:
        trial = shrink(self.quarry, trial, fails, deadline)
        rival = [at for at, node in enumerate(trial.specimen.weights) if node in trial.rival]
        tidy = self.quarry.trial(trial.specimen.renumbered(), rival)
        return tidy if fails(tidy) else trial

    @staticmethod
    def _figure(outcome: Outcome, key: str) -> Fraction:
        return Fraction(outcome[key]["value"] if key in outcome else 0)

    def _jobs(self, most_rounds: int | None) -> Iterator[Job]:
        family = self.quarry.family and function_version(self.quarry.family)
        identity = method_key(self.quarry.method), family, repr(replace(self, quarry=Quarry("")))
        for number in count() if most_rounds is None else range(most_rounds):
            yield Job(key_of(identity, number), partial(self.climb, number))

    def climb(self, number: int) -> Outcome:
        generator, quarry = random.Random(f"{self.seed} {number}"), self.quarry
        start = self._tight_start(number) or self._random_start(generator)
        trials = [current := quarry.trial(start, [node for pair in start.pairs for node in pair])]
        # A round on a large start costs about as much as one on a small start.
        for _ in range(_MUTATIONS * min(self.most_nodes, len(start.weights)) // len(start.weights)):
            if trials[-1].fault or current.ratio > self.claim:
                break
            trials.append(
                quarry.trial(mutated(current.specimen, generator, self.most_nodes), current.rival)
            )
            if trials[-1].counts and len(start.weights) <= self.most_nodes:
                trials.append(quarry.trial(quarry.with_worst_weights(trials[-1], generator)))
            current = max(*reversed(trials[-2:]), current, key=_promise)
        found = {
            "ratio": (worst := max(trials, key=lambda trial: trial.ratio), worst.ratio),
            "step": (worst := max(trials, key=lambda trial: trial.step), worst.step),
            **{"fault": (trial, Fraction(0)) for trial in trials if trial.fault},
        }
        return {"trials": len(trials)} | {
            key: {"value": str(value), "specimen": trial.specimen.to_json(), "rival": trial.rival}
            for key, (trial, value) in found.items()
        }

    def _tight_start(self, number: int) -> Specimen | None:
        """The first even rounds start from the tight families, from the smallest up."""
        size, family = divmod(number // 2, len(TIGHT))
        if (
            self.random_only
            or "subset-fvs" not in self.kinds
            or number % 2
            or size >= len(_TIGHT_SIZES)
        ):
            return None
        graph = list(TIGHT.values())[family](_TIGHT_SIZES[size])
        weights = {node: int(data["weight"] / EPSILON) for node, data in graph.nodes(data=True)}
        return Specimen(
            "subset-fvs", weights, list(graph.edges), [(v, v) for v in graph.graph["special"]]
        )

    def _random_start(self, generator: random.Random) -> Specimen:
        kind = generator.choice(self.kinds)
        size = generator.randint(min(6, self.most_nodes), self.most_nodes)
        graph = random_graphs.random_planar(size, generator, generator.uniform(0.3, 1))
        edges = [(u, v) if generator.random() < 0.5 else (v, u) for u, v in graph.edges]
        some = generator.sample(range(size), 2 * generator.randint(1, max(1, size // 3)))
        pairs = list(zip(some[::2], some[1::2], strict=True)) if PROBLEMS[kind].parameters else []
        return Specimen(kind, {node: generator.randint(1, 100) for node in graph}, edges, pairs)


def _promise(trial: Trial) -> Fraction:
    """Rounded, so that the climb can drift among instances that are about as bad."""
    return round(trial.step, 2) + round(trial.ratio, 1)
