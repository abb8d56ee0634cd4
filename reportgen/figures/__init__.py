"""Pictures. Importing this package, `chart` or `painter` loads no numerical library.

Describing a chart (NumPy only): `chart` has the data, `windows` says where to look, `surfaces` samples a function,
and `panels` puts these together for paths and histories. Drawing one (Matplotlib): `painter` is the way in.
"""
