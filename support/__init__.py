"""What the tests and the scripts share: running efflux, meshes, and flows with known answers.

The link scripts/support lets a script import this package from any working directory.
"""
