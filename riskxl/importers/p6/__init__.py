"""Primavera P6's formats, XER and XML."""
