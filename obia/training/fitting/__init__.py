"""Fitting tables of soft tests to samples, and writing them as rule files."""
