//! The property records that FEMM writes into its models and its materials library.
