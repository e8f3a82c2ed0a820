"""setup.py puts the builds for AVX2, BMI2 and FMA here."""
