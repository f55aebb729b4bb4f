"""The solver: hydraulics, ordering, the time march and the ledger."""
