"""A researcher's design problem."""


def gain(x, price=1.0):
    return -x[0] * (1 + price * x[1])


def limits(x):
    return [10 - x[0] * x[1], x[1] - 3]
