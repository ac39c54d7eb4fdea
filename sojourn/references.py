"""The sources that answers cite."""

DEAN_SHNERB = (
    "Dean & Shnerb, Stochasticity-induced stabilization in ecology and evolution: a new synthesis"
)
PANDE_TSUBERY_SHNERB = (
    "Pande, Tsubery & Shnerb, Quantifying invasibility, bioRxiv 2021.06.22.449376"
)
PANDE_FUNG_CHISHOLM_SHNERB = (
    "Pande, Fung, Chisholm & Shnerb 2020, Mean growth rate when rare is not a reliable metric "
    "for persistence of species, Ecology Letters"
)
DANINO_KESSLER_SHNERB = (
    "Danino, Kessler & Shnerb 2018, Stability of two-species communities, "
    "Theoretical Population Biology 119:57"
)
SCHREIBER = (
    "Schreiber, When do factors promoting genetic diversity also promote population persistence?"
)
USINOWICZ_WRIGHT_IVES = "Usinowicz, Wright & Ives 2012 (the forest model and Spondias recruitment)"
GRASSMANN_TAKSAR_HEYMAN = "Grassmann, Taksar & Heyman (elimination without subtraction)"
ELLNER_SNYDER_ADLER = "Ellner, Snyder & Adler (the storage effect by decomposition)"
DENNIS_MUNHOLLAND_SCOTT = "Dennis, Munholland & Scott 1991 (extinction risk from counts)"
