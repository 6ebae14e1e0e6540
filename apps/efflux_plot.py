#!/usr/bin/python3
"""Runs efflux-plot from the checkout. An import of this name finds the package, not this file."""
from efflux_plot.command import main

main()
