"""The criterion of each claim, as a function of the claim's name.

It takes the evidence and, if the paper states a number, that number as it is printed. It returns a Finding.
"""
