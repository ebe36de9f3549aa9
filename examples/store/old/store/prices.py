PRICES = {"pen": 2, "ink": 12, "pad": 30}


def lookup(sku):
    return PRICES[sku]
