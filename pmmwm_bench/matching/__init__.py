"""Minimum-weight matching: KM, KM-M and canonical ties."""
