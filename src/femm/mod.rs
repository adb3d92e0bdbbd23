//! FEMM's files: reading, writing, importing and comparing.
