"""Inset magnets in segments, with iron between them."""

from validation.papers import product
from validation.papers.page import POSITION, TORQUE, Page, Panel


def write(page: Page) -> None:
    page.text(
        "# Jabbari (2018)",
        "Iranian J. Electr. Electron. Eng. 14. Inset magnets in segments with iron between them, and ideal iron.\n"
        "The yoke radii, the magnets' permeability, the winding, 1 A/mm2 rms and 1500 rpm are assumed. The paper's\n"
        "results are plots. Our gap fields are at its 38 mm, and the finite-element ones at mid-gap, 38.05 mm.",
    )
    cogging = "cogging_peak_to_peak_nm"
    for poles in (4, 6):
        case, whole = product.case(f"jabbari-18s{poles}p"), product.case(f"jabbari-18s{poles}p-unsegmented")
        page.text(f"## {poles} poles")
        page.figures(
            [
                ("Cogging with segments, peak to peak (N m)", "", *case.both(cogging)),
                ("Cogging without segments, peak to peak (N m)", "", *whole.both(cogging)),
                ("Peak phase EMF (V)", "", *case.both("emf_phase_peak_v")),
                ("Fundamental of the phase EMF (V rms)", "", *case.both("emf_phase_fundamental_rms_v")),
                ("Mean torque (N m)", "", *case.both("torque_mean_nm")),
                ("Ripple, peak to peak (N m)", "", *case.both("torque_ripple_peak_to_peak_nm")),
            ]
        )
        rotors = {"Segmented": case, "Unsegmented": whole}
        both = [(name, one.curve("cogging", "torque_nm"), one.fe_curve("cogging_nm")) for name, one in rotors.items()]
        emf = ("fluxgap", case.curve("emf_phase", "emf_a_v"), case.fe_curve("emf_v"))
        torque = ("fluxgap", case.curve("torque", "torque_nm"), case.fe_curve("torque_nm"))
        panels = [
            Panel("Cogging", POSITION, TORQUE, list(both)),
            Panel("EMF of phase A", POSITION, "EMF (V)", [emf]),
            Panel("Torque", POSITION, TORQUE, [torque], end=120 / poles),
        ]
        page.plot(case.machine, "Cogging, EMF and torque", panels)
        page.gap_fields(case.machine, 360 / poles, ["magnets", "both"], "--radius=38")
