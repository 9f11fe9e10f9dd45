"""The log posterior density and its gradient, compiled.

Each step has a forward function, and a ``_back`` function that carries derivatives through it in reverse.
A name that starts with ``d_`` is the derivative of the density with respect to the rest of the name.
``tests/methods/assessment/reference.py`` has the same model as plain equations.
"""
