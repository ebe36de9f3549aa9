"""The monthly sales report."""

from orders import Order, load_orders


def revenue(orders):
    return sum(order.price * order.count for order in orders)


def best_sellers(orders, limit):
    sold = {}
    for order in orders:
        sold[order.product] = sold.get(order.product, 0) + order.count
    return sorted(sold, key=sold.get, reverse=True)[:limit]


def format_money(cents, currency):
    sign = "-" if cents < 0 else ""
    whole, part = divmod(abs(cents), 100)
    return f"{sign}{whole:,}.{part:02} {currency}"


def report(path, currency):
    orders = load_orders(path)
    lines = ["Sales this month"]
    lines.append(format_money(revenue(orders), currency))
    lines.extend(best_sellers(orders, 3))
    return "\n".join(lines[:50])


def load_refunds(path):
    orders = []
    with open(path, encoding="utf-8") as file:
        for row in (line.strip().split(",") for line in file):
            if len(row) < 4 or row[3] == "void":
                continue
            price = round(float(row[1]) * 100)
            orders.append(Order(row[0], price, int(row[2])))
    return sorted(orders, key=lambda order: order.product)
