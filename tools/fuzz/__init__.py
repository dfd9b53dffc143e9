"""Coverage-guided fuzzing of everything that reads bytes from outside. docs/reliability.md tells how to use it."""
