"""Running a refresh: what there is to read, who reads it, and the steps that the Dagster assets call."""
