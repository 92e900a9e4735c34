"""The formula language, evaluated on bit vectors."""
