"""The command line, Snakemake's rules and their steps, and the report. It has no public Python names."""

__all__: list[str] = []
