PRICES = {"pen": 2, "ink": 12, "pad": 30}


def lookup(sku):
    return PRICES[sku]


def format_money(amount, currency="EUR"):
    whole, cents = divmod(round(amount * 100), 100)
    sign = "-" if amount < 0 else ""
    return f"{sign}{abs(whole):,}.{cents:02} {currency}"
