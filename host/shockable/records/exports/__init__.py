"""What defibrillators, ECG carts and notebooks export: one small reader for each format."""
