"""Measurements, from the tables that loggers and spreadsheets write."""
