"""What the rows of a list mean: its columns, its cells, and the films and objects in them."""
