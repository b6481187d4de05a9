"""The vectorised steps against the exact method, on the same draws."""

import statistics
import time

from numpy.random import default_rng

from railcst.advice.chance import Sampling
from railcst.advice.simulation import Simulation
from railcst.method import Category, Readings, Source
from railcst_cli.batch import EXAMPLE
from railcst_cli.inputs import read_inputs
from railcst_cli.options import Reading

EXACT_DRAWS = 200


def measure() -> dict[str, float]:
    evidence = read_inputs(EXAMPLE.returns, Reading(), Source.CSI, EXAMPLE.targets).evidence
    ratios, size = [], Sampling.draws
    for _ in range(5):
        drawing = vectorised = exact = 0.0
        for category in Category:
            model = Simulation(evidence, "QO", 2026, category, Readings())
            for rise in (0, 0.5, 1):
                started = time.perf_counter()
                draws = model.draw(default_rng(1), size, rise, Sampling.rise_years)
                drawn = time.perf_counter()
                model.failures(draws)
                judged = time.perf_counter()
                for index in range(EXACT_DRAWS):
                    model.exactly(draws, index)
                exact += (time.perf_counter() - judged) / EXACT_DRAWS
                drawing, vectorised = (
                    drawing + (drawn - started) / size,
                    vectorised + (judged - drawn) / size,
                )
        ratios.append((exact + drawing) / (vectorised + drawing))
    each = [f"{seconds / 18 * 1e6:.2f} µs" for seconds in (drawing, vectorised, exact)]
    print("simulation, per draw: drawing {}, then vectorised {} or exact {}".format(*each))
    return {"simulation": statistics.median(ratios)}
