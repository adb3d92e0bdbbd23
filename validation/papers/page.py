"""One paper's page: its tables and plots."""

import io
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from validation.papers import product
from validation.papers.product import Curve

# Okabe and Ito's, which the colour-blind can tell apart.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7"]
DASHES = ["-", "--", "-.", ":"]
POSITION = "Rotor position (deg)"
ANGLE = "Angle (deg)"
TORQUE = "Torque (N m)"


@dataclass
class Panel:
    """Each series has a name, our curve, and the finite-element points if there are any."""

    title: str
    across: str
    up: str
    series: list[tuple[str, Curve, Curve | None]]
    bars: bool = False
    end: float | None = None

    def draw(self, axes: Axes) -> None:
        dotted = False
        for index, (name, ours, theirs) in enumerate(self.series):
            shift = 0.8 * ((index + 0.5) / len(self.series) - 0.5) if self.bars else 0.0
            if self.bars:
                axes.bar(ours[0] + shift, ours[1], 0.8 / len(self.series), color=COLOURS[index], label=name)
            else:
                axes.plot(*self.within(ours), DASHES[index], color=COLOURS[index], linewidth=1.3, label=name)
            if theirs is not None:
                x, y = self.within(theirs)
                every = len(x) // 61 + 1
                label = "" if dotted else "Finite elements"
                axes.plot(x[::every] + shift, y[::every], "k.", markersize=3.5, label=label, zorder=3)
                dotted = True
        axes.set(title=self.title, xlabel=self.across, ylabel=self.up)
        axes.set_axisbelow(True)
        axes.grid(color="#e4e4e4")
        # Room at the top for the legend.
        low, high = axes.get_ylim()
        axes.set_ylim(low, high + 0.28 * (high - low))
        axes.legend(fontsize=8, ncols=3, loc="upper center", frameon=False, columnspacing=1)

    def within(self, curve: Curve) -> Curve:
        kept = curve[0] <= (np.inf if self.end is None else self.end)
        return curve[0][kept], curve[1][kept]


@dataclass
class Page:
    folder: Path
    parts: list[str] = field(default_factory=list)

    def text(self, *paragraphs: str) -> None:
        self.parts += paragraphs

    def table(self, header: list[str], rows: list[list[str]]) -> None:
        lines = [header, ["---"] * len(header), *rows]
        self.parts.append("\n".join(f"| {' | '.join(line)} |" for line in lines))

    def figures(self, rows: list[tuple[str, str, float, float | None]]) -> None:
        """Each row has a label, what the paper prints, our figure and the finite-element one."""

        def cells(ours: float, theirs: float | None) -> list[str]:
            if theirs is None:
                return [f"{ours:.4g}", "", ""]
            return [f"{ours:.4g}", f"{theirs:.4g}", f"{100 * (ours / theirs - 1):+.2f} %"]

        header = ["Figure", "Printed", "fluxgap", "Finite elements", "Difference"]
        self.table(header, [[label, printed, *cells(ours, theirs)] for label, printed, ours, theirs in rows])

    def plot(self, name: str, title: str, panels: list[Panel]) -> None:
        """Two panels a row, in a palette of few colours, which keeps the file small."""
        rows = (len(panels) + 1) // 2
        figure = Figure(figsize=(10, 2.9 * rows), dpi=90, layout="constrained")
        for index, panel in enumerate(panels):
            panel.draw(figure.add_subplot(rows, 2, index + 1))
        drawn = io.BytesIO()
        figure.savefig(drawn, format="png")
        small = Image.open(drawn).convert("RGB").quantize(32, Image.Quantize.FASTOCTREE)
        small.save(self.folder / f"{name}.png", optimize=True)
        self.parts.append(f"![{title}]({name}.png)")

    def gap_fields(self, machine: str, end: float, sources: list[str], *flags: str) -> None:
        """Br and Bt at the reference points of these sources, and their rms difference in the middle of the gap."""
        points = product.reference_points(machine)
        panels, rows = [], []
        for source in sources:
            point = points[{"magnets": 1, "currents": 5, "both": 3}[source]]
            ours = product.field(machine, *product.flags_of(point), *flags)
            for key, name in (("br_t", "Br"), ("bt_t", "Bt")):
                series = ("fluxgap", ours[key], (np.arange(360.0), np.array(point["gaps"][0][key])))
                panels.append(Panel(f"{name} from {source}", ANGLE, f"{name} (T)", [series], end=end))
            difference = product.gap_difference(product.run("solve", machine, *product.flags_of(point)), point)
            rows.append([source, f"{point['position_deg']:g}", f"{point['current_rms_a']:g}", f"{difference:.3f} %"])
        self.plot(f"gap-{machine}", "The gap field", panels)
        self.table(["Field from", "Position (deg)", "Current (A rms)", "Rms difference, of the peak"], rows)

    def save(self) -> None:
        made = f"Written by `python3 -m validation.papers {self.folder.name}`, at `standard` accuracy."
        (self.folder / "README.md").write_text("\n\n".join([*self.parts, made]) + "\n")
