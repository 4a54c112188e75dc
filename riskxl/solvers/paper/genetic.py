"""The genetic algorithm of section 4.1. A chromosome is a plan's states."""

from typing import NamedTuple

import numpy as np

from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.sampling.draws import AVERAGES
from riskxl.model.settings import Settings
from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.compiled import Random, below, compiled_loop, random_stream, uniform
from riskxl.scheduling.network import Floats, Ints
from riskxl.solvers.core.archive import Archive, archived, empty_archive, offer_all
from riskxl.solvers.core.runner import Runner

_STREAM = 41


class Population(NamedTuple):
    """A chromosome in each row of `genes`. `wheel` is the running sum of their fitness."""

    genes: Picks
    wheel: Floats
    offspring: Picks


class Operators(NamedTuple):
    """`mutable` lists the risks that have more than one state, and `state_count` each risk's."""

    crossover: float
    mutation: float
    mutable: Ints
    state_count: Ints


def paper_generations(activities: int) -> int:
    """Table 4: 250, 375 and 500 for 15, 25 and 35 activities, and level outside that range."""
    return round(float(np.interp(activities, (15, 35), (250, 500))))


@compiled_loop
def fitness(score: Floats, out: Floats) -> None:
    """Equation (9): the nearest neighbourhood radius (10) times the domination ratio (11).

    Twins are no distance apart, so they have no fitness; if all are twins, all have the same.
    """
    size = len(out)
    farthest = 0.0
    for one in range(size):
        nearest, dominated = np.inf, 0
        for other in range(size):
            slower, dearer = score[0, other] - score[0, one], score[1, other] - score[1, one]
            distance = slower * slower + dearer * dearer if other != one else np.inf
            nearest = distance if distance < nearest else nearest
            dominated += (slower >= 0) & (dearer >= 0) & (slower + dearer > 0)
        radius = nearest**0.5
        farthest = max(farthest, radius)
        out[one] = radius * (dominated + 1) / (size + 1)
    for one in range(size):
        out[one] = out[one] / farthest if farthest > 0 else 1 / (size + 1)


@compiled_loop
def spin(wheel: Floats, random: Random) -> int:
    """Roulette wheel selection."""
    ball = uniform(random) * wheel[len(wheel) - 1]
    low, high = 0, len(wheel) - 1
    while low < high:
        middle = (low + high) >> 1
        if wheel[middle] > ball:
            high = middle
        else:
            low = middle + 1
    return low


@compiled_loop
def breed(population: Population, operators: Operators, place: int, random: Random) -> None:
    """Fill the offspring from `place` on, each time by crossover, mutation or reproduction."""
    genes, offspring = population.genes, population.offspring
    size, length = genes.shape
    while place < size:
        chance = uniform(random)
        mother = father = spin(population.wheel, random)
        cut, children = length, 1
        if chance < operators.crossover:
            father = spin(population.wheel, random)
            cut, children = 1 + below(random, length - 1), min(2, size - place)
        for _ in range(children):
            for gene in range(length):
                offspring[place, gene] = genes[mother if gene < cut else father, gene]
            mother, father = father, mother
            place += 1
        if 0 <= chance - operators.crossover < operators.mutation and len(operators.mutable):
            gene = operators.mutable[below(random, len(operators.mutable))]
            count = int(operators.state_count[gene])
            other = offspring[place - 1, gene] + 1 + below(random, count - 1)
            offspring[place - 1, gene] = other % count


def select_elites(archive: Archive, offspring: Picks, rng: np.random.Generator) -> int:
    """Put the nondominated plans among the offspring, and return their number.

    They take half of the places at most, evenly along the front, so that breeding goes on.
    """
    found = int(archive.size[0])
    count = min(found, len(offspring) // 2)
    entries = (np.arange(count) * found + rng.integers(found or 1)) // count
    offspring[:count] = archive.plans[archive.row[entries]]
    return count


def genetic_front(
    evaluator: Evaluator, settings: Settings, generations: int, capacity: int, runner: Runner
) -> Picks:
    """Evolve a random population, and return up to `capacity` nondominated plans."""
    counts = np.diff(evaluator.register.first_state)
    mutable = np.flatnonzero(counts > 1).astype(np.int32)
    operators = Operators(float(settings.crossover), float(settings.mutation), mutable, counts)
    size = settings.population
    rng = np.random.default_rng([settings.seed, _STREAM])
    genes = rng.integers(counts, size=(size, len(counts))).astype(np.int16)
    genes = evaluator.allowed.mended(genes)
    population = Population(genes, np.empty(size), np.empty_like(genes))
    archive = empty_archive(capacity, len(counts))
    random = random_stream(settings.seed, _STREAM)

    for generation in range(generations):
        if generation and runner.must_stop():
            break
        population.genes[:] = evaluator.allowed.with_usable_states(population.genes)
        score = evaluator.score(population.genes, AVERAGES)
        allowed = np.isfinite(score[1])
        offer_all(archive, score.compress(allowed, axis=1), population.genes[allowed])
        if not allowed.all():  # As twins, the others get no fitness.
            score[:, ~allowed] = score.max(axis=1, initial=0, where=allowed, keepdims=True)
        fitness(score, population.wheel)
        np.cumsum(population.wheel, out=population.wheel)
        breed(population, operators, select_elites(archive, population.offspring, rng), random)
        population = Population(population.offspring, population.wheel, population.genes)
        runner.advance(generation / generations)
    return archived(archive)[1]
