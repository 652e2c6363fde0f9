"""The page: an editor of one recipe, and a viewer of its result. It holds no statistics and no reading rules."""
