"""The public sets of recordings: what they are, where they lie and how to get them."""
