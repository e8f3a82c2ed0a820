"""What all engines share: one clause store, one trail, propagation and learning."""
