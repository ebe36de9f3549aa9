from store import cart


def revenue(orders):
    return sum(cart.tally(order.items) for order in orders)


def largest(orders):
    return max(orders, key=lambda order: cart.tally(order.items))


def small(orders, limit):
    return [order for order in orders if cart.tally(order.items) < limit]
