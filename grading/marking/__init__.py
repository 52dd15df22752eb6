"""Reading and comparing answers. It needs no Django."""
