"""Solids with fillets, built from the shells round a place and set into the global model."""
