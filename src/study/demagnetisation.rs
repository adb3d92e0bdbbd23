//! How near the magnets come to their knee.
