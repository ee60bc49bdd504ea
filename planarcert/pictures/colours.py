"""One colour for one meaning, in every picture and chart."""

INK, MUTED, FAINT, PALE, WHITE = "#1f2933", "#52606d", "#8794a1", "#d3d9df", "#fff"
CHOSEN, TERMINAL, DIFFERENT = "#d9480f", "#1864ab", "#9c36b5"
CHEAP, COSTLY, NO_DATA = "#f8f9fa", "#5c656e", "#c5dff5"
RESERVE, RESERVE_FILL = "#1b6b2f", "#69c97c"
BUILDING_FILL = "#74a9dc"
FREE, FREE_FILL = "#0c8599", "#66d9e8"
BARRIER, UNUSABLE = "#4a2566", "#d9c8e6"
