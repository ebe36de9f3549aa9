def customers(orders):
    return len({order["customer"] for order in orders})


def report(orders):
    amount = total(orders)
    print(f"{customers(orders)} customers paid {amount}")


def total(orders):
    amount = 0
    for order in orders:
        amount += int(order["price"]) * int(order["count"])
    return amount
