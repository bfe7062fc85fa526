def double(x):
    return x + 2


def square(x):
    return x**2


jensen = "By induction."
