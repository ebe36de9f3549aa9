from store import prices


def subtotal(items):
    return sum(prices.lookup(item.sku) * item.quantity for item in items)


def shipping(items):
    if subtotal(items) >= 50:
        return 0
    return 4 + len(items)


def total(items):
    return subtotal(items) + shipping(items)
