"""What models share: source term, pool, blast, dispersion."""
