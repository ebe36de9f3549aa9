from store import cart

TAX_RATE = 0.19


def tax(order):
    return cart.subtotal(order.items) * TAX_RATE


def amounts(order):
    return {
        "goods": cart.subtotal(order.items),
        "tax": tax(order),
        "shipping": cart.shipping(order.items),
    }
