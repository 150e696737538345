"""What the core costs on a Cortex-M: flash, RAM, instructions and modelled cycles."""
