"""Sorting particles into clusters, and keeping the ghosts. See `workspace.py` for the layout."""

import math

from hotfluid._compile import inline, jit
from hotfluid._simd import LANES, get, load, put, splat, store
from hotfluid.simulation.workspace import CLUSTER, FAR, Geometry, Workspace


@inline
def part_columns(g: Geometry, part: int) -> tuple[int, int]:
    return part * g.side**2 // g.parts, (part + 1) * g.side**2 // g.parts


@inline
def halo_index(g: Geometry, cx: int, cy: int) -> int:
    """Lists look forward in x only, so the halo has no columns behind."""
    return cx * (g.side + 2 * g.halo) + cy + g.halo


@inline
def _count(w: Workspace, g: Geometry, column: int, bins: int) -> int:
    """The particles in a column's lowest bins."""
    return get(w.before, column * g.bins + bins) - get(w.before, column * g.bins)


@inline
def own_clusters(w: Workspace, g: Geometry, column: int) -> tuple[int, int]:
    """The offsets at which a column's clusters start and end."""
    start = w.origin[halo_index(g, column // g.side, column % g.side)]
    return start, start + CLUSTER * ((_count(w, g, column, g.bins) + 3) >> 2)


@inline
def clusters_between(w: Workspace, g: Geometry, column: int, low: float, high: float) -> tuple[int, int]:
    """The clusters, counted from the column's first own one, that may hold a height between these two."""
    own = (_count(w, g, column, g.bins) + 3) >> 2
    scale = g.bins / g.box
    lowest, highest = int(low * scale + g.bins) - g.bins, int(high * scale)
    under, over = lowest < 0, highest >= g.bins
    first = (_count(w, g, column, lowest + under * g.bins) >> 2) - under * own
    return first, ((_count(w, g, column, highest - over * g.bins + 1) + 3) >> 2) + over * own


@inline
def _with_ghosts(w: Workspace, g: Geometry, column: int) -> tuple[int, int]:
    reach = (g.cutoff + g.skin) * (1 + 1e-9)
    return clusters_between(w, g, column, -reach, g.box + reach)


@inline
def _bin_particles(w: Workspace, g: Geometry) -> None:
    loose, before = w.loose, w.before
    across, along = g.side / g.box, g.bins / g.box
    for k in range(len(before)):
        before[k] = 0
    for i in range(len(loose)):
        for axis in range(3):
            if not 0 <= loose[i, axis] < g.box:
                shift = math.floor(loose[i, axis] / g.box) * g.box
                loose[i, axis] -= shift
                w.unwrap[w.labels[i, 1], axis] += shift
        cx, cy = min(int(loose[i, 0] * across), g.side - 1), min(int(loose[i, 1] * across), g.side - 1)
        key = (cx * g.side + cy) * g.bins + min(int(loose[i, 2] * along), g.bins - 1)
        w.keys[i] = key
        put(before, key + 1, get(before, key + 1) + 1)
    for k in range(1, len(before)):
        before[k] += before[k - 1]


@inline
def _place_particles(w: Workspace, g: Geometry) -> None:
    for column in range(g.side**2):
        start, end = own_clusters(w, g, column)
        for axis in range(3 if end > start else 0):
            store(w.x, end - CLUSTER + LANES * axis, splat(FAR))
            store(w.v, end - CLUSTER + LANES * axis, splat(0.0))
        for lane in range(LANES if end > start else 0):
            w.tags[end - CLUSTER + lane], w.tags[end - CLUSTER + LANES + lane] = 0, -1
        for k in range(g.bins):
            put(w.cursor, column * g.bins + k, start // 3 + _count(w, g, column, k))
    for i in range(len(w.loose)):
        slot = get(w.cursor, w.keys[i])
        put(w.cursor, w.keys[i], slot + 1)
        at = CLUSTER * (slot >> 2) + (slot & 3)
        for axis in range(3):
            put(w.x, at + LANES * axis, w.loose[i, axis])
            put(w.v, at + LANES * axis, w.loose[i, 3 + axis])
        put(w.tags, at, w.labels[i, 0])
        put(w.tags, at + LANES, w.labels[i, 1])
        put(w.place, w.labels[i, 1], at)


@inline
def _list_ghosts(w: Workspace, g: Geometry) -> None:
    n = 0
    for column in range(g.side**2):
        w.first_ghost[column] = n
        start, end = own_clusters(w, g, column)
        own = (end - start) // CLUSTER
        first, last = _with_ghosts(w, g, column)
        for image in range(6):
            sx, sy = image // 3, image % 3 - 1
            cx, cy = column // g.side + sx * g.side, column % g.side + sy * g.side
            if cx >= g.side + g.halo or not -g.halo <= cy < g.side + g.halo:
                continue
            for k in range(first, last):
                sz = int(k >= own) - int(k < 0)
                if sx or sy or sz:
                    ghost, source = w.origin[halo_index(g, cx, cy)] + CLUSTER * k, start + CLUSTER * (k - sz * own)
                    w.ghosts[n, 0], w.ghosts[n, 1] = ghost, source
                    w.ghosts[n, 2], w.ghosts[n, 3], w.ghosts[n, 4] = sx, sy, sz
                    for lane in range(LANES):
                        put(w.tags, ghost + lane, get(w.tags, source + lane))
                    n += 1
    w.first_ghost[g.side**2] = n


@inline
def move_ghosts(w: Workspace, g: Geometry, first_column: int, end_column: int) -> None:
    for n in range(w.first_ghost[first_column], w.first_ghost[end_column]):
        ghost, source = get(w.ghosts, 5 * n), get(w.ghosts, 5 * n + 1)
        for axis in range(3):
            shift = g.box * get(w.ghosts, 5 * n + 2 + axis)
            store(w.x, ghost + LANES * axis, load(w.x, source + LANES * axis) + shift)


@jit
def sort_into_clusters(w: Workspace, g: Geometry) -> bool:
    """From the loose particles. False if there is no room."""
    _bin_particles(w, g)
    used = 0
    for cx in range(g.side + g.halo):
        for cy in range(-g.halo, g.side + g.halo):
            first, last = _with_ghosts(w, g, cx % g.side * g.side + cy % g.side)
            w.origin[halo_index(g, cx, cy)] = used - CLUSTER * first
            used += CLUSTER * (last - first)
    if used > len(w.x):
        return False
    _place_particles(w, g)
    _list_ghosts(w, g)
    move_ghosts(w, g, 0, g.side**2)
    return True


@jit
def loosen(w: Workspace, g: Geometry, part: int) -> None:
    """Back from clusters to loose particles, which stay nearly in order."""
    first, end = part_columns(g, part)
    i = w.before[first * g.bins]
    for column in range(first, end):
        start = own_clusters(w, g, column)[0]
        for k in range(_count(w, g, column, g.bins)):
            at = start + CLUSTER * (k >> 2) + (k & 3)
            for axis in range(3):
                put(w.loose, 6 * i + axis, get(w.x, at + LANES * axis))
                put(w.loose, 6 * i + 3 + axis, get(w.v, at + LANES * axis))
            put(w.labels, 2 * i, get(w.tags, at))
            put(w.labels, 2 * i + 1, get(w.tags, at + LANES))
            i += 1
