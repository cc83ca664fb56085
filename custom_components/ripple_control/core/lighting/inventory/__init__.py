"""Inventories of unmetered lamps: read as people save them, checked, and turned into a year's energy.

bytes ──text──▶ sheets ──table──▶ records ──▶ check, estimate
"""
