//! How much the iron's permeability matters.
