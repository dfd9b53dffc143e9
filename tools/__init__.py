"""For maintainers: benchmarks and regeneration of derived files. Run each as `python -m tools.NAME`."""
