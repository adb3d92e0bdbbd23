"""The saturated magnetic field of radial-flux permanent-magnet machines, in milliseconds.

    machine = fluxgap.Machine.template("surface").replace({"stator.slot.depth": 14})
    machine.analyse(current=14).torque_mean_nm
    fluxgap.sweep(machine, {"magnets.arc": [0.7, 0.8]}, outputs=["torque_mean_nm"])

Arguments are the command line's flags and results are its JSON keys, in the same units.
"""

from . import _native
from ._errors import FluxgapWarning, InputError, SolveError
from ._machine import Machine
from ._optimise import Front, optimise
from ._result import Pictures, Record, Result
from ._studies import Imported, import_dxf, import_femm, material, steels, winding
from ._sweep import sweep

__version__: str = _native.VERSION

__all__ = [
    "FluxgapWarning",
    "Front",
    "Imported",
    "InputError",
    "Machine",
    "Pictures",
    "Record",
    "Result",
    "SolveError",
    "import_dxf",
    "import_femm",
    "material",
    "optimise",
    "steels",
    "sweep",
    "winding",
]
