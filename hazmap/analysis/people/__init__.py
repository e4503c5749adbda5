"""Who is where: one table, which every count of people reads."""
