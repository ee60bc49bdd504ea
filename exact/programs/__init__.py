"""The integer programs: the paper's plain ones, and stronger ones with the same optimum."""
