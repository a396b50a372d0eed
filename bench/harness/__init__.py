"""What the benchmarks share: instances, jobs, their launch, measures and tables."""
