def total(prices):
    return sum(prices) + missing_tax
