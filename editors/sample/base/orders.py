"""Reading and ranking orders."""

from collections import namedtuple


Order = namedtuple("Order", "product price count")


def load_orders(path):
    orders = []
    with open(path, encoding="utf-8") as file:
        for row in (line.strip().split(",") for line in file):
            if len(row) < 4 or row[3] == "void":
                continue
            price = round(float(row[1]) * 100)
            orders.append(Order(row[0], price, int(row[2])))
    return sorted(orders, key=lambda order: order.product)


def best_sellers(orders, limit):
    sold = {}
    for order in orders:
        sold[order.product] = sold.get(order.product, 0) + order.count
    return sorted(sold, key=sold.get, reverse=True)[:limit]
