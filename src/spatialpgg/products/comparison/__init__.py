"""Results beside numbers from elsewhere. Those numbers enter nothing but this table."""
