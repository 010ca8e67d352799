"""Drawing roots with matplotlib."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# With more roots than this, only their centres are drawn.
_MOST_DETAILS = 300
# A few roots are left out of view if they are more than so many times farther than the rest.
_FAR = 1000
_COLOURS = {-1: "tab:blue", 0: "tab:green", 1: "tab:red"}


class Layer(NamedTuple):
    """The zeros of a picture, or its poles."""

    centres: NDArray[np.complex128]
    radii: NDArray[np.float64]
    counts: NDArray[np.int64]
    sides: NDArray[np.float64] | None
    are_poles: bool

    @staticmethod
    def of(fields: Mapping[str, Any], sides: Any, are_poles: bool) -> "Layer":
        """From the fields of a solution or a stack. A root past the range of doubles is infinite."""
        centres, radii, counts = (
            np.ravel(np.asarray(fields[name])) for name in ("_centres", "_radii", "multiplicities")
        )
        sides = None if sides is None else np.ravel(np.asarray(sides))
        return Layer(
            np.where(np.isnan(centres), np.inf, centres), radii, counts, sides, are_poles
        ).only(counts > 0)

    def only(self, kept: NDArray[np.bool_]) -> "Layer":
        """Some of its disks."""
        sides = None if self.sides is None else self.sides[kept]
        return Layer(self.centres[kept], self.radii[kept], self.counts[kept], sides, self.are_poles)

    def colours(self) -> list[str] | None:
        """Those of its sides, if it has any."""
        return None if self.sides is None else [_COLOURS.get(side, "grey") for side in self.sides]


def _farthest_in_view(centres: NDArray[np.complex128]) -> float:
    """The modulus beyond which only a few far roots lie, such as a tiny end tap gives a filter."""
    sizes = np.sort(abs(centres[np.isfinite(centres)]))
    upper = sizes[len(sizes) // 2 :]
    before_gaps = upper[:-1][(upper[:-1] > 0) & (upper[1:] / _FAR > upper[:-1])]
    return float(before_gaps[0] if len(before_gaps) else sizes.max(initial=0))


def _draw_curve(ax: Any, by: str, extent: float, patches: Any) -> None:
    """The curve widens the view only if the roots are not small beside it."""
    kind, _, number = by.partition(":")
    size = float(Fraction(number.replace("\N{MINUS SIGN}", "-").strip() or int(kind == "circle")))
    look = {"color": "tab:orange", "linewidth": 0.8, "zorder": 0}
    if abs(size) > 10 * extent > 0:
        return
    if kind == "circle":
        ax.add_patch(patches.Circle((0, 0), size, fill=False, **look))
    else:
        ax.axvline(size, **look)


def _draw_layer(ax: Any, layer: Layer, extent: float, style: dict[str, Any], patches: Any) -> None:
    centres, radii, counts = layer[:3]
    sizes = np.clip(3000 / max(len(centres), 1), 1, 25) * np.where(counts > 1, 2.5, 1)
    look: dict[str, Any] = (
        {"s": 2 * sizes, "marker": "x"} if layer.are_poles else {"s": sizes, "linewidths": 0}
    )
    if layer.sides is not None and not {"c", "color"} & style.keys():
        look["c"] = layer.colours()
    dots = ax.scatter(centres.real, centres.imag, **{**look, **style})
    colours = np.resize(dots.get_facecolor(), (len(centres), 4))
    for index in np.flatnonzero(counts > 1)[:_MOST_DETAILS]:
        place = centres[index].real, centres[index].imag
        ax.annotate(
            str(counts[index]), place, (4, 4), textcoords="offset points", color=colours[index]
        )
    for index in np.flatnonzero(radii > extent / 200)[:_MOST_DETAILS]:
        place = centres[index].real, centres[index].imag
        ax.add_patch(
            patches.Circle(place, radii[index], color=colours[index], alpha=0.2, linewidth=0)
        )


def _point_to(ax: Any, layer: Layer) -> None:
    """Draws an arrow at the edge for each of some far roots."""
    colours = layer.colours() or ["black"] * len(layer.centres)
    for z, colour in list(zip(layer.centres, colours, strict=True))[:_MOST_DETAILS]:
        if np.isfinite(z):
            way = z / max(abs(z.real), abs(z.imag))
            tip, tail = ((0.5 + share * way.real, 0.5 + share * way.imag) for share in (0.5, 0.44))
            ax.annotate(
                "", tip, tail, "axes fraction", arrowprops={"arrowstyle": "-|>", "color": colour}
            )


def draw(ax: Any, layers: list[Layer], by: str, style: dict[str, Any]) -> Any:
    """Draws the curve, the roots, their multiplicities, and the disks that can be seen."""
    try:
        from matplotlib import patches, pyplot
    except ImportError as error:
        raise ImportError("plot() needs matplotlib: pip install matplotlib") from error
    ax = pyplot.figure().add_subplot() if ax is None else ax
    extent = _farthest_in_view(np.concatenate([layer.centres for layer in layers]))
    far = [layer.only(abs(layer.centres) > extent) for layer in layers]
    if hidden := sum(layer.counts.sum() for layer in far):
        note = f"{hidden} more out of view"
        ax.annotate(note, (1, 1), (0, 3), "axes fraction", "offset points", ha="right")
    _draw_curve(ax, by, extent, patches)
    for layer, outside in zip(layers, far, strict=True):
        _draw_layer(ax, layer.only(abs(layer.centres) <= extent), extent, style, patches)
        _point_to(ax, outside)
    ax.update_datalim([(0, 0)])
    ax.set(xlabel="real part", ylabel="imaginary part")
    ax.set_aspect("equal", adjustable="datalim")
    return ax
