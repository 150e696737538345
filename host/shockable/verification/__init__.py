"""The three comparisons: ideal against fixed point, reference against C, host against board."""
