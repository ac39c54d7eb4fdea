"""How far each formula is from the truth, and whether its warnings say so."""
