"""A small machine of 12 slots and 8 poles."""

from validation.papers import product
from validation.papers.page import ANGLE, POSITION, TORQUE, Page, Panel

PRINTED_TORQUE = 1.12


def write(page: Page) -> None:
    page.text(
        "# Jing, Chen, Huang and Gong (2019)",
        "PIER M. 12 slots, 8 poles and ideal iron, solved on one period of the machine. The paper gives neither\n"
        "winding nor current. We assume tooth coils of 20 turns and find the current that gives its mean torque,\n"
        "so only the ripple is a check. The yoke radii and the magnets' permeability are assumed too.",
    )
    case = product.case("jing-12s8p")
    current, (mean, fe_mean) = case.oracle["current_rms_a"], case.both("torque_mean_nm")
    # The iron is linear and the rotor has no saliency, so the torque is in proportion to the current.
    needed = current * PRINTED_TORQUE / mean
    matched = product.run("analyse", case.machine, f"--current={needed}")
    fe_ripple = 100 * case.fe("torque_ripple_peak_to_peak_nm") / fe_mean
    page.figures(
        [
            ("Cogging period (deg)", "15", *case.both("cogging_period_deg")),
            ("Cogging, peak to peak (N m)", "", *case.both("cogging_peak_to_peak_nm")),
            ("Current for the printed torque (A rms)", "", needed, current * PRINTED_TORQUE / fe_mean),
            ("Mean torque at that current (N m)", "1.12", matched["torque_mean_nm"], fe_mean),
            ("Ripple, peak to peak, of the mean (%)", "about 18", matched["torque_ripple_percent"], fe_ripple),
        ]
    )
    page.text(
        "The printed ripple is not matched: fluxgap and the finite elements both give about 16 %. It depends on the\n"
        "winding and on the currents' waveform, which we had to assume."
    )
    radius = case.oracle["circle"]["radius_mm"]
    bore = product.field(case.machine, f"--radius={radius}", "--current=0")
    angles, potential = bore["a_wb_per_m"]
    ours = ("fluxgap", (angles, potential - potential.mean()), case.fe_circle("potential_wb_per_m"))
    cogging = ("fluxgap", case.curve("cogging", "torque_nm"), case.fe_curve("cogging_nm"))
    torque = ("fluxgap", case.curve("torque", "torque_nm"), case.fe_curve("torque_nm"))
    tangential = ("fluxgap", bore["bt_t"], case.fe_circle("bt_t"))
    panels = [
        Panel(f"A on the bore, at {radius} mm", ANGLE, "A (Wb/m)", [ours], end=90),
        Panel(f"Bt on the bore, at {radius} mm", ANGLE, "Bt (T)", [tangential], end=90),
        Panel("Cogging", POSITION, TORQUE, [cogging]),
        Panel("Torque", POSITION, TORQUE, [torque], end=30),
    ]
    page.plot("waveforms", "The field on the bore, cogging and torque", panels)
    page.text("## The field at 18.75 mm")
    page.gap_fields(case.machine, 90, ["magnets"])
