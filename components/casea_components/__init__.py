"""The component library: one type a file, in family folders."""
