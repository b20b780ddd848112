"""Order lists, as planners save them."""
