"""Drawing roots with matplotlib."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# With more roots than this, only their centres are drawn.
_MOST_DETAILS = 300


def _in_view(centres: NDArray[np.complex128]) -> NDArray[np.bool_]:
    """All but a few far roots, such as those that a tiny end tap gives a filter."""
    sizes = np.sort(abs(centres))
    if len(sizes) == 0:
        return np.empty(0, np.bool_)
    share, factor = (0.9, 1.4) if len(sizes) >= 1000 else (0.75, 8.0)
    return np.less_equal(abs(centres), factor * max(sizes[int(len(sizes) * share)], 1.0))


def draw(
    ax: Any,
    centres: NDArray[np.complex128],
    radii: NDArray[np.float64],
    counts: NDArray[np.int64],
    style: dict[str, Any],
) -> Any:
    """Draws the unit circle, the roots, their multiplicities, and the disks that can be seen."""
    try:
        from matplotlib import patches, pyplot
    except ImportError as error:
        raise ImportError("plot() needs matplotlib: pip install matplotlib") from error
    ax = pyplot.figure().add_subplot() if ax is None else ax
    centres, radii, counts = centres[counts > 0], radii[counts > 0], counts[counts > 0]
    shown = _in_view(centres)
    if hidden := counts[~shown].sum():
        note = f"{hidden} more out of view"
        ax.annotate(note, (1, 1), (0, 3), "axes fraction", "offset points", ha="right")
    centres, radii, counts = centres[shown], radii[shown], counts[shown]
    ax.add_patch(patches.Circle((0, 0), 1, fill=False, color="tab:orange", linewidth=0.8, zorder=0))
    sizes = np.clip(3000 / max(len(centres), 1), 1, 25) * np.where(counts > 1, 2.5, 1)
    dots = ax.scatter(centres.real, centres.imag, **{"s": sizes, "linewidths": 0, **style})
    colour = (dots.get_facecolor().tolist() or ["black"])[0]
    for index in np.flatnonzero(counts > 1)[:_MOST_DETAILS]:
        place = centres[index].real, centres[index].imag
        ax.annotate(str(counts[index]), place, (4, 4), textcoords="offset points", color=colour)
    for index in np.flatnonzero(radii > abs(centres).max(initial=1) / 200)[:_MOST_DETAILS]:
        place = centres[index].real, centres[index].imag
        ax.add_patch(patches.Circle(place, radii[index], color=colour, alpha=0.2, linewidth=0))
    ax.set(xlabel="real part", ylabel="imaginary part")
    ax.set_aspect("equal", adjustable="datalim")
    return ax
