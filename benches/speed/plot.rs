//! Error against time, for all three solvers.

use crate::peers::Rung;
use plotters::prelude::*;

/// From the palette of Okabe and Ito, which the colour-blind can tell apart.
const COLOURS: [RGBColor; 3] = [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115)];

pub fn save(path: &str, machine: &str, curves: &[(&str, Vec<Rung>)]) -> Result<(), Box<dyn std::error::Error>> {
    plotters::style::register_font("sans-serif", FontStyle::Normal, dejavu::sans::regular())
        .map_err(|_| "the font is unsound")?;
    let page = SVGBackend::new(path, (760, 460)).into_drawing_area();
    page.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&page)
        .caption(format!("Error against time: {machine} at four times its rated current"), ("sans-serif", 20))
        .margin(18)
        .x_label_area_size(48)
        .y_label_area_size(70)
        .build_cartesian_2d((0.3..3e4).log_scale(), (1e-3..10.0).log_scale())?;
    chart
        .configure_mesh()
        .x_desc("Time for one position (ms)")
        .y_desc("Larger error of torque and flux linkage (%)")
        .label_style(("sans-serif", 15))
        .x_label_formatter(&|time| format!("{time}"))
        .y_label_formatter(&|error| format!("{}", *error as f32))
        .light_line_style(BLACK.mix(0.04))
        .draw()?;
    for (index, ((name, rungs), colour)) in curves.iter().zip(COLOURS).enumerate() {
        let marker = move || {
            let outlines = [
                vec![(0, -7), (7, 0), (0, 7), (-7, 0)],
                vec![(-5, -5), (5, -5), (5, 5), (-5, 5)],
                vec![(0, -7), (6, 5), (-6, 5)],
            ];
            Polygon::new(outlines[index].clone(), colour.filled())
        };
        let points = rungs.iter().map(|rung| (rung.seconds * 1e3, rung.torque_error.max(rung.flux_error) * 100.0));
        let series = chart.draw_series(points.map(|at| EmptyElement::at(at) + marker()))?;
        series.label(*name).legend(move |at: (i32, i32)| EmptyElement::at((at.0 + 10, at.1)) + marker());
    }
    chart
        .configure_series_labels()
        .label_font(("sans-serif", 15))
        .background_style(WHITE)
        .border_style(BLACK)
        .position(SeriesLabelPosition::UpperRight)
        .draw()?;
    Ok(page.present()?)
}
