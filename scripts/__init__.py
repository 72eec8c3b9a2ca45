"""The steps of the workflow: what is particular to a paper."""
