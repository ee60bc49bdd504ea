"""The hunt: numbered rounds of hill climbing, whose outcomes depend on the seed alone."""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import count

from planarcert.hunting.shrinking import shrink
from planarcert.hunting.specimen import Specimen, mutated
from planarcert.hunting.trial import Probe, Quarry, Trial
from planarcert.solving.plugins import Oracle
from planarcert.suites.batch.cache import function_version, key_of
from planarcert.suites.batch.runner import Batch, Job
from planarcert.suites.batch.worker import Outcome
from planarcert.suites.comparison import method_key
from planarmodel.generators import TIGHT, random_graphs
from planarmodel.generators.tight import EPSILON
from planarmodel.problems import PROBLEMS
from planarsearch.runtime.deadline import Deadline

_MUTATIONS = 150
_CAUTION = 8
"""The higher, the less often a climb steps down."""
_TIGHT_SIZES = (1, 2, 3, 4, 6, 9, 14)
_FAVOURED = {"fvs": 8, "subset-fvs": 4}
"""Their trials are the quickest, and their bad cases the smallest."""
_MOST_NODES_FOR_PLUGINS = 45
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

    def run(
        self,
        batch: Batch,
        deadline: Deadline,
        most_rounds: int | None,
        on_round: Callable[[], None],
    ) -> Report:
        """A quarter of the time is kept for shrinking."""
        searching, numbers = deadline.share(0.75), count()
        first_step: list[int] = []

        def enough(outcome: Outcome) -> bool:
            number = next(numbers)
            on_round()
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
        generator = random.Random(f"{self.seed} {number}")
        start = self._tight_start(number) or self._random_start(generator)
        trials = [self.quarry.trial(start, [node for pair in start.pairs for node in pair])]
        by_shape = self.quarry.has_iterations and len(start.weights) <= self.most_nodes
        steps = (
            self._by_shape(start, generator) if by_shape else self._by_weights(trials[0], generator)
        )
        tried = 1
        while not (trials[-1].fault or trials[-1].ratio > self.claim) and (
            step := next(steps, None)
        ):
            tried += 1
            trials += [step] if isinstance(step, Trial) else []
        found = {
            "ratio": (worst := max(trials, key=lambda trial: trial.ratio), worst.ratio),
            "step": (worst := max(trials, key=lambda trial: trial.step), worst.step),
        }
        if trials[-1].fault:
            found["fault"] = trials[-1], Fraction(0)
        return {"trials": tried} | {
            key: {"value": str(value), "specimen": trial.specimen.to_json(), "rival": trial.rival}
            for key, (trial, value) in found.items()
        }

    def _by_weights(self, current: Trial, generator: random.Random) -> Iterator[Trial | Probe]:
        """Climb on the ratio itself. A round on a large start gets fewer steps."""
        size = len(current.specimen.weights)
        for _ in range(_MUTATIONS * min(self.most_nodes, size) // size):
            changed = mutated(current.specimen, generator, self.most_nodes)
            yield (trial := self.quarry.trial(changed, current.rival))
            current = max(trial, current, key=lambda either: round(either.ratio, 2))

    def _by_shape(self, start: Specimen, generator: random.Random) -> Iterator[Trial | Probe]:
        """Climb on c_M(H) − γ|M| under the worst weights, and run the method on each new best."""
        current, record = self.quarry.probe(start, generator), Fraction(0)
        most_nodes = min(self.most_nodes, len(start.weights) + 2)

        def excess(probe: Probe) -> Fraction:
            return probe.met - self.claim * probe.raised if probe.raised else Fraction(-1000)

        for _ in range(_MUTATIONS):
            probe = self.quarry.probe(mutated(current.specimen, generator, most_nodes), generator)
            ratio = Fraction(probe.met, probe.raised or 1)
            if ratio > min(record, self.claim) or generator.random() < 0.02:
                yield self.quarry.trial(probe.specimen)
            else:
                yield probe
            record = max(record, ratio)
            if probe.raised and excess(probe) - excess(current) >= -generator.expovariate(_CAUTION):
                current = probe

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
        if isinstance(self.quarry.method, Oracle) and len(graph) > _MOST_NODES_FOR_PLUGINS:
            return None
        weights = {node: int(data["weight"] / EPSILON) for node, data in graph.nodes(data=True)}
        return Specimen(
            "subset-fvs", weights, list(graph.edges), [(v, v) for v in graph.graph["special"]]
        )

    def _random_start(self, generator: random.Random) -> Specimen:
        (kind,) = generator.choices(self.kinds, [_FAVOURED.get(name, 1) for name in self.kinds])
        size = generator.randint(min(6, self.most_nodes), self.most_nodes)
        # Bad cases tend to have few branch nodes and many of degree 2, which carry the witnesses.
        branches = generator.randint(4, max(4, generator.choice([size, size // 2, size // 2])))
        graph = random_graphs.random_planar(branches, generator, generator.uniform(0.6, 1))
        for node in range(branches, size):
            tail, head = generator.choice(list(graph.edges))
            graph.remove_edge(tail, head)
            graph.add_edges_from([(tail, node), (node, head)])
        edges = [(u, v) if generator.random() < 0.5 else (v, u) for u, v in graph.edges]
        some = generator.sample(range(size), 2 * generator.randint(1, max(1, size // 3)))
        pairs = list(zip(some[::2], some[1::2], strict=True)) if PROBLEMS[kind].parameters else []
        return Specimen(kind, {node: generator.randint(1, 100) for node in graph}, edges, pairs)
