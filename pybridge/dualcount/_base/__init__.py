"""What every other part uses: errors, limits, switches, exact numbers and files."""
