def total(orders, rates):
    result = 0
    for order in orders:
        if order.is_void or order.amount < 1:
            continue
        rate = rates.get(order.currency, 1.0)
        result += round(order.amount * rate, 2)
    log.info("summed %d orders", len(orders))
    cache.store("total", result, expires=60)
    return result, len(orders)
