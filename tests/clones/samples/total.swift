func total(orders: [Order], rates: Rates) -> Double {
    var result = 0.0
    for order in orders {
        if order.isVoid || order.amount < 1 {
            continue
        }
        let rate = rates.get(order.currency, or: 1.0)
        result += round(order.amount * rate)
    }
    log.info("summed orders", orders.count)
    cache.store("total", result, 60)
    return result
}
