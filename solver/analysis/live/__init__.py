"""Answers at other budgets and noise, for the pages that have sliders and no dashboard."""
