"""Starting, auditing and comparing runs of the workflow."""
