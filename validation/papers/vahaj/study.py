"""An outer rotor with inset magnets, and the windings that the paper covers."""

import math

from validation.papers import product
from validation.papers.page import ANGLE, POSITION, TORQUE, Page, Panel

PEAK_DENSITY = 5.0
FIGURES = [
    ("Cogging, peak to peak (N m)", "", "cogging_peak_to_peak_nm"),
    ("Peak phase EMF (V)", "", "emf_phase_peak_v"),
    ("Peak line EMF (V)", "", "emf_line_peak_v"),
    ("Mean torque (N m)", "", "torque_mean_nm"),
    ("Ripple, peak to peak (N m)", "", "torque_ripple_peak_to_peak_nm"),
    ("Mean self inductance (H)", "", "self_inductance_mean_h"),
    ("Mean mutual inductance (H)", "", "mutual_inductance_mean_h"),
    ("Peak force from the magnets (N)", "", "force_magnets_peak_n"),
    ("Peak force from the currents (N)", "far larger", "force_currents_peak_n"),
    ("Peak force from both (N)", "", "force_peak_n"),
]
# The paper's slots do not fit twelve times, so those are narrower.
VARIANTS = {
    "One layer, 12 slots": ["stator.slots=12", "stator.slot.angle=22", "winding.layers=1"],
    "Five phases, 10 slots": ["stator.slots=10", "stator.slot.angle=30", "winding.layers=2", "winding.phases=5"],
    "A fifth harmonic of 20 %": [],
}


def write(page: Page) -> None:
    page.text(
        "# Vahaj, Rahideh, Moayed-Jahromi and Ghaffari (2019)",
        "Math. Comput. Appl. 24. An outer rotor with inset magnets, semi-closed slots and ideal iron, at 5 A/mm2\n"
        "peak. The yoke radii, 20 turns a coil and 1500 rpm are assumed. The paper's results are plots.",
    )
    cases = {"Side by side": product.case("vahaj-9s8p"), "Stacked": product.case("vahaj-9s8p-stacked")}
    for name, case in cases.items():
        page.text(f"## Two layers: {name.lower()}")
        page.figures([(label, printed, *case.both(key)) for label, printed, key in FIGURES])
        page.plot(case.machine, "Torque, EMF, inductance and force", waveforms(case))

    case = cases["Side by side"]
    page.text("## The field at mid-gap")
    page.gap_fields(case.machine, 360, ["magnets", "currents"])
    current = 4.33 * case.figures["current_rms_a"] / case.figures["current_density_rms_a_per_mm2"]
    own = product.field(case.machine, f"--phase-currents=0,{current},{-current}", "--no-magnets")
    page.text("With the paper's own currents of 0, +4.33 and -4.33 A/mm2, at position 0:")
    panels = [Panel(f"B{c} from currents", ANGLE, f"B{c} (T)", [("fluxgap", own[f"b{c}_t"], None)]) for c in "rt"]
    page.plot("currents", "The field of the paper's currents", panels)
    variants(page, case.machine)


def waveforms(case: product.Case) -> list[Panel]:
    def pair(name: str, table: str, column: str, theirs: str | None) -> tuple[str, product.Curve, product.Curve | None]:
        return name, case.curve(table, column), case.fe_curve(theirs) if theirs else None

    parts = [
        pair("Total", "torque_parts", "torque_total_nm", "torque_nm"),
        pair("Magnet", "torque_parts", "torque_magnet_nm", None),
    ]
    small_parts = [
        pair("Cogging", "torque_parts", "torque_cogging_nm", "cogging_nm"),
        pair("Reluctance", "torque_parts", "torque_reluctance_nm", "torque_reluctance_nm"),
    ]
    emf = [pair("Phase", "emf_phase", "emf_a_v", "emf_v"), pair("Line", "emf_line", "emf_a_b_v", None)]
    own = [pair("fluxgap", "inductance", "inductance_a_a_h", "self_inductance_h")]
    mutual = [pair("fluxgap", "inductance", "inductance_a_b_h", "mutual_inductance_h")]
    forces = [
        pair("Magnets", "force", "force_magnets_n", "force_magnets_n"),
        pair("Currents", "force", "force_currents_n", "force_currents_n"),
        pair("Both", "force", "force_both_n", "force_n"),
    ]
    return [
        Panel("Torque and its magnet part", POSITION, TORQUE, parts, end=30),
        Panel("The cogging and reluctance parts", POSITION, TORQUE, small_parts, end=30),
        Panel("EMF", POSITION, "EMF (V)", emf),
        Panel("Unbalanced magnetic force", POSITION, "Force (N)", forces, end=30),
        Panel("Self inductance", POSITION, "Inductance (H)", own),
        Panel("Mutual inductance", POSITION, "Inductance (H)", mutual),
    ]


def variants(page: Page, machine: str) -> None:
    page.text(
        "## Other windings and currents",
        "There are no finite-element values for these. Instead the mean magnet torque, from Maxwell's stress, is held\n"
        "against the mean of EMF times current over the speed, from the flux linkages.",
    )
    speed, rows, torques = 1500, [], []
    for name, changes in VARIANTS.items():
        flags = [f"--set={change}" for change in changes] or ["--harmonic=5:0.2"]
        point = [f"--current-density={PEAK_DENSITY / math.sqrt(2)}", f"--speed={speed}"]
        figures, tables = product.data_sheet(machine, *flags, *point)
        # Currents have few harmonics, so every point of theirs can be met by one of the EMF's.
        emfs, currents = (list(tables[table].values())[1:] for table in ("emf_phase", "current"))
        every = (len(emfs[0]) - 1) // (len(currents[0]) - 1)
        power = sum(float((emf[:-1:every] * current[:-1]).mean()) for emf, current in zip(emfs, currents, strict=True))
        values = figures["torque_magnet_mean_nm"], power / (speed * math.pi / 30), figures["torque_ripple_percent"]
        rows.append([name, *(f"{value:.4g}" for value in values)])
        torque = tables["torque"]["position_deg"], tables["torque"]["torque_nm"]
        torques.append(Panel(name, POSITION, TORQUE, [("fluxgap", torque, None)]))
    page.table(["Case", "Magnet torque (N m)", "Power over speed (N m)", "Ripple (%)"], rows)
    page.plot("variants", "Torque with other windings and currents", torques)
