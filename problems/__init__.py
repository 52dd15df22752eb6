"""Problem files, their variants and keys, and the documents made from them."""
