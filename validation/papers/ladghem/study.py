"""The hybrid method's own machine: two rotors, and a stator without a yoke."""

import os
import resource
from pathlib import Path

import numpy as np

from validation.papers import product
from validation.papers.page import ANGLE, POSITION, TORQUE, Page, Panel

SETTINGS = {"The paper's: `--order 1 --cells 25`": ["--order=1", "--cells=25"], "Our default": []}
SPECTRA = [
    ("Cogging", "cogging", "torque_nm", "cogging_nm", "N m", 10),
    ("Flux linkage", "flux_linkage", "flux_linkage_a_wb", "flux_linkage_wb", "Wb", 20),
    ("EMF", "emf_phase", "emf_a_v", "emf_v", "V", 20),
]


def write(page: Page) -> None:
    page.text(
        "# Ladghem-Chikouche, Boughrara, Dubas, Roubache and Ibtiouen",
        "The paper of the hybrid method: subdomains coupled to a five-point grid in each tooth. Two rotors, a stator\n"
        "without a yoke, and teeth of relative permeability 1000 or 2, at 10 A/mm2. The magnets' permeability and\n"
        "1500 rpm are assumed. It leaves B-H curves as future work: `machines/ladghem-12s4p-saturated.toml` has one.",
    )
    cases = {permeability: product.case(f"ladghem-12s4p-mu{permeability}") for permeability in (1000, 2)}
    rows: list[tuple[str, str, float, float | None]] = []
    for permeability, case in cases.items():
        amplitudes = case.tables["emf_spectrum"]["emf_peak_phase_v"]
        distortion = float(100 * np.linalg.norm(amplitudes[1:20]) / amplitudes[0])
        own = [
            ("cogging period (deg)", "30", *case.both("cogging_period_deg")),
            ("cogging, peak to peak (N m)", "", *case.both("cogging_peak_to_peak_nm")),
            ("peak flux linkage (Wb)", "", *case.both("flux_linkage_peak_wb")),
            ("peak EMF (V)", "", *case.both("emf_phase_peak_v")),
            ("THD of the EMF, harmonics 2 to 20 (%)", "", distortion, case.fe("emf_thd_2_to_20_percent")),
            ("mean torque (N m)", "", *case.both("torque_mean_nm")),
        ]
        rows += [(f"Permeability {permeability}: {row[0]}", *row[1:]) for row in own]
    page.figures(rows)
    page.plot("waveforms", "Cogging, flux linkage and EMF, with their spectra", waveforms(cases))
    settings(page, cases)
    page.text(
        "## Through the middle of slots and teeth",
        "At position 0: from the magnets, and with 10 A/mm2 in the paper's slot pattern (+, +, 0, -, -, 0) as well.\n"
        "The last row is the inner gap with that pattern.",
    )
    page.plot("middle", "The field through the middle of slots and teeth", middle(cases))
    for permeability, case in cases.items():
        page.text(f"## The inner gap, permeability {permeability}")
        page.gap_fields(case.machine, 90, ["magnets", "both"])


def waveforms(cases: dict[int, product.Case]) -> list[Panel]:
    panels = []
    for title, table, column, theirs, unit, count in SPECTRA:
        waves = Panel(title, POSITION, TORQUE if unit == "N m" else f"{title} ({unit})", [])
        spectra = Panel("Its spectrum", "Harmonic", f"Amplitude ({unit})", [], bars=True)
        for permeability, case in cases.items():
            name, (x, y), points = f"Permeability {permeability}", case.curve(table, column), case.fe_curve(theirs)
            waves.series.append((name, (x, y), points))
            spectra.series.append((name, product.spectrum((x[:-1], y[:-1]), count), product.spectrum(points, count)))
        panels += [waves, spectra]
    return panels


def middle(cases: dict[int, product.Case]) -> list[Panel]:
    rows = ["from the magnets", "with the currents", "in the inner gap, with the currents"]
    panels = [Panel(f"B{c} {row}", ANGLE, f"B{c} (T)", [], end=90) for row in rows for c in "rt"]
    for permeability, case in cases.items():
        radius, current = f"--radius={case.oracle['circle']['radius_mm']}", case.oracle["current_rms_a"]
        pattern = f"--phase-currents={current},0,{-current}"
        fields = [
            product.field(case.machine, *flags) for flags in ([radius, "--current=0"], [radius, pattern], [pattern])
        ]
        for index, panel in enumerate(panels):
            key = ("br_t", "bt_t")[index % 2]
            theirs = case.fe_circle(key) if index < 2 else None
            panel.series.append((f"Permeability {permeability}", fields[index // 2][key], theirs))
    return panels


def settings(page: Page, cases: dict[int, product.Case]) -> None:
    profile = Path(product.binary()).parent.name
    build = {"debug": "the dev profile", "release": "the release profile"}.get(profile, "an unknown profile")
    page.text(
        "## The paper's own setting beside our default",
        "The paper takes about 4 s with 25 x 25 nodes a tooth and 140 harmonics on half the machine, where FEMM takes\n"
        "25 s with 107,961 nodes. Those times are from other hardware. Ours is the processor time of a whole\n"
        f"`fluxgap solve` on one thread of a {os.cpu_count()}-core machine, built with {build}: the least of\n"
        "five runs. It solves a quarter of the machine, and chooses the number of harmonics itself. Errors are the\n"
        "largest at the six finite-element points of `validation/reference/`.",
    )
    rows = []
    for permeability, case in cases.items():
        points = product.reference_points(case.machine)
        for name, flags in SETTINGS.items():
            solved = [product.run("solve", case.machine, *product.flags_of(point), *flags) for point in points]
            torque, theirs = (np.array([point["torque_nm"] for point in kind]) for kind in (solved, points))
            linkage, linked = (np.array([point["flux_linkage_wb"] for point in kind]) for kind in (solved, points))
            errors = [
                100 * np.abs(torque / theirs - 1)[3:5].max(),
                100 * np.abs(torque - theirs)[:3].max() / np.abs(theirs[:3]).max(),
                100 * (np.abs(linkage - linked).max(axis=1) / np.abs(linked).max(axis=1)).max(),
                max(product.gap_difference(*pair) for pair in zip(solved, points, strict=True)),
            ]
            took = min(seconds(case.machine, *product.flags_of(points[3]), *flags) for _ in range(5))
            size = str(solved[0]["solver"]["unknowns"])
            rows.append([str(permeability), name, size, *(f"{e:.3f} %" for e in errors), f"{1e3 * took:.0f} ms"])
    page.table(["Permeability", "Setting", "Unknowns", "Torque", "Cogging", "Flux linkage", "Gap field", "Time"], rows)


def seconds(machine: str, *flags: str) -> float:
    """Processor time, which other work on the machine disturbs less than it does the clock."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    product.run("solve", machine, "--threads=1", *flags)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
