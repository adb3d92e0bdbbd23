"""Times NGSolve on ever finer meshes of a reference machine, and prints each one's errors."""

from importlib.util import find_spec

from .ladder import ABSENT, Case, leave

# Element order and mesh density, by rising cost. On the first rungs the geometry alone sets the mesh.
LADDER = [(2, 0.05), (2, 0.35), (3, 0.05), (2, 0.6), (3, 0.35), (3, 0.5), (3, 0.7), (3, 1.0), (4, 0.7), (4, 1.0)]
LADDER += [(3, 1.4), (3, 2.0)]
STANDARD = {"torque": 0.003, "flux": 0.003, "cogging": 0.02, "field": 0.005, "force": 0.015}


def main() -> None:
    case = Case.from_command_line("ngsolve_peer", __doc__)
    if not all(map(find_spec, ("ngsolve", "numpy", "scipy"))):
        leave("NGSolve is absent: pip install -r validation/requirements.txt", ABSENT)
    from .turning import rung

    case.climb((rung(case, order, density) for order, density in LADDER), STANDARD)


if __name__ == "__main__":
    main()
