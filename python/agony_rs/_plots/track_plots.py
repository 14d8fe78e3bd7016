"""Chooses the vertices that a plot over time shows. Importing this needs Matplotlib."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from agony_rs._plots import flows, heatmap, lines, timeline
from agony_rs._plots.canvas import ROW, Canvas
from agony_rs._plots.choice import Vertices, note, spread
from agony_rs._plots.falls import on_falls
from agony_rs._plots.marks import Marks
from agony_rs._plots.track import Measure, Track
from agony_rs._plots.tracks import Band, Tracks

Evident = tuple[NDArray[Any], NDArray[np.float64], NDArray[np.bool_]]
"""The moves to mark: their vertices, their places on the clock, and whether they are rises."""

_FEW_LINES, _CANDIDATES = 3, 20
_FIFTHS = ("top fifth", "second fifth", "middle fifth", "fourth fifth", "bottom fifth")


@dataclass(frozen=True, eq=False)
class Drawing:
    """One plot of some tracks: `vertices` is None where the plot chooses them."""

    tracks: Tracks
    vertices: Vertices | None
    measure: Measure
    ax: Axes | None
    evident: Evident | None = None

    def heatmap(self, eras: list[int]) -> Figure:
        canvas, vertices, remark = Canvas(self.ax), self.vertices, ""
        if vertices is None:
            vertices, remark = self._busy_or_moving(canvas.rows(heatmap.MOST_ROWS))
        drawn, clock = list(map(self._track, vertices)), self.tracks.clock
        if not any(track.is_drawn for track in drawn):
            return canvas.say_empty(self._title())
        return heatmap.heatmap(
            canvas,
            clock,
            drawn,
            self.measure,
            eras=clock.x[eras].tolist(),
            marks=self._marks(vertices),
            title=self._title(),
            note=f"{remark} {self._on_falls(vertices, both_kinds=False)}",
        )

    def steps(self, band: Band | None, meaning: str) -> Figure:
        """`meaning` is a sentence on the band, which only ranks have."""
        canvas, vertices = Canvas(self.ax), self.vertices
        if vertices is None:
            vertices, remark = self._high_to_low()
        else:
            given, vertices = len(vertices), vertices[: canvas.rows(lines.MOST_LINES, ROW + 2)]
            remark = note(len(vertices), given, "the first that were given")
        drawn = [self._track(vertex, band) for vertex in vertices]
        notes = remark, meaning if band else "", self._on_falls(vertices, both_kinds=True)
        return self._lines(canvas, vertices, drawn, " ".join(notes))

    def leaders(self) -> Figure:
        canvas, leaders = Canvas(self.ax, width=560), self.tracks.leaders()
        vertices = leaders[np.isin(leaders, self._among())]
        vertices = vertices[: canvas.rows(lines.MOST_LEADERS, ROW + 2)]
        drawn = [self._track(vertex, with_leads=True) for vertex in vertices]
        count = lines.legible(drawn, self.measure)
        vertices, drawn = vertices[:count], drawn[:count]
        remark = note(count, len(self._among()), "those who led longest")
        if not self.measure.is_rank:
            remark += (
                f" A line is bold while it leads. {self._on_falls(vertices, both_kinds=False)}"
            )
        return self._lines(canvas, vertices, drawn, remark)

    def flows(self) -> Figure:
        canvas, tracks, vertices = Canvas(self.ax, width=420), self.tracks, self._among()
        if not self.measure.is_rank:
            places = tracks.places
            fifth = np.minimum(5 * (1 - places.standing), 4).astype(np.int64)
            seen, first = np.unique(places.vertex, return_index=True)
            last = len(fifth) - 1 - np.unique(places.vertex[::-1], return_index=True)[1]
            wanted = np.isin(seen, vertices)
            vertices, ends, levels = (
                seen[wanted],
                (fifth[first[wanted]], fifth[last[wanted]]),
                _FIFTHS,
            )
        else:
            first, last = tracks.starts[vertices], tracks.starts[vertices + 1] - 1
            ends, levels = (tracks.rank[first], tracks.rank[last]), None
        title = "Standing flows" if levels else "Rank flows"
        return flows.flows(canvas, tracks.table.name_array[vertices], *ends, levels, title)

    def changes(self, pair: NDArray[np.intp], before: NDArray[Any], gain: NDArray[Any]) -> Figure:
        """`pair` is the first pair of each new rank."""
        canvas, tracks, title = Canvas(self.ax), self.tracks, "Change points"
        vertex, x = tracks.vertex[pair], tracks.pair_x[pair]
        start, end = tracks.clock.span
        kept = np.flatnonzero(np.isin(vertex, self._among()) & (start <= x) & (x <= end))
        if not len(kept):
            return canvas.say_empty(title, "No rank changes.")
        kept = kept[np.argsort(-gain[kept].astype(np.float64), kind="stable")]
        vertex, before, after = vertex[kept], before[kept], tracks.rank[pair[kept]]
        size = gain[kept].astype(np.float64)
        events = timeline.Events(
            vertex, tracks.table.name_array[vertex], x[kept], after < before, size
        )
        rows = events.rows(canvas)
        return timeline.timeline(
            canvas,
            tracks.clock,
            events,
            rows,
            remarks=[f"{before[i]} → {after[i]}, gain {size[i]:,.6g}" for i in rows],
            stays=(tracks.stays.vertex, tracks.stays.start, tracks.stays.end),
            title=title,
            notes=[
                note(
                    len(rows), len(np.unique(vertex)), "the largest gains", "vertices that change"
                ),
                "▲ rose, ▼ fell, with evidence or without; a larger mark saves more.",
            ],
        )

    def _lines(self, canvas: Canvas, vertices: Vertices, drawn: list[Track], remark: str) -> Figure:
        if not any(track.is_drawn for track in drawn):
            return canvas.say_empty(self._title())
        clock, marks, title = self.tracks.clock, self._marks(vertices), self._title()
        return lines.lines(
            canvas, clock, drawn, self.measure, marks=marks, title=title, note=remark
        )

    def _title(self) -> str:
        return f"{self.measure.name.capitalize()}s over time"

    def _track(self, vertex: Any, band: Band | None = None, *, with_leads: bool = False) -> Track:
        if self.measure.is_standing:
            return self.tracks.of_standings(vertex, with_leads=with_leads)
        if self.measure.name == "strength":
            return self.tracks.of_strengths(vertex, with_leads=with_leads)
        return self.tracks.of_ranks(vertex, band)

    def _on_falls(self, vertices: Vertices, *, both_kinds: bool) -> str:
        """A rank stays when newcomers arrive above it. A standing or a strength falls."""
        if self.measure.is_rank:
            return ""
        names = self.tracks.table.name_array[vertices].tolist()
        return on_falls(self.tracks.places, vertices, names, both_kinds=both_kinds)

    def _marks(self, vertices: Vertices) -> Marks | None:
        if self.evident is None:
            return None
        (vertex, x, rose), (start, end) = self.evident, self.tracks.clock.span
        track = np.full(len(self.tracks.table.names), -1)
        track[vertices] = np.arange(len(vertices))
        drawn = (track[vertex] >= 0) & (start <= x) & (x <= end)
        key = (
            "▲▼ mark the moves with evidence"
            if drawn.any()
            else "No move in contests has evidence here"
        )
        return Marks(track[vertex][drawn], x[drawn], rose[drawn], f"{key} (q ≤ 0.05).")

    def _among(self) -> Vertices:
        """Those of the given vertices that can be drawn; without any given, all that can."""
        ranked = self.tracks.ranked
        return ranked if self.vertices is None else self.vertices[np.isin(self.vertices, ranked)]

    def _from_the_top(self, vertices: Vertices) -> Vertices:
        """Sorted by mean value, without those that have none."""
        drawn = {vertex: self._track(vertex) for vertex in np.sort(vertices).tolist()}
        sign = 1 if self.measure.is_rank else -1
        means = {vertex: sign * track.mean for vertex, track in drawn.items() if track.is_drawn}
        return np.array(sorted(means, key=means.__getitem__), dtype=np.int64)

    def _busy_or_moving(self, rows: int) -> tuple[Vertices, str]:
        """The busiest, with half of the rows kept for those that change."""
        ranked = self.tracks.ranked
        busiest, movers = ranked[:rows], self.tracks.movers[: rows // 2]
        chosen = self._from_the_top(np.append(movers, busiest[~np.isin(busiest, movers)])[:rows])
        which = "the busiest"
        if not np.isin(movers, busiest).all():
            which += ", and the busiest that change"
        return chosen, note(len(chosen), len(ranked), which)

    def _high_to_low(self) -> tuple[Vertices, str]:
        """Busy vertices from the top to the bottom, so that their lines keep apart."""
        ranked = self.tracks.ranked
        busiest = self._from_the_top(ranked[:_CANDIDATES])
        most = len(busiest) if len(ranked) <= lines.MOST_LEADERS else _FEW_LINES
        chosen = busiest[spread(len(busiest), most)]
        return chosen, note(len(chosen), len(ranked), "busy ones, from high to low")
