"""The studies' options, for editors and type checkers. They are the command line's flags, in the same units."""

from collections.abc import Callable, Iterable, Sequence
from os import PathLike
from typing import Literal, TypeAlias, TypedDict

Path: TypeAlias = str | PathLike[str]


class Running(TypedDict, total=False):
    """What every study takes."""

    threads: int | None
    progress: bool | Callable[[int, int], object] | None
    out: Path | None


class Settings(Running, total=False):
    """How finely the machine is modelled."""

    accuracy: Literal["draft", "standard", "fine"]
    order: int | None
    density: float
    cells: int | None
    no_symmetry: bool


class Operating(Settings, total=False):
    """An operating point, over that of the machine file."""

    current: float | None
    current_density: float | None
    current_angle: float | None
    harmonic: Iterable[Sequence[float]]
    speed: float | None


class Sources(Operating, total=False):
    """The currents and the magnets of a solve."""

    phase_currents: Iterable[float] | None
    no_magnets: bool


class SolveOptions(Sources, total=False):
    """Of `Machine.solve`."""

    position: float | None


class RotateOptions(Sources, total=False):
    """Of `Machine.rotate`."""

    from_: float | None
    to: float | None
    steps: int


class FieldOptions(SolveOptions, total=False):
    """Of `Machine.field`."""

    radius: float | None
    angle: float | None
    from_: float | None
    to: float | None
    points: int | None


class DrawOptions(SolveOptions, total=False):
    """Of `Machine.draw`."""

    no_field: bool
    poles: int | None


class SensitivityOptions(SolveOptions, total=False):
    """Of `Machine.sensitivity`."""

    permeability: str | Iterable[float]
    parts: str | Iterable[str]
    steels: str | Iterable[Path]


class Drive(Settings, total=False):
    """The inverter's limits, and the skew."""

    max_current: float | None
    dc_voltage: float | None
    skew: float | None
    skew_steps: int | None


class Duty(Operating, Drive, total=False):
    """How a design is analysed."""

    torque: float | None
    outputs: str | Iterable[str]


class AnalyseOptions(Duty, total=False):
    """Of `Machine.analyse`."""

    short_circuit: bool
    verify: bool
    plots: bool
    position: float


class MapOptions(Drive, total=False):
    """Of `Machine.map`."""

    max_speed: float | None


class CheckOptions(Settings, total=False):
    """Of `Machine.check`."""


class WindingOptions(Running, total=False):
    """Of `winding` and `Machine.winding`."""

    slots: int | None
    poles: int | None
    phases: int | None
    layers: int | None
    span: int | None


class OptimiseOptions(Duty, total=False):
    """Of `optimise`."""

    restart: bool


class SweepOptions(OptimiseOptions, total=False):
    """Of `sweep`."""

    shard: tuple[int, int] | None
    merge: bool


class MaterialOptions(Running, total=False):
    """Of `material`."""

    columns: str | None
    h_unit: str | None
    b_unit: str | None
    name: str | None
    at_h: float | Iterable[float]


class TemplateOptions(TypedDict, total=False):
    """Of `Machine.template`."""

    slots: int | None
    poles: int | None
    phases: int
    layers: int


class ExportFemmOptions(SolveOptions, total=False):
    """Of `Machine.export_femm`."""

    mesh_scale: float | None
    force: bool


class ImportFemmOptions(Running, total=False):
    """Of `import_femm`."""

    exact: bool
    force: bool


class CompareOptions(SolveOptions, total=False):
    """Of `Machine.compare`."""

    stator_offset: float | None
    quantity: str | None
    radius: float | None
    start_angle: float | None
    direction: str | None
    length_unit: str | None
    columns: Iterable[str] | None
    scale: float | None


class ExportRegionsOptions(Running, total=False):
    """Of `Machine.export_regions`."""

    force: bool


class ExportDxfOptions(Running, total=False):
    """Of `Machine.export_dxf`."""

    force: bool
    outlines_only: bool


class ImportDxfOptions(Running, total=False):
    """Of `import_dxf`."""

    force: bool
    like: Path | None
    unit: str | None
    centre: Sequence[float] | None
    gap_radius: float | None
    rotor: str | None
    slots: int | None
    poles: int | None
    mirror: bool | None
    tolerance: float | None
    iron: str | Iterable[str]
    air: str | Iterable[str]
    magnet: str | Iterable[str]
    coil: str | Iterable[str]
    ignore: str | Iterable[str]
    no_magnets: bool
    magnetisation: str | None
