import csv


def load(path):
    with open(path, newline="") as file:
        return [row for row in csv.DictReader(file) if row["paid"]]


def tally(orders):
    return len({order["customer"] for order in orders})


def report(orders):
    amount = 0
    for order in orders:
        amount += int(order["price"]) * int(order["count"])
    print(f"{tally(orders)} customers spent {amount}")
