"""Many defects at once: their growth, their interaction, their failure over time, and the order of their repair."""
