from store import prices


def tally(items):
    return sum(prices.lookup(item.sku) * item.quantity for item in items)


def shipping(items):
    if tally(items) > 50:
        return 0
    return 4 + len(items)


def format_money(amount, currency="EUR"):
    whole, cents = divmod(round(amount * 100), 100)
    sign = "-" if amount < 0 else ""
    return f"{sign}{abs(whole):,}.{cents:02} {currency}"


def total(items):
    return tally(items) + shipping(items)
