//! The product as users meet it: through the binary and the public library.

mod analyse;
mod circuit;
mod classical;
mod closed_forms;
mod common;
mod counts;
mod documentation;
mod draw;
mod femm;
mod field;
mod finite_elements;
mod first_minutes;
mod losses;
mod machine_file;
mod map;
mod material;
mod papers;
mod promise;
mod random_machines;
mod reference;
mod released;
mod rotate;
mod sensitivity;
mod solve;
mod sweep;
mod winding;
