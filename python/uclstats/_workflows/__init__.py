"""One sample, many, a simulation, SciPy's call: each calls the layers below in order."""
