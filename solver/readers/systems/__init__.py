"""Matrices and models of physical systems."""
