"""An answer on a map: as features, as files and frames, and read back for `check`."""
