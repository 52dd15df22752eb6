"""What the problems on displacements of statically determinate structures share."""
