"""Small street networks, and their paths by Floyd and Warshall."""

import numpy as np
import polars as pl

FIRST_ID = 2**60  # past what a float or 32 bits can tell apart


def town(side=8, seed=0):
    """Return tables of a grid over Vienna, whose streets are of another length each way."""
    rng, cells = np.random.default_rng(seed), np.arange(side * side).reshape(side, side)
    nodes = {"osmid": FIRST_ID + cells.ravel()}
    nodes["x"] = np.linspace(16.30, 16.46, side)[cells.ravel() % side]
    nodes["y"] = np.linspace(48.17, 48.26, side)[cells.ravel() // side]
    one = np.append(cells[:, :-1], cells[:-1])
    other = np.append(cells[:, 1:], cells[1:])
    length = rng.uniform(12_000, 18_000, 2 * len(one)) / (side - 1)
    edges = {"u": FIRST_ID + np.append(one, other), "v": FIRST_ID + np.append(other, one)}
    edges |= {"length": length, "travel_time": length / rng.uniform(5, 14, len(length))}
    return pl.DataFrame(nodes), pl.DataFrame(edges)


def all_paths(count, arcs):
    """Return (time, length) by origin and target, for arcs (from, to, time, length)."""
    best = [[(0, 0) if a == b else (np.inf, np.inf) for b in range(count)] for a in range(count)]
    for tail, head, *weights in arcs:
        best[tail][head] = min(best[tail][head], tuple(weights))
    for via, a, b in np.ndindex(count, count, count):
        there, on = best[a][via], best[via][b]
        best[a][b] = min(best[a][b], (there[0] + on[0], there[1] + on[1]))
    return np.array(best, float)


def write_vienna(folder, side=6):
    """Write the town as a .xy and a .d file, with node n numbered 10 n + 5. Return its paths."""
    nodes, edges = town(side)
    points = [(n - FIRST_ID, np.radians(y), np.radians(x)) for n, x, y in nodes.rows()]
    arcs = [(u - FIRST_ID, v - FIRST_ID, length) for u, v, length, _ in edges.rows()]
    texts = {
        "town.xy": [f"{10 * n + 5} {y} {x}" for n, y, x in points],
        "town.d": [f"{10 * u + 5} {10 * v + 5} {length}" for u, v, length in arcs],
    }
    for name, lines in texts.items():
        (folder / name).write_text("\n".join([str(len(lines)), *lines, ""]))
    return all_paths(side * side, [(u, v, m / 1000 * 3, m / 1000) for u, v, m in arcs])
