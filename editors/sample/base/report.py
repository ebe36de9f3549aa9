"""The monthly sales report."""

from orders import Order, load_orders


def total(orders):
    return sum(order.price * order.count for order in orders)


def format_money(cents, currency):
    sign = "-" if cents < 0 else ""
    whole, part = divmod(abs(cents), 100)
    return f"{sign}{whole:,}.{part:02} {currency}"


def report(path, currency):
    orders = load_orders(path)
    lines = ["Sales this month"]
    lines.append(format_money(total(orders), currency))
    return "\n".join(lines[:20])
