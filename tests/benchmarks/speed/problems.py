"""The benchmark's problems, as plain arrays: costs, supply and demand, balanced and with uneven quantities."""

import json
from pathlib import Path

import numpy as np

KINDS = ("uniform, whole", "uniform, float", "distance, whole", "distance, float")


def arrays(m, n, kind, seed=0):
    """A problem with one of the `KINDS` of cost."""
    rng = np.random.default_rng(seed)
    costs = rng.uniform(1, 1000, (m, n)) if kind.startswith("uniform") else _distances(rng, m, n)
    return np.rint(costs) if kind.endswith("whole") else costs, *_quantities(rng, m, n)


def family(name, seed=0, shape=None):
    """A problem with one of the `FAMILIES` of cost, at the family's own size unless `shape` is given."""
    rng = np.random.default_rng(seed)
    costs, own_shape = FAMILIES[name]
    m, n = shape or own_shape
    return costs(rng, m, n), *_quantities(rng, m, n)


def dotmark(path):
    """A pair of 32×32 DOTmark images, from a JSON file with the pixels as "supply" and "demand"."""
    images = json.loads(Path(path).read_text(encoding="utf-8"))
    return _grid(None, 1024, 1024), *(np.array(images[side], dtype=float) for side in ("supply", "demand"))


def _quantities(rng, m, n):
    total = 100 * max(m, n)
    return [1.0 + rng.multinomial(total - count, _shares(rng, count)) for count in (m, n)]


def _shares(rng, count):
    weights = rng.uniform(1, 100, count)
    return weights / weights.sum()


def _between(places, m):
    """The distances from the first `m` places to the others. `places` holds a row of x and a row of y."""
    x, y = places
    return np.hypot(x[:m, None] - x[m:], y[:m, None] - y[m:])


def _distances(rng, m, n):
    return _between(rng.uniform(0, 1000, (2, m + n)), m)


def _towns(rng, m, n):
    centres = rng.uniform(0, 1000, (2, 12))
    return _between(centres[:, rng.integers(12, size=m + n)] + rng.normal(0, 20, (2, m + n)), m)


def _squared(rng, m, n):
    return _distances(rng, m, n) ** 2


def _zones(rng, m, n):
    distances = _distances(rng, m, n)
    return np.ceil(10 * distances / distances.max())


def _line(rng, m, n):
    places = rng.uniform(0, 1000, m + n)
    return np.abs(places[:m, None] - places[m:])


def _grid(rng, m, n):
    y, x = np.divmod(np.concatenate([np.arange(m), np.arange(n)]), round(max(m, n) ** 0.5))
    return np.rint(_between((x, y), m) ** 2)


def _big_m(rng, m, n):
    distances = _distances(rng, m, n)
    return np.where(distances > 400, 1e6, distances)


def special_cases(seed=0):
    """Tables on which a general solver has little to do, by name."""
    costs, supply, demand = arrays(1000, 1000, "uniform, whole", seed)
    rng = np.random.default_rng(seed)
    halves = [np.zeros(1000), np.zeros(1000)]
    for half, quantities in zip(halves, _quantities(rng, 500, 500), strict=True):
        half[rng.permutation(1000)[:500]] = quantities
    return {
        "half the quantities 0, uniform": (costs, *halves),
        "half the quantities 0, distances": (_distances(rng, 1000, 1000), *halves),
        "i × j": (np.outer(np.arange(1.0, 1001), np.arange(1.0, 1001)), supply, demand),
        "equal costs": (np.full((1000, 1000), 7.0), supply, demand),
    }


def capacities(problem, kind, seed=0):
    """A limit for every route. The quantities average 100, so these bind on most of the routes that are used."""
    return np.random.default_rng(seed).integers(*CAPACITIES[kind], problem[0].shape).astype(float)


CAPACITIES = {"20 to 100": (20, 101), "5 to 50": (5, 51), "1 to 10": (1, 11)}

FAMILIES = {
    "distances, thin": (_distances, (25, 8000)),
    "places around 12 towns": (_towns, (200, 5000)),
    "squared distances": (_squared, (1000, 1000)),
    "ten tariff zones": (_zones, (1000, 1000)),
    "places along a line": (_line, (1000, 1000)),
    "squared distances on a grid": (_grid, (1024, 1024)),
    "1,000,000 for distances over 400": (_big_m, (1000, 1000)),
}
"""The costs that real tables have: how each is made, and its size."""
