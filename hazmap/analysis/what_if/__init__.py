"""What if: variants, where a piece of equipment may go, and which to protect."""
