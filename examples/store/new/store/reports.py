from store import cart


def revenue(orders):
    return sum(cart.subtotal(order.items) for order in orders)


def largest(orders):
    return max(orders, key=lambda order: cart.subtotal(order.items))


def small(orders, limit):
    return [order for order in orders if cart.tally(order.items) < limit]
