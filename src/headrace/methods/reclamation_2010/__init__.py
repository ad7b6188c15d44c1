"""Reclamation's 2010 study of more capacity at existing plants."""
