"""Surface magnets and open slots, with 24 and with 15 slots."""

from validation.papers import product
from validation.papers.page import POSITION, TORQUE, Page, Panel


def write(page: Page) -> None:
    page.text(
        "# Lubin, Mezani and Rezzoug (2010)",
        "PIER B 25. Surface magnets, open slots and ideal iron, at 5 A/mm2 rms and 1500 rpm, with one turn a coil.\n"
        "The yoke radii and the stacking of the layers are assumed. The printed figures are approximate.",
    )
    many, few = product.case("lubin-24s4p"), product.case("lubin-15s4p")
    openings = {"3": product.case("lubin-24s4p-slot-3"), "4.5": product.case("lubin-24s4p-slot-4.5"), "7.5": many}
    static = {24: many.static_torque(), 15: few.static_torque()}
    stall = {slots: float(abs(curve[1]).max()) for slots, curve in static.items()}
    cogging = "cogging_peak_to_peak_nm"
    share = 50 * many.figures[cogging] / stall[24], 50 * many.fe(cogging) / many.fe("stall_torque_nm")
    page.figures(
        [
            ("24 slots: peak EMF (V)", "near 9", *many.both("emf_phase_peak_v")),
            ("24 slots: stall torque (N m)", "", stall[24], many.fe("stall_torque_nm")),
            ("24 slots: peak cogging, of the stall torque (%)", "about 3", *share),
            *(
                (f"24 slots of {angle} deg: cogging, peak to peak (N m)", "less if narrower", *case.both(cogging))
                for angle, case in openings.items()
            ),
            ("24 slots: mean torque (N m)", "", *many.both("torque_mean_nm")),
            ("24 slots: ripple, peak to peak (N m)", "", *many.both("torque_ripple_peak_to_peak_nm")),
            ("15 slots: peak EMF (V)", "near 5", *few.both("emf_phase_peak_v")),
            ("15 slots: cogging period (deg)", "6", *few.both("cogging_period_deg")),
            ("15 slots: cogging, peak to peak (N m)", "much smaller", *few.both(cogging)),
            ("15 slots: stall torque (N m)", "comparable", stall[15], few.fe("stall_torque_nm")),
            ("15 slots: mean torque (N m)", "", *few.both("torque_mean_nm")),
        ]
    )
    cases = {24: many, 15: few}
    by_opening = [
        (f"{angle} deg", case.curve("cogging", "torque_nm"), case.fe_curve("cogging_nm"))
        for angle, case in openings.items()
    ]
    small = ("fluxgap", few.curve("cogging", "torque_nm"), few.fe_curve("cogging_nm"))
    emf = [(f"{n} slots", case.curve("emf_phase", "emf_a_v"), case.fe_curve("emf_v")) for n, case in cases.items()]
    held = [(f"{n} slots", static[n], case.fe_curve("static_torque_nm")) for n, case in cases.items()]
    load = [(f"{n} slots", case.curve("torque", "torque_nm"), case.fe_curve("torque_nm")) for n, case in cases.items()]
    panels = [
        Panel("Cogging with 24 slots, by slot angle", POSITION, TORQUE, list(by_opening)),
        Panel("Cogging with 15 slots", POSITION, TORQUE, [small]),
        Panel("EMF of phase A", POSITION, "EMF (V)", list(emf)),
        Panel("Static torque at fixed currents", POSITION, TORQUE, list(held)),
        Panel("Torque with sinusoidal currents", POSITION, TORQUE, list(load), end=30),
    ]
    page.plot("waveforms", "Cogging, EMF and torque", panels)
    for slots, case in cases.items():
        page.text(f"## The field at mid-gap, {slots} slots")
        page.gap_fields(case.machine, 180, ["magnets", "currents", "both"])
