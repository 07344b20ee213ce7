"""The map viewer that the report, the notebook and the workbench share."""
