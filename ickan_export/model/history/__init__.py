"""What a material remembers: Mullins softening, and Maxwell arms that relax."""
