//! Tables, CSV, plots and HTML.
