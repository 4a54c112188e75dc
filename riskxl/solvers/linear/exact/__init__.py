"""Proofs that no plan is faster or cheaper."""
